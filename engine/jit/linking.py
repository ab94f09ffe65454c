"""Compile functions with as little work as will do, and optimise them once, within a kernel.

With `register_jitable`, numba optimises every function together with all that it calls and makes
machine code of each, which repeats the work at every level of a call tree. Here a function goes
through only the passes that our code needs, and stays unoptimised until a kernel links it in.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from numba import types
from numba.core import compiler, cpu, typed_passes, untyped_passes
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_machinery import PassManager
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import lower_builtin

from engine.jit.short_lowering import ShortLowering, builtin_signature
from engine.jit.views import borrow, borrowed_type

# Without numba's SSA pass, a variable has one type, and one that is given a global whole number
# can take no other value: write `x = int(CONSTANT)`.
_PASSES = (
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    untyped_passes.IRProcessing,
    typed_passes.NopythonTypeInference,
    ShortLowering,
)


class _InnerLibrary(JITCodeLibrary):
    """One function's code, with a list of the libraries that it calls."""

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if not function.is_declaration and "alwaysinline" not in function.attributes:
                # Hot loops are vectorised by hand; unrolling the others only slows compiling.
                function.attributes.add("optsize")
                function.attributes.add("noinline")
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self.codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        return self._final_module


class _KernelLibrary(JITCodeLibrary):
    """A kernel's code, into which all that it calls is linked."""

    _optimize_functions = _InnerLibrary._optimize_functions

    def finalize(self) -> None:
        for library in self._linking_libraries:  # the list grows meanwhile
            if isinstance(library, _InnerLibrary):
                called = dict.fromkeys(library._linking_libraries)
                self._linking_libraries += [c for c in called if c not in self._linking_libraries]
        self._exported = {function.name for function in self.get_defined_functions()}
        super().finalize()

    def _optimize_final_module(self) -> None:
        for function in self.get_defined_functions():
            if function.name not in self._exported:
                function.linkage = "internal"
        passes, builder = self.codegen._module_pass_manager(opt=1)
        passes.run(self._final_module, builder)


class _RememberingTyping:
    """Numba's typing context, which would otherwise try every template again for each `a + b`."""

    def __init__(self) -> None:
        self._context, self._known = cpu_target.typing_context, dict[Any, Any]()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def resolve_function_type(self, function: Any, arguments: Any, keywords: Any) -> Any:
        key = function, tuple(arguments), tuple(dict(keywords).items())
        if key not in self._known:
            found = builtin_signature(function, arguments)
            self._known[key] = found or self._context.resolve_function_type(
                function, arguments, keywords
            )
        return self._known[key]


_typing = _RememberingTyping()


class _InnerCompiler(compiler.CompilerBase):
    def compile_function(self, function: Callable[..., Any]) -> Any:
        """The compiler's state after the passes: the library, the descriptor and the types."""
        self.state.func_id = compiler.bytecode.FunctionIdentity.from_function(function)
        untyped_passes.ExtractByteCode().run_pass(self.state)
        self.state.lifted, self.state.lifted_from = (), None
        passes = PassManager("inner")
        for each in _PASSES:
            passes.add_pass(each)
        passes.finalize()
        with compiler.ConfigStack().enter(self.state.flags.copy()):
            passes.run(self.state)
        return self.state


class KernelCompiler(compiler.Compiler):
    """Numba's usual compiler, with a library that links `inner` functions in."""

    def __init__(self, typing: Any, target: Any, library: Any, *others: Any) -> None:
        library = _KernelLibrary(target.codegen(), "kernel")
        library.enable_object_caching()
        super().__init__(typing, target, library, *others)


class _QuickCache(FunctionCache):
    """Loads a kernel without first importing all that numba needs only for compiling."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


def enable_cache(dispatcher: Any) -> None:
    """Keep a kernel's compiled code on disk."""
    dispatcher._cache = _QuickCache(dispatcher.py_func)


KERNEL_OPTIONS = {"pipeline_class": KernelCompiler, "no_cfunc_wrapper": True}


def make_callable(function: Callable[..., Any], fastmath: set[str], inline: bool) -> None:
    """Let compiled code call `function`, which is given views of its arguments.

    Args:
        fastmath: LLVM's flags for floating-point operations.
        inline: whether every call is replaced by the function's body.
    """

    @cache
    def compiled(arguments: tuple[types.Type, ...]) -> Any:
        flags = compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.nrt, flags.error_model = False, "numpy"
        flags.fastmath, flags.forceinline = cpu.FastMathOptions(fastmath), inline
        target = cpu_target.target_context
        library = _InnerLibrary(target.codegen(), function.__qualname__)
        pipeline = _InnerCompiler(_typing, target, library, arguments, None, flags, {})
        return pipeline.compile_function(function)

    class Typing(AbstractTemplate):
        key = function

        def generic(self, arguments: tuple[types.Type, ...], keywords: object) -> Any:
            plain = tuple(map(types.unliteral, arguments))
            return signature(compiled(tuple(map(borrowed_type, plain))).return_type, *plain)

    infer_global(function, types.Function(Typing))

    @lower_builtin(function, types.VarArg(types.Any))
    def call(context: Any, builder: Any, called: Any, arguments: Any) -> Any:
        result = compiled(tuple(map(borrowed_type, called.args)))
        context.add_linking_libs([result.library])
        given = zip(called.args, arguments, strict=True)
        views = [borrow(context, builder, kind, value) for kind, value in given]
        callee = context.declare_function(builder.module, result.cr.fndesc)
        # The status is not tested, since nothing that is compiled here raises.
        call_function = context.call_conv.call_function
        return call_function(builder, callee, result.return_type, result.args, views)[1]
