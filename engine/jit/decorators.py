"""The decorators that compile the sampler, and the cache of compiled code.

An `inner` function is plain Python when called from Python, and is compiled into any kernel that
calls it. It may not allocate, and may use arrays only as `views.py` describes. A `kernel` is an
entry point: it releases the GIL and is cached on disk.

`linking.py`, `views.py`, `generator.py` and the two lowering modules use numba's internals, so they
serve only the versions that they were tested with. With any other, `fallback.py` does their work.
"""

import hashlib
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from engine.jit import fallback

Function = TypeVar("Function", bound=Callable[..., Any])

FIRST_TESTED_NUMBA, FIRST_UNTESTED_NUMBA = (0, 62), (0, 69)
FALLBACK_VARIABLE = "MOCAPSEG_PLAIN_NUMBA"  # set it to use the fallback with any version
# Fused multiply-adds only: the moves rely on NaN and infinity behaving as usual.
_FASTMATH = {"contract"}
_KERNEL_SOURCES = (
    "jit/*.py",
    "model/*.py",
    "inference/moves/*.py",
    "inference/state.py",
    "inference/sweep.py",
)


def _choose_backend() -> Any:
    """The module that compiles: `linking` if it can be trusted, and otherwise `fallback`."""
    is_tested = FIRST_TESTED_NUMBA <= numba.version_info.short < FIRST_UNTESTED_NUMBA
    if is_tested and not os.environ.get(FALLBACK_VARIABLE):
        try:
            from engine.jit import generator, linking, simd_lowering, views
        except (ImportError, AttributeError):
            pass
        else:
            generator.register()
            views.register()
            simd_lowering.register()
            return linking
    fallback.register_simd(_FASTMATH)
    return fallback


_backend = _choose_backend()
USES_FALLBACK = _backend is fallback


def inner(function: Function) -> Function:
    """Let compiled code call `function`, with positional arguments. Returns it unchanged."""
    _backend.make_callable(function, _FASTMATH, False)
    return function


def inlined(function: Function) -> Function:
    """Like `inner`, for a function so short that a call would cost as much as its work."""
    _backend.make_callable(function, _FASTMATH, True)
    return function


def kernel(function: Function) -> Function:
    """Return `function` as an entry point that is compiled on its first call."""
    # Numba notices a change to a kernel's own file, but not to the functions that it calls.
    function.__qualname__ += f"_{source_digest()}" + "_plain" * USES_FALLBACK
    options = _backend.KERNEL_OPTIONS | {
        "nogil": True,
        "fastmath": _FASTMATH,
        "error_model": "numpy",
    }
    compiled = numba.njit(**options)(function)
    if compiled is not function:  # unless numba is switched off
        with suppress(RuntimeError):  # no folder is writable, so compile in every process
            _backend.enable_cache(compiled)
    return cast(Function, compiled)


def kernel_sources() -> list[Path]:
    """Every source file whose code or constants may be compiled into a kernel."""
    package = Path(__file__).parents[1]
    return sorted(path for pattern in _KERNEL_SOURCES for path in package.glob(pattern))


@cache
def source_digest() -> str:
    """A short hash of the kernels' sources."""
    return hashlib.sha256(b"".join(path.read_bytes() for path in kernel_sources())).hexdigest()[:12]


def cache_folder(compiled: Any) -> Path | None:
    """Where the kernel `compiled` is cached; `None` if nowhere is writable or numba is off."""
    folder = compiled.stats.cache_path if hasattr(compiled, "stats") else None
    return Path(folder) if folder else None


def is_cached(compiled: Any) -> bool:
    """Whether the cache holds the kernel `compiled`, made from the present sources."""
    folder, python = cache_folder(compiled), f"py{sys.version_info[0]}{sys.version_info[1]}"
    pattern = f"*.{compiled.__qualname__}-*.{python}*.nbc"
    return folder is not None and any(folder.glob(pattern))
