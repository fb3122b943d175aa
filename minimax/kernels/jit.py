"""How kernels are compiled.

Every kernel is serial and releases the GIL, and callers spread kernels over threads. numba's own
`parallel=True` would end the process when two browser tabs run at once on its workqueue layer.
"""

import re
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

F = TypeVar("F", bound=Callable[..., Any])
#: Pass this in place of a literal 0, for which numba would compile the callee a second time.
ZERO = cast(int, np.int64(0))
_njit: Any = numba.njit  # Its stubs leave out the options that are used here.


@cache
def _fingerprint(module: str) -> int:
    """A checksum of one kernel file and of the kernel files that it imports."""
    source = Path(__file__).with_name(f"{module}.py").read_bytes()
    imported = re.findall(rb"^from minimax\.kernels\.(\w+) import", source, re.MULTILINE)
    return zlib.crc32(source + repr([_fingerprint(name.decode()) for name in imported]).encode())


def kernel(function: F) -> F:
    """Compile a function that Python calls, and cache it on disk."""
    # numba misses changes to a callee in another file, but it names cache files by qualname.
    function.__qualname__ += f"_{_fingerprint(function.__module__.rpartition('.')[2]):08x}"
    compiled = _njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    with suppress(RuntimeError):  # Where no folder is writable, each process compiles for itself.
        compiled.enable_caching()
    return cast(F, compiled)


def _inner(**options: Any) -> Callable[[F], F]:
    # Without numba's runtime a call does no reference counting, which would cost more than the
    # arithmetic of most of these functions. The price is that they cannot allocate.
    return _njit(
        _nrt=False, error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True, **options
    )


#: For functions that only kernels call. Arithmetic is strict, as geometric predicates need.
strict = _inner(fastmath=False)
#: Like `strict`, but sums may be reordered so that loops use SIMD instructions.
vectorised = _inner(fastmath=True)
#: For the body of a hot loop.
inlined = _inner(forceinline=True)
