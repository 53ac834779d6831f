"""Any input file as blocks of whole lines: unpacked, out of UTF-16, with plain line feeds, within limits."""

from __future__ import annotations

import codecs
import errno
import os
import re
import sys
from collections.abc import Generator, Iterator
from contextlib import ExitStack
from importlib import import_module
from itertools import chain, islice
from typing import IO, Any

import numpy as np

from sparselp.core.errors import InputError
from sparselp.io.limits import MAX_LINE, MAX_SIZE
from sparselp.io.text import decode, printable

Source = str | os.PathLike[str] | IO[bytes]

CHUNK = 2**18
HEAD = 512  # enough for every signature below
PACKINGS = {
    rb"\x1f\x8b": ("gzip", "gzip"),
    rb"BZh[1-9]": ("bzip2", "bz2"),
    rb"\xfd7zXZ\0": ("xz", "lzma"),
}
OTHER_ARCHIVES = {
    rb"PK\x03\x04": "zip",
    rb"\x28\xb5\x2f\xfd": "Zstandard",
    rb"7z\xbc\xaf": "7z",
    rb"\x1f\x9d": "compress (.Z)",
    rb"(?s).{257}ustar[\0 ][0 ][0\0]": "tar",
}
WIDE_ENCODINGS = {
    rb"\xff\xfe\0\0|\0\0\xfe\xff": "utf-32",
    rb"\xff\xfe|\xfe\xff": "utf-16",
    rb"([\t-~]\0){4}": "utf-16-le",
    rb"(\0[\t-~]){4}": "utf-16-be",
}


class Input:
    """A path, "-" for standard input, or an open binary file, which is left open.

    As a context, it closes what it opened, and names the file if memory runs out.
    """

    def __init__(self, source: Source, max_line: int | None = None, max_size: int = MAX_SIZE) -> None:
        self._line_limit_given = max_line is not None
        max_line = MAX_LINE if max_line is None else max_line
        for label, limit in ("max_line", max_line), ("max_size", max_size):
            if not limit >= 1:
                raise InputError(f"{label} must be a positive number of bytes, not {limit}")
        self.source, self.max_line, self.max_size = source, max_line, max_size
        if isinstance(source, str | os.PathLike):
            self.label = "<stdin>" if source == "-" else os.fsdecode(source)
        elif hasattr(source, "read"):
            self.label = str(getattr(source, "name", "<stream>"))
        else:
            raise InputError(f"expected a path or a binary file, not {type(source).__name__}")
        self.packing: str | None = None
        self._raw = self._chunks()
        self._text = _with_line_feeds(self._narrow(self._raw))
        self._head: bytes | None = None

    def __enter__(self) -> Input:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        self._raw.close()
        if isinstance(error, MemoryError):
            raise MemoryError(printable(f"{self.label} is too large to read")) from None

    def expect_lines(self, size: int) -> None:
        """Raise the default limit, for a format whose lines are long. The caller's own limit stands."""
        if not self._line_limit_given:
            self.max_line = size

    def head(self) -> bytes:
        """The first half megabyte of text, or so. `blocks` still gives all of it."""
        if self._head is None:
            self._head = b"".join(islice(self._text, 3))
        return self._head

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(printable(f"{self.label}:{line}: {cause}" if line else f"{self.label}: {cause}"))

    def blocks(self) -> Generator[bytes, None, None]:
        """The text in pieces that end at the end of a line."""
        lines = 0
        unfinished = bytearray()
        step = int(min(self.max_line, sys.maxsize))  # so only a line that spans two pieces can be too long
        for text in chain([self.head()], self._text):
            for start in range(0, len(text), step):
                piece = text[start : start + step]
                if (zero := piece.find(0)) >= 0:
                    raise self.error("binary data, not text", lines + piece.count(b"\n", 0, zero) + 1)
                end = piece.rfind(b"\n") + 1
                if len(unfinished) + (piece.find(b"\n") if end else len(piece)) > self.max_line:
                    cause = f"the line is longer than {self.max_line:,} bytes; --max-line raises the limit"
                    raise self.error(cause, lines + 1)
                if end:
                    yield b"".join((unfinished, memoryview(piece)[:end]))
                    lines += int(np.count_nonzero(np.frombuffer(piece, np.uint8) == 10))  # faster than count
                    unfinished.clear()
                unfinished += piece[end:]
        if unfinished:
            yield bytes(unfinished)

    def lines(self) -> Iterator[str]:
        for block in self.blocks():
            yield from decode(block).removesuffix("\n").split("\n")

    def _chunks(self) -> Generator[bytes, None, None]:
        """The unpacked bytes; the first chunk has at least HEAD of them, or all."""
        with ExitStack() as stack:
            try:
                stream = self._unpacked(stack)
                chunk, size = stream.read(HEAD), 0
                if not chunk:
                    raise self.error("the file is empty")
                while chunk:
                    size += len(chunk)
                    if size > self.max_size:
                        cause = f"the text is longer than {self.max_size:,} bytes"
                        raise self.error(f"{cause}; --max-size raises the limit")
                    yield chunk
                    chunk = stream.read(CHUNK)
            except (InputError, MemoryError):
                raise
            except Exception as error:  # each decompressor has errors of its own
                if getattr(error, "errno", None) == errno.ENOMEM:
                    raise MemoryError from None
                raise self.error(self._explain(error)) from None

    def _explain(self, error: Exception) -> str:
        if isinstance(self.source, str | os.PathLike) and os.path.isdir(self.source):
            return "this is a directory, not a file"
        if isinstance(error, OSError) and error.strerror:
            return error.strerror.lower()
        if self.packing is None or isinstance(error, ImportError):
            return f"cannot be read: {error}"
        if isinstance(error, EOFError):
            return f"the {self.packing} archive is cut off"
        return f"the {self.packing} archive is corrupt ({error})"

    def _unpacked(self, stack: ExitStack) -> _Peeked:
        file: Any = self.source
        if file == "-":
            if sys.stdin is None:
                raise self.error("standard input is closed")
            file = sys.stdin.buffer
        elif isinstance(file, str | os.PathLike):
            file = stack.enter_context(open(file, "rb"))  # noqa: SIM115
        if isinstance(file.read(0), str):
            raise self.error("the file must be opened in binary mode")
        stream = _Peeked(file)
        for _ in range(2):  # a download is sometimes packed a second time
            if packing := _recognise(PACKINGS, stream.head):
                self.packing, module = packing
                stream = _Peeked(stack.enter_context(import_module(module).open(stream, "rb")))
        if archive := _recognise(OTHER_ARCHIVES, stream.head):
            raise self.error(f"this is a {archive} archive; unpack it first (gzip, bzip2 and xz are read)")
        return stream

    def _narrow(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """UTF-16 and UTF-32 become UTF-8. Other bytes pass, without a byte-order mark."""
        head = next(chunks)
        encoding = _recognise(WIDE_ENCODINGS, head)
        if encoding is None:
            yield head.removeprefix(codecs.BOM_UTF8)
            yield from chunks
            return
        decoder = codecs.getincrementaldecoder(encoding)()
        try:
            yield decoder.decode(head).encode()
            for chunk in chunks:
                yield decoder.decode(chunk).encode()
            decoder.decode(b"", final=True)
        except UnicodeError:
            raise self.error(f"binary data, or {encoding.upper()} text that is damaged or cut off") from None


class _Peeked:
    """A stream whose first bytes can be looked at, though it may be a pipe."""

    def __init__(self, file: IO[bytes]) -> None:
        self.file = file
        self.head = b""
        while len(self.head) < HEAD and (more := file.read(HEAD - len(self.head))):
            self.head += more

    def read(self, size: int) -> bytes:
        if not self.head:
            return self.file.read(size)
        taken, self.head = self.head[:size], self.head[size:]
        return taken


def _recognise(signatures: dict[bytes, Any], head: bytes) -> Any:
    return next((kind for signature, kind in signatures.items() if re.match(signature, head)), None)


def _with_line_feeds(chunks: Iterator[bytes]) -> Iterator[bytes]:
    after_return = False
    for chunk in chunks:
        text = chunk.removeprefix(b"\n") if after_return else chunk
        after_return = chunk.endswith(b"\r") if chunk else after_return
        yield text.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in text else text
