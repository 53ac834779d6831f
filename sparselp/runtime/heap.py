"""Hints to glibc's allocator. They change no setting, and do nothing on other systems."""

import ctypes
import mmap
import sys
from functools import cache

BLOCK = 31 << 20  # bytes; glibc maps anything from 32 MB afresh, however often it is asked for
HUGE_PAGE = 2 << 20


def expect(need: float) -> None:
    """Prepare for about so many bytes of short-lived arrays, whose page faults can take a tenth of a solve.

    Once glibc has freed a mapped block, it serves smaller ones from its heap, and keeps twice that size there
    when they are freed. That stretch of the heap is then marked for huge pages.
    """
    if need < 2 * HUGE_PAGE or (libc := _glibc()) is None:
        return
    size = min(int(need), BLOCK)
    libc.free(libc.malloc(size + HUGE_PAGE // 4))
    blocks = [libc.malloc(size) for _ in range(2)]
    for block in filter(None, blocks):
        libc.madvise(block - block % mmap.PAGESIZE, size, mmap.MADV_HUGEPAGE)
    for block in blocks:
        libc.free(block)


def give_back() -> None:
    """Return freed memory to the system. What a thread has freed is of no use to any other."""
    if libc := _glibc():
        libc.malloc_trim(0)


@cache
def _glibc() -> ctypes.CDLL | None:
    if sys.platform != "linux" or not hasattr(libc := ctypes.CDLL(None), "gnu_get_libc_version"):
        return None
    address, size = ctypes.c_void_p, ctypes.c_size_t
    libc.malloc.restype, libc.malloc.argtypes = address, [size]
    libc.free.restype, libc.free.argtypes = None, [address]
    libc.madvise.argtypes, libc.malloc_trim.argtypes = [address, size, ctypes.c_int], [size]
    return libc
