"""The calls into Windows that the standard library lacks. Only Windows can import this."""

import ctypes
import msvcrt
import sys
import weakref
from ctypes import byref, c_size_t, c_uint64, sizeof
from ctypes.wintypes import DWORD, HANDLE

assert sys.platform == "win32"  # which also tells mypy

ENABLE_VIRTUAL_TERMINAL_PROCESSING = 0x4
JOB_OBJECT_EXTENDED_LIMIT_INFORMATION = 9
JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE = 0x2000
PROCESS_SET_QUOTA_AND_TERMINATE = 0x101

_kernel = ctypes.WinDLL("kernel32", use_last_error=True)
_kernel.CreateJobObjectW.restype = _kernel.OpenProcess.restype = HANDLE


class _MemoryStatus(ctypes.Structure):  # MEMORYSTATUSEX
    _fields_ = (("length", DWORD), ("load", DWORD), ("total", c_uint64), ("rest", c_uint64 * 6))


class _JobLimits(ctypes.Structure):  # JOBOBJECT_EXTENDED_LIMIT_INFORMATION, for 64 bits
    _fields_ = (("times", c_uint64 * 2), ("flags", DWORD), ("rest", c_size_t * 15))


def physical_memory() -> int:
    status = _MemoryStatus(length=sizeof(_MemoryStatus))
    _checked(_kernel.GlobalMemoryStatusEx(byref(status)))
    return status.total


def enable_escapes(descriptor: int) -> bool:
    """Have a console obey escape sequences. False if it cannot, or is no console."""
    handle, mode = HANDLE(msvcrt.get_osfhandle(descriptor)), DWORD()
    return bool(
        _kernel.GetConsoleMode(handle, byref(mode))
        and _kernel.SetConsoleMode(handle, mode.value | ENABLE_VIRTUAL_TERMINAL_PROCESSING)
    )


class Job:
    """A process and all that it starts. They are killed by `close`, or when this process ends in any way."""

    def __init__(self, process_id: int) -> None:
        job = HANDLE(_checked(_kernel.CreateJobObjectW(None, None)))
        self.close = weakref.finalize(self, _kernel.CloseHandle, job)
        limits = _JobLimits(flags=JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE)
        kind = JOB_OBJECT_EXTENDED_LIMIT_INFORMATION
        _checked(_kernel.SetInformationJobObject(job, kind, byref(limits), sizeof(limits)))
        process = HANDLE(_checked(_kernel.OpenProcess(PROCESS_SET_QUOTA_AND_TERMINATE, False, process_id)))
        try:
            _checked(_kernel.AssignProcessToJobObject(job, process))
        finally:
            _kernel.CloseHandle(process)


def _checked(value: int | None) -> int:
    if not value:
        raise ctypes.WinError(ctypes.get_last_error())
    return value
