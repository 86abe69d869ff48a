"""How Python functions become compiled kernels.

Use `@in_place` for a function that Python calls, and `@inlined` for a small one that only kernels
call. They read and write the arrays that they are given, and cannot allocate or return any. So
they skip Numba's reference counting, which costs two atomic operations for each array in a call.
"""

import ctypes
import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import caching, cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from smtdb import progress

Function = TypeVar("Function", bound=Callable[..., Any])

_ANY_ORDER = {"reassoc", "contract", "nsz", "arcp"}


def vectorized(function: Function) -> Function:
    """Like `in_place`, but sums may be reordered, so that loops use SIMD registers."""
    return _compile(function, fastmath=_ANY_ORDER)


def in_place(function: Function) -> Function:
    return _compile(function)


def inlined(function: Function) -> Function:
    """Only compiled code can call the result: it has no Python wrapper, which is slow to build."""
    return _inline(function, False)


def inlined_vectorized(function: Function) -> Function:
    return _inline(function, _ANY_ORDER)


def with_fields(array: NDArray[Any]) -> NDArray[Any]:
    """Records whose fields a kernel can read as attributes, with or without the compiler."""
    return array.view(np.recarray) if numba.config.DISABLE_JIT else array


def _inline(function: Function, fastmath: object) -> Function:
    if numba.config.DISABLE_JIT:
        return function
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    dispatcher = numba.njit(function, _nrt=False, error_model="numpy", fastmath=fastmath, **options)
    return cast(Function, _with_wide_integers(dispatcher))


def _compile(function: Function, **options: Any) -> Function:
    if numba.config.DISABLE_JIT:
        return function
    dispatcher = numba.njit(
        function, nogil=True, _nrt=False, error_model="numpy", no_cfunc_wrapper=True, **options
    )
    dispatcher._cache = _SourceAwareCache(function)
    return cast(Function, _with_wide_integers(dispatcher))


def _with_wide_integers(dispatcher: Any) -> Any:
    """Compile once for all kinds of signed integer, not again for each width and each constant."""
    resolve = dispatcher.get_call_template

    def widened(kind: Any) -> Any:
        return numba.int64 if isinstance(kind, numba.types.Integer) and kind.signed else kind

    dispatcher.get_call_template = lambda args, kws: resolve(tuple(map(widened, args)), kws)
    return dispatcher


class _SourceAwareCache(caching.FunctionCache):  # type: ignore[misc]
    """Numba's own cache watches one file. This one also watches the files that it imports from."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        self._cache_file._source_stamp = _source_digest(self._py_func.__module__)
        try:
            loaded = super().load_overload(sig, target_context)
        except (AttributeError, ImportError, TypeError):  # it names a class that has changed
            self.flush()
            loaded = None
        if loaded is None:
            progress.announce_compiling()
        return loaded

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        return (super()._index_key(sig, codegen), numba.config.BOUNDSCHECK)


@cache
def _source_digest(module_name: str) -> str:
    reached, waiting = {module_name}, [module_name]
    while waiting:
        for value in list(vars(sys.modules[waiting.pop()]).values()):
            name = value.__name__ if isinstance(value, ModuleType) else _home(value)
            if name.startswith("smtdb.") and name not in reached:
                reached.add(name)
                waiting.append(name)
    digest = hashlib.sha256()
    for name in sorted(reached):
        module = sys.modules[name]
        digest.update(Path(module.__file__ or "").read_bytes())
        # An imported number does not say where it came from, so its value counts instead.
        numbers = {k: v for k, v in vars(module).items() if k.isupper() and type(v) in (int, float)}
        digest.update(repr(numbers).encode())
    return digest.hexdigest()


def _home(value: object) -> str:
    return str(getattr(value, "__module__", ""))


def _prefetch(context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        data = context.make_array(signature.args[0])(context, builder, args[0]).data
        address = builder.bitcast(builder.gep(data, [args[1]]), cgutils.voidptr_t)
        flags = [cgutils.int32_t(flag) for flag in (0, 3, 1)]  # read, keep, data
        kind = ir.FunctionType(ir.VoidType(), [address.type, *(flag.type for flag in flags)])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, *flags])

    return numba.void(array, index), generate


# prefetch(array, index) starts to load an item of a flat array into the processor's cache.
prefetch: Callable[[Any, int], None] = (
    (lambda array, index: None) if numba.config.DISABLE_JIT else intrinsic(_prefetch)
)


def _call_back(context: Any, address: Any, first: Any, second: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        kind = ir.FunctionType(ir.VoidType(), [args[1].type, args[2].type])
        builder.call(builder.inttoptr(args[0], kind.as_pointer()), args[1:])

    return numba.void(numba.int64, numba.int64, numba.int64), generate


def _call_back_plainly(address: int, first: int, second: int) -> None:
    ctypes.CFUNCTYPE(None, ctypes.c_int64, ctypes.c_int64)(address)(first, second)


# call_back(address, a, b) calls a C function. The address is data, so the kernel can be cached.
call_back: Callable[[int, int, int], None] = (
    _call_back_plainly if numba.config.DISABLE_JIT else intrinsic(_call_back)
)
