"""Giving one step's memory back before the next takes its own."""

import ctypes
import gc
import sys


def release() -> None:
    """glibc keeps what a thread has freed for that thread, so the steps' peaks would add up."""
    gc.collect()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
