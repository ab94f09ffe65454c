"""Numba's lowering, with shorter code for what the sampler is full of.

Compiling takes time in proportion to the instructions written, and numba writes over eighty for
each loop over a range. Here it takes about twenty. Numba also compiles `int`, `min` and `max` as
functions of their own, for each set of types; here they are an instruction or two.
"""

from collections.abc import Sequence
from typing import Any

from numba import types
from numba.core import cgutils, lowering, typed_passes
from numba.core.compiler_machinery import register_pass

_RANGE = types.range_state64_type

_WHOLE = (types.boolean, types.int64)


def builtin_signature(function: Any, arguments: Sequence[Any]) -> Any:
    """The signature of a call of `int`, `min` or `max` that is lowered here; otherwise None."""
    given, builtin = set(map(types.unliteral, arguments)), getattr(function, "typing_key", None)
    if builtin is int and len(arguments) == 1 and given <= {*_WHOLE, types.float64}:
        return types.int64(*given)
    if builtin in (min, max) and len(arguments) > 1 and given in ({types.int64}, {types.float64}):
        return given.pop()(*map(types.unliteral, arguments))
    return None


class _ShortLower(lowering.Lower):
    def lower_expr(self, result: Any, expression: Any) -> Any:
        operation = expression.op
        if operation == "call" and result == _RANGE:
            return self._range(expression.args)
        if operation in ("pair_first", "pair_second"):
            pair = self.loadvar(expression.value.name)
            return self.builder.extract_value(pair, int(operation == "pair_second"))
        if operation == "getiter" and self.typeof(expression.value.name) == _RANGE:
            return self._iterator(self.loadvar(expression.value.name))
        if operation == "iternext" and self.typeof(expression.value.name) == _RANGE.iterator_type:
            return self._next(self.loadvar(expression.value.name))
        return super().lower_expr(result, expression)

    def lower_call(self, result: Any, call: Any) -> Any:
        function = self.typeof(call.func.name)
        signature = builtin_signature(function, [self.typeof(each.name) for each in call.args])
        if signature is None:
            return super().lower_call(result, call)
        builder, kind = self.builder, signature.return_type
        best, *others = (self._cast_var(argument, kind) for argument in call.args)
        compare = builder.icmp_signed if kind == types.int64 else builder.fcmp_ordered
        for other in others:
            beats = compare("<" if function.typing_key is min else ">", other, best)
            best = builder.select(beats, other, best)
        return self.context.cast(builder, best, kind, result)

    def alloca_lltype(self, name: str, kind: Any, datamodel: Any = None) -> Any:
        """Without the variable's size, which only a debugger needs and is slow to work out."""
        return cgutils.alloca_once(self.builder, kind, name=name)

    def _range(self, arguments: list[Any]) -> Any:
        given = [self._cast_var(argument, types.int64) for argument in arguments]
        zero, one = (self.context.get_constant(types.int64, n) for n in (0, 1))
        bounds = [zero, *given] if len(given) == 1 else given
        return cgutils.make_anonymous_struct(self.builder, [*bounds, one][:3])

    def _iterator(self, bounds: Any) -> Any:
        """Numba's four fields. The last, its count of the steps that are left, is not used."""
        start, stop, step = cgutils.unpack_tuple(self.builder, bounds, 3)
        position = cgutils.alloca_once_value(self.builder, start)
        return cgutils.make_anonymous_struct(self.builder, [position, stop, step, position])

    def _next(self, iterator: Any) -> Any:
        builder = self.builder
        position, stop, step = (builder.extract_value(iterator, at) for at in range(3))
        value, rises = builder.load(position), builder.icmp_signed(">", step, step.type(0))
        builder.store(builder.add(value, step, flags=["nsw"]), position)
        under, over = (builder.icmp_signed(sign, value, stop) for sign in "<>")
        return cgutils.make_anonymous_struct(builder, [value, builder.select(rises, under, over)])


@register_pass(mutates_CFG=True, analysis_only=False)
class ShortLowering(typed_passes.BaseNativeLowering):
    """The pass that turns a typed `inner` function into LLVM's instructions."""

    _name = "short_lowering"
    lowering_class = _ShortLower
