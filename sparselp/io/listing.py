"""What solution and basis files share: lines of names and values, matched to a model by name."""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sparselp.core.errors import InputError
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.result import Point
from sparselp.io._native import take_values
from sparselp.io.lp_names import HELPER
from sparselp.io.names import NameIndex
from sparselp.io.output import Warn
from sparselp.io.source import Input
from sparselp.io.text import BLANKS, decode, printable, shortened, words

Reader = Callable[["Listing"], tuple[Point, "Claims"]]

STATUSES = range(5)  # as HiGHS numbers them
_GAP = re.compile(f"[{BLANKS}\n]*".encode())


class Claims(NamedTuple):
    """What a file says of its point, in its own words ("Optimal"); None where it says nothing."""

    status: str | None
    objective: float | None
    rounded: str | None = None  # a clause that says so, if the format keeps too few digits for a close check


class Listing:
    """A cursor over the lines of a file that are not blank.

    Names that do not fit the model are errors if `strict`, and otherwise go to `warn`, each fact once.
    """

    def __init__(self, file: Input, lp: LinearProgram, strict: bool = True, warn: Warn = None) -> None:
        self.file, self.lp, self.strict, self.warn = file, lp, strict, warn
        self.columns, self.rows = NameIndex("column", lp.column_names), NameIndex("row", lp.row_names)
        self.line = 0  # of the text last taken
        self._warned: set[str] = set()
        self._blocks = file.blocks()
        self._block, self._offset, self._passed = b"", 0, 0  # `_passed` lines lie before the offset
        self._next: str | None = None

    def peek(self) -> str:
        """The next line, or "" at the end."""
        if self._next is None:
            self.skip(_GAP)
            end = self._block.find(b"\n", self._offset)
            self._next = decode(self._block[self._offset : max(end, 0)]).rstrip(BLANKS)
        return self._next

    def take(self) -> str:
        if not (text := self.peek()):
            raise self.error("the file ends here and may be cut short" if self.line else "the file is empty")
        self._advance(1, self._block.index(b"\n", self._offset) + 1)
        self.line = self._passed
        return text

    def skip(self, pattern: re.Pattern[bytes]) -> None:
        """Pass over what the pattern matches, in as many blocks as it fills."""
        while match := pattern.match(self._block, self._offset):
            self._advance(self._block.count(b"\n", self._offset, match.end()), match.end())
            if self._offset < len(self._block) or not (block := next(self._blocks, b"")):
                return
            self._block, self._offset = block if block.endswith(b"\n") else block + b"\n", 0

    def take_values(self, tally: Tally, most: int = sys.maxsize) -> int:
        """Take as many lines of a name and a value as hold no surprise, at compiled speed; perhaps none."""
        count, offset = take_values(tally, self._block, self._offset, most)
        if count:
            self._advance(count, offset)
            self.line = self._passed
        return count

    def _advance(self, lines: int, offset: int) -> None:
        self._passed, self._offset, self._next = self._passed + lines, offset, None

    def expect(self, pattern: str, description: str) -> re.Match[str]:
        text = self.take()
        if match := re.fullmatch(pattern, " ".join(words(text))):
            return match
        raise self.error(f"expected {description}, but found: {shortened(text)}")

    def error(self, cause: str) -> InputError:
        return self.file.error(cause, self.line)

    def count(self, heading: str) -> int:
        return int(self.expect(rf"# {heading} ([0-9]{{1,10}})", f"'# {heading}' and a count")[1])

    def entry(self, text: str) -> tuple[str, float]:
        """A name, which may hold spaces, and a finite number."""
        cut = max(text.rfind(" "), text.rfind("\t"))
        if cut < 0:
            raise self.error(f"expected a name and a value, but found: {shortened(text)}")
        name = text[:cut].rstrip(BLANKS)
        return name, self.number(name, text[cut + 1 :])

    def number(self, name: str, word: str) -> float:
        try:
            value = math.nan if "_" in word else float(word)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise self.error(f"the value of {shortened(name)}, {shortened(word)}, is not a finite number")
        return value

    def values(self, index: NameIndex, count: int | None = None, *, statuses: bool = False) -> Vector:
        """The next `count` lines; by default those under "# Columns n" or "# Rows m"."""
        left = self.count(f"{index.kind.title()}s") if count is None else count
        tally = Tally(self, index, statuses)
        while left := left - self.take_values(tally, left):
            tally.put(*self.entry(self.take()))
            left -= 1
        return tally.finish()

    def by_row(self, entries: list[tuple[str, float]]) -> Vector | None:
        """Another solver's number for each row, or None unless it gives one for each of the model's.

        Every solver has its own names for rows without a label, so the order serves where the names do not.
        """
        if len(entries) != len(self.rows.names):
            return None
        values, positions = np.array([value for _, value in entries]), [self.rows.find(n) for n, _ in entries]
        if len(set(positions) - {None}) == len(entries):
            return values[np.argsort(np.array(positions, np.intp))]
        return values

    def report(self, fact: str, names: list[str]) -> None:
        if names and self.warn and fact not in self._warned:
            self._warned.add(fact)
            more = f" and {len(names) - 3:,} more" if len(names) > 3 else ""
            self.warn(printable(f"{self.file.label}: {fact} ({', '.join(map(shortened, names[:3]))}{more})"))


class Tally:
    """A value for each column or row, checked as it arrives, so that a file is refused at its first error."""

    def __init__(self, listing: Listing, index: NameIndex, statuses: bool = False) -> None:
        self.listing, self.index, self.statuses = listing, index, statuses
        self.values = np.full(len(index.names), np.nan)
        self.expected = 0  # the next position, if the file is in the model's order
        self._unknown: dict[str, None] = {}

    def put(self, name: str, value: float) -> int | None:
        """Gives the position of the name, if the model has it."""
        index, error = self.index, self.listing.error
        if self.statuses and value not in STATUSES:
            raise error(f"the status of {shortened(name)} must be 0 to 4, not {value:g}")
        in_order = self.expected < len(index.names) and index.names[self.expected] == name
        position = self.expected if in_order else index.find(name)
        if position is None and HELPER.fullmatch(name):  # our LP writer added it
            return None
        if position is None and self.listing.strict:
            raise error(f"{index.kind} {shortened(name)} is not in the model")
        if name in self._unknown if position is None else not math.isnan(self.values[position]):
            raise error(f"{index.kind} {shortened(name)} is given twice")
        if position is None:
            self._unknown[name] = None
        else:
            self.values[position], self.expected = value, position + 1
        return position

    def finish(self, *, partial: bool = False) -> Vector:
        """The values in the model's order, with NaN for a name that the file lacks."""
        listing, index, absent = self.listing, self.index, np.isnan(self.values)
        missing = [] if partial else [index.names[k] for k in np.flatnonzero(absent).tolist()]
        if missing and listing.strict:
            raise listing.file.error(f"the model's {index.kind} {shortened(missing[0])} is not in the file")
        if index is listing.columns and (self._unknown or missing) and absent.all():
            raise listing.file.error("it names none of the model's columns")
        listing.report(f"{index.kind}s that are not in the model are ignored", list(self._unknown))
        listing.report(f"{index.kind}s of the model are not in the file", missing)
        return self.values


def comments(mark: str) -> re.Pattern[bytes]:
    """For `Listing.skip`: blank lines, and those that start with `mark`."""
    return re.compile(f"(?:[{BLANKS}\n]++|{re.escape(mark)}.*+)*+".encode())


def named_lines(heading: str, names: Sequence[str], values: Iterable[object]) -> Iterator[str]:
    yield f"# {heading} {len(names)}\n"
    yield from (f"{name} {value}\n" for name, value in zip(names, values, strict=True))
