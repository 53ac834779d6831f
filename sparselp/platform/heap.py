"""Hints to glibc's allocator. They change no setting, and do nothing on other systems."""

import ctypes
import mmap
import sys
from contextlib import suppress
from functools import cache, partial

from sparselp.platform import threads

LEAST, BLOCK = 4 << 20, 31 << 20  # bytes; glibc maps anything from 32 MB afresh each time
HEAD_START = 0.15  # the share of the pages that the caller will have reached first
STRIDE = 1 << 20  # bytes at a time, since other threads cannot map memory meanwhile
POPULATE_WRITE = 23  # advice from Linux 5.14 on, which changes no byte


def expect(need: int, spare_core: bool) -> None:
    """Prepare for about so many bytes of short-lived arrays, whose page faults can take a tenth of a solve.

    Once glibc has freed a mapped block, it serves smaller ones from its heap, and keeps twice that size there
    when they are freed. A spare core then faults that stretch in. Huge pages would be slower on a virtual
    machine, whose host takes back the free ones.
    """
    if need < LEAST or (libc := _glibc()) is None:
        return
    size = min(need, BLOCK)
    libc.free(libc.malloc(size + STRIDE // 2))
    blocks = [libc.malloc(size) for _ in range(2)]
    for block in blocks:
        libc.free(block)
    if spare_core and all(blocks):
        places = list(range(min(blocks) + int(HEAD_START * size), min(blocks) + min(need, 2 * size), STRIDE))
        with suppress(RuntimeError):  # no thread is to be had
            threads.start(partial(_fault_in, libc, places), "sparselp-pages", places.clear)


def _fault_in(libc: ctypes.CDLL, places: list[int]) -> None:
    for place in places:
        if libc.madvise(place - place % mmap.PAGESIZE, STRIDE, POPULATE_WRITE):
            break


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
