"""Output files, written whole or not at all."""

from __future__ import annotations

import errno
import os
import re
import stat
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from importlib import import_module
from itertools import islice
from typing import IO

from sparselp.core.errors import InputError
from sparselp.io.text import printable

Path = str | os.PathLike[str]
Warn = Callable[[str], object] | None

PACKERS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
PAUSES = (0, 0.01, 0.03, 0.1, 0.3, 1.0)  # seconds before each try at replacing a file
IN_USE = (5, 32, 33)  # Windows's codes for access denied, a sharing violation and a lock violation

_stop: ContextVar[threading.Event | None] = ContextVar("stop", default=None)


def format_suffix(path: Path) -> str:
    """The lower-case extension, looking through one of compression: ".bas" for "A.BAS.gz"."""
    stem, suffix = os.path.splitext(os.fspath(path).lower())
    return os.path.splitext(stem)[1] if suffix in PACKERS else suffix


def check_writable(*outputs: Path | None, inputs: Iterable[Path | None] = ()) -> None:
    """Raise InputError unless every output can be written, and none is an input or another output."""
    taken = {_identity(path): "it is an input file" for path in inputs if path is not None}
    for path in outputs:
        if path is None:
            continue
        with _explained(path):
            if (descriptor := _descriptor(path)) is not None:
                os.fstat(descriptor)
            elif not _is_stream(path):
                if (identity := _identity(path)) in taken:
                    raise OSError(errno.EEXIST, taken[identity])
                taken[identity] = "another output goes to the same file"
                file, temporary = _create_beside(os.path.realpath(path))
                file.close()
                os.unlink(temporary)


def write_whole(path: Path, content: str | bytes | Iterable[str]) -> None:
    """Replace the file at `path` in one step, packed if the name ends in .gz, .bz2 or .xz.

    A link is followed and permissions are kept. "-", devices and pipes are written to directly, and a
    terminal gets control characters as escapes. Every failure is an InputError, but for BrokenPipeError.
    """
    with _explained(path), _opened(path) as file, _packed(file, path) as packed:
        on_terminal, stop = file.isatty(), _stop.get()
        for data in _batches(content):
            if stop is not None and stop.is_set():
                raise KeyboardInterrupt
            packed.write(_harmless(data) if on_terminal else data)


def tell(changes: Iterable[str], warn: Warn) -> None:
    """What a public writer had to change goes to `warn`, or else to its caller as a Python warning."""
    for change in changes:
        if warn:
            warn(change)
        else:
            warnings.warn(change, stacklevel=3)


@contextmanager
def heeding(stop: threading.Event) -> Iterator[None]:
    """Within this, setting `stop` ends a write with KeyboardInterrupt, and the old file stays."""
    token = _stop.set(stop)
    try:
        yield
    finally:
        _stop.reset(token)


def same_file(path: Path, other: Path) -> bool:
    """Would writing `path` replace `other`?"""
    return _descriptor(path) is None and _identity(path) == _identity(other)


def _batches(content: str | bytes | Iterable[str]) -> Iterator[bytes]:
    if isinstance(content, bytes):
        yield content
        return
    pieces = iter([content] if isinstance(content, str) else content)
    while batch := list(islice(pieces, 4096)):
        yield "".join(batch).encode(errors="backslashreplace")


def _harmless(data: bytes) -> bytes:
    """Text that no terminal acts on: only its line ends are left as control characters."""
    lines = data.decode("utf-8-sig", "backslashreplace").replace("\r\n", "\n").split("\n")
    return "\n".join(map(printable, lines)).encode()


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a path to write to, not {type(path).__name__}")
    try:
        if "\0" in os.fspath(path) or not os.fspath(path):
            raise OSError(errno.EINVAL, "this is not a file name")
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = (
            "its directory does not exist" if error.errno == errno.ENOENT else error.strerror or str(error)
        )
        raise InputError(printable(f"{os.fspath(path)}: cannot be written: {cause.lower()}")) from None


@contextmanager
def _opened(path: Path) -> Iterator[IO[bytes]]:
    if (descriptor := _descriptor(path)) is not None:  # reopening it would truncate a redirection
        if sys.stdout is not None:
            sys.stdout.flush()
        with open(descriptor, "wb", closefd=False) as stream:
            yield stream
    elif _is_stream(path):
        with open(path, "wb") as stream:
            yield stream
    else:
        target = os.path.realpath(path)
        file, temporary = _create_beside(target)
        try:
            with file:
                _copy_permissions(target, temporary)
                yield file
                file.flush()
                os.fsync(file.fileno())
            _replace(temporary, target)
        except BaseException:
            with suppress(OSError):
                os.unlink(temporary)
            raise


def _replace(temporary: str, target: str) -> None:
    """Windows replaces no file that is open. A virus scanner soon lets go of it; a spreadsheet does not."""
    for pause in PAUSES:
        time.sleep(pause)
        try:
            os.replace(temporary, target)
        except PermissionError as error:
            if getattr(error, "winerror", None) not in IN_USE:
                raise
        else:
            return
    raise OSError(errno.EBUSY, "another program has it open; close it there, or give another name")


@contextmanager
def _packed(file: IO[bytes], path: Path) -> Iterator[IO[bytes]]:
    packer = PACKERS.get(os.path.splitext(path)[1].lower())
    if packer is None:
        yield file
        return
    module = import_module(packer)
    # A gzip header would otherwise record the time and the temporary name.
    with module.GzipFile("", "wb", 6, file, 0) if packer == "gzip" else module.open(file, "wb") as packed:
        yield packed


def _descriptor(path: Path) -> int | None:
    """The open file that `path` stands for, if any."""
    name = os.fspath(path)
    if numbered := re.fullmatch(r"/(?:dev|proc/self)/fd/([0-9]{1,9})", name):
        return int(numbered[1])
    return {"-": 1, "/dev/stdout": 1, "/dev/stderr": 2}.get(name)


def _is_stream(path: Path) -> bool:
    """Is it a device or a pipe? Raises OSError for what exists and may not be written."""
    if os.path.isdir(path) or not os.path.basename(path):
        raise OSError(errno.EISDIR, "it is a directory")
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        return False
    if not os.access(path, os.W_OK):
        raise OSError(errno.EACCES, "permission denied")
    return not stat.S_ISREG(mode)


def _identity(path: Path) -> object:
    """Equal for two names of one file, through symbolic and hard links."""
    with suppress(OSError, ValueError):
        status = os.fstat(0) if path == "-" else os.stat(path)
        if status.st_ino:  # some of Windows's network drives give every file the number 0
            return status.st_dev, status.st_ino
    return os.path.normcase(os.path.realpath(os.fspath(path).replace("\0", "")))


def _create_beside(target: str) -> tuple[IO[bytes], str]:
    temporary = os.path.join(os.path.dirname(target), f".sparselp-{os.urandom(6).hex()}.tmp")
    return open(temporary, "xb"), temporary


def _copy_permissions(target: str, temporary: str) -> None:
    with suppress(OSError):  # there may be no old file, and some file systems have no permissions
        status = os.stat(target)
        os.chmod(temporary, stat.S_IMODE(status.st_mode))
        if hasattr(os, "chown"):
            os.chown(temporary, status.st_uid, status.st_gid)
