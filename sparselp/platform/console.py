"""The standard streams of the command."""

import errno
import io
import os
import sys
from typing import TextIO


def use_utf8() -> None:
    """Windows writes to a file or a pipe in its code page, which lacks most letters. Our files are UTF-8."""
    if sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING"):
        for stream in sys.stdout, sys.stderr:
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors=stream.errors)


def obeys_escapes(stream: TextIO) -> bool:
    """Is it a terminal that can show colours and redraw a line?"""
    if not stream.isatty() or os.environ.get("TERM") == "dumb":
        return False
    if sys.platform == "win32":
        from sparselp.platform import windows

        return windows.enable_escapes(stream.fileno())
    return True


def is_broken_pipe(error: OSError) -> bool:
    """Did this write fail because the reader has left? Windows calls that an invalid argument."""
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and error.errno == errno.EINVAL)
