"""Standard output, for results, and standard error, for everything else. Either may be closed or full."""

import contextlib
import os
import sys
from typing import TextIO

from sparselp.core.errors import FactorTooLarge
from sparselp.io.text import printable
from sparselp.platform import console

BOLD, DIM, RED, GREEN, YELLOW = "1", "2", "1;31", "1;32", "1;33"


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and console.obeys_escapes(stream)


def styled(text: str, style: str, stream: TextIO | None) -> str:
    if not is_terminal(stream) or os.environ.get("NO_COLOR"):
        return text
    return f"\x1b[{style}m{text}\x1b[0m"


def out(text: str, end: str = "\n") -> None:
    """Print a result. A reader that has left wants no more; any other failure is an error."""
    try:
        _write(sys.stdout, text + end)
    except OSError as failure:
        discard(sys.stdout)
        if not console.is_broken_pipe(failure):
            raise OSError(failure.errno, failure.strerror, "standard output") from None


def err(text: str, end: str = "\n") -> None:
    """Print a remark. Losing it is never a reason to lose the solve."""
    try:
        _write(sys.stderr, text + end)
    except OSError:
        discard(sys.stderr)


def warning(message: str) -> None:
    err(f"{styled('warning:', YELLOW, sys.stderr)} {printable(message)}")


def error(cause: BaseException) -> None:
    message = str(cause)
    if isinstance(cause, OSError) and cause.strerror:
        message = f"{cause.filename}: {cause.strerror}" if cause.filename else cause.strerror
    elif isinstance(cause, MemoryError) and not isinstance(cause, FactorTooLarge):
        message = f"out of memory: {message}" if message else "out of memory"
    err(f"{styled('error:', RED, sys.stderr)} {printable(message)}")


def discard(stream: TextIO) -> None:
    """Point a failed stream at the null device, or Python would complain of it again at exit."""
    with contextlib.suppress(OSError), open(os.devnull, "wb") as null:
        os.dup2(null.fileno(), stream.fileno())


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:  # closed before the process began
        return
    try:
        stream.write(text)
    except UnicodeEncodeError:
        stream.write(text.encode(stream.encoding, "backslashreplace").decode(stream.encoding))
    stream.flush()
