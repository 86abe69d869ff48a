"""An array that is read a page at a time, when a kernel first needs the page.

A kernel calls `require` before it reads an item. If the page is absent, that calls back into
Python, which may raise as any Python code does.
"""

import ctypes
import mmap
import threading
import weakref
from collections.abc import Callable
from itertools import count
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from smtdb.arrays import Flags
from smtdb.compiled import call_back, inlined

PAGE_BITS = 8
PAGE = 1 << PAGE_BITS  # items

Read = Callable[[int, int], NDArray[Any]]  # the items of the pages from one number up to another

_PAGES_AT_ONCE = 4096
_MEMORIES: "weakref.WeakValueDictionary[int, Memory]" = weakref.WeakValueDictionary()
_numbers, _failed = count(), threading.local()


class Pages(NamedTuple):
    """What a kernel is told of a `Memory`."""

    present: Flags
    fetch: int  # an address
    number: int


class Memory(mmap.mmap):
    """Zeros that cost nothing until they are written. Any view of the items keeps it alive."""

    def __new__(cls, pages: int, dtype: np.dtype[Any], read: Read) -> Self:
        size = pages * PAGE * dtype.itemsize
        if hasattr(mmap, "MAP_PRIVATE"):
            return super().__new__(cls, -1, size, flags=mmap.MAP_PRIVATE)
        return super().__new__(cls, -1, size)

    def __init__(self, pages: int, dtype: np.dtype[Any], read: Read) -> None:
        self.dtype, self._read = dtype, read
        self.pages = Pages(np.zeros(pages, np.bool_), _fetch_address(), next(_numbers))
        _MEMORIES[self.pages.number] = self

    def items(self) -> NDArray[Any]:
        """All of them, present or not."""
        return np.frombuffer(self, self.dtype)

    def load(self, first: int, end: int) -> NDArray[Any]:
        """The items of these pages, which are read if need be."""
        absent = first + np.flatnonzero(~self.pages.present[first:end])
        cuts = np.flatnonzero((np.diff(absent) > 1) | (absent[1:] % _PAGES_AT_ONCE == 0)) + 1
        for run in np.split(absent, cuts) if len(absent) else ():
            self._fill(int(run[0]), int(run[-1]) + 1)
        return self.items()[first * PAGE : end * PAGE]

    def _fill(self, first: int, end: int) -> None:
        data, size = self._read(first, end).view(np.uint8), PAGE * self.dtype.itemsize
        self[first * size : end * size] = data.data
        self.pages.present[first:end] = True


def _fetch(number: int, page: int) -> None:
    try:
        _MEMORIES[number]._fill(page, page + 1)
    except BaseException as failure:
        _failed.failure = failure


_CALLBACK = ctypes.CFUNCTYPE(None, ctypes.c_int64, ctypes.c_int64)(_fetch)


def _fetch_address() -> int:
    """Not a constant: it differs in each process, and constants decide what is compiled anew."""
    return ctypes.cast(_CALLBACK, ctypes.c_void_p).value or 0


class _FetchFailed(Exception):
    """A kernel can only raise a constant. Making this one raises what the callback met."""

    def __init__(self) -> None:
        raise vars(_failed).pop("failure", KeyboardInterrupt)


@inlined
def require(pages: Pages, index: int) -> None:
    page = np.uint64(index >> PAGE_BITS)
    if not pages.present[page]:
        call_back(pages.fetch, pages.number, index >> PAGE_BITS)
        if not pages.present[page]:
            raise _FetchFailed
