"""What the readers of model files share: driving a compiled parser, its warnings and its decimals."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from numbers import Real
from typing import TYPE_CHECKING, Any

from sparselp.core.errors import InputError
from sparselp.io._native import ParseError
from sparselp.io.limits import ALWAYS_READ, MAX_ENTRIES, least_memory
from sparselp.io.source import Input
from sparselp.io.text import decode, printable
from sparselp.platform.memory import default_budget

if TYPE_CHECKING:
    from fractions import Fraction

    from sparselp.io._native import Parsed, Parser

RELAXED = "integrality is ignored and the LP relaxation is solved (integer columns: {names})"
REPEATED_BOUND = "a bound is given twice, and the later value is used ({names})"
CONTROL_BYTES = rb"[\x01-\x08\x0e-\x19\x1c-\x1f]"


def parse(
    file: Input, kind: Any, exact: bool, memory_limit: float | None, diagnose: Callable[[bytes], str | None]
) -> Any:
    """What a parser of this kind makes of the file. `diagnose` may see in its head why it was refused."""
    parser = kind(exact, int.from_bytes(os.urandom(8)), MAX_ENTRIES)
    budget, head = _budget(memory_limit), file.head()
    with closing(file.blocks()) as blocks:
        try:
            for block in blocks:
                parser.feed(block)
                _check_size(file, parser, budget)
            return parser.finish()
        except ParseError as error:
            line, cause = error.args
            if file.packing:  # damage to an archive garbles the text before its checksum tells of it
                for _ in zip(range(256), blocks, strict=False):
                    pass
            raise file.error(diagnose(head[:4096]) or decode(cause), line) from None


def _budget(memory_limit: float | None) -> float:
    if memory_limit is not None and not (isinstance(memory_limit, Real) and memory_limit >= 1):
        raise InputError(f"memory_limit must be a positive number of bytes, not {memory_limit!r}")
    return default_budget() if memory_limit is None else memory_limit


def _check_size(file: Input, parser: Parser, budget: float) -> None:
    """The parser holds only a fraction of what the model will need, so the refusal comes early."""
    rows, columns, nonzeros, *_ = counts = parser.counts()
    if least_memory(*counts) > max(budget, ALWAYS_READ):
        raise file.error(
            f"the model is too large for the memory budget of {budget / 2**20:,.0f} MiB (so far, rows: "
            f"{rows:,}; columns: {columns:,}; nonzeros: {nonzeros:,}); --memory-limit sets the budget"
        )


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
