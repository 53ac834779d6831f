"""What the readers of model files share: driving a compiled parser, its warnings and its decimals."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, Any

from sparselp.io._native import ParseError
from sparselp.io.source import Input
from sparselp.io.text import decode, printable

if TYPE_CHECKING:
    from fractions import Fraction

    from sparselp.io._native import Parsed

RELAXED = "integrality is ignored and the LP relaxation is solved (integer columns: {names})"
REPEATED_BOUND = "a bound is given twice, and the later value is used ({names})"
CONTROL_BYTES = rb"[\x01-\x08\x0e-\x19\x1c-\x1f]"


def parse(file: Input, kind: Any, exact: bool, diagnose: Callable[[bytes], str | None]) -> Any:
    """What a parser of this kind makes of the file. `diagnose` may see in its head why it was refused."""
    parser = kind(exact, int.from_bytes(os.urandom(8)))
    head = file.head()
    with closing(file.blocks()) as blocks:
        try:
            for block in blocks:
                parser.feed(block)
            return parser.finish()
        except ParseError as error:
            line, cause = error.args
            if file.packing:  # damage to an archive garbles the text before its checksum tells of it
                for _ in zip(range(256), blocks, strict=False):
                    pass
            raise file.error(diagnose(head[:4096]) or decode(cause), line) from None


def is_binary(head: bytes) -> bool:
    return re.search(CONTROL_BYTES, head) is not None


def worded(texts: Sequence[str], parsed: Parsed) -> list[str]:
    """The parser's warnings, each from its text."""
    cases = zip(texts, parsed["warnings"], strict=True)
    return [warning(text, count, decode(first)) for text, (count, first) in cases if count]


def warning(text: str, count: int, first: str) -> str:
    name = printable(first)
    return text.format(first=name, names=f"{name} and {count - 1:,} more" if count > 1 else name)


def names_in(text: bytearray) -> list[str]:
    return decode(text).split("\n")[:-1]


def decimals_in(parsed: Parsed) -> Iterator[tuple[str, int, Fraction]]:
    """The array, index and exact value of each number. What overflows or underflows a double is 0."""
    from fractions import Fraction

    known: dict[str, Fraction] = {}
    for record in parsed["decimals"].decode().splitlines():
        array, index, text = record.split()
        if text not in known:
            number = text.lower().replace("d", "e")
            known[text] = Fraction(number if 0 < abs(float(number)) < math.inf else 0)
        yield array, int(index), known[text]


def exact_limits(values: Any) -> list[Fraction | None]:
    """Rationals, with None for the floats that stand for infinity."""
    return [None if isinstance(value, float) else value for value in values]
