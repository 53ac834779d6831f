"""What solution and basis files share: lines of names and values, matched to a model by name."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sparselp.errors import InputError
from sparselp.io.source import Input, Source
from sparselp.io.text import BLANKS, printable, shortened, words
from sparselp.model import LinearProgram, Vector


class Entry(NamedTuple):
    line: int
    name: str
    value: float


class NameIndex:
    """Finds a model's rows or columns, also as other programs spell them."""

    def __init__(self, kind: str, names: Sequence[str]) -> None:
        self.kind, self.names = kind, names
        self.positions = {name: k for k, name in enumerate(names)}

    def find(self, name: str) -> int | None:
        position = self.positions.get(name)
        return self.respelled.get(name) if position is None else position

    @cached_property
    def respelled(self) -> dict[str, int]:
        """HiGHS writes _ for a space and calls unnamed rows r0, r1, ...; Clp drops spaces."""
        pairs = []
        for k, name in enumerate(self.names):
            if " " in name:
                spellings = {name.replace(" ", "_"), name.replace(" ", ""), " ".join(words(name))}
                pairs += [(spelling, k) for spelling in spellings | {name.strip(BLANKS)}]
            elif name == f"{self.kind[0].upper()}{k}":
                pairs.append((name.lower(), k))
        uses = Counter(spelling for spelling, _ in pairs)
        return {spelling: k for spelling, k in pairs if uses[spelling] == 1}


class Listing:
    """A cursor over the lines of a file that are not blank.

    Names that do not fit the model are errors if `strict`, and otherwise go to `warn`, each fact once.
    """

    def __init__(
        self,
        source: Source,
        lp: LinearProgram,
        strict: bool = True,
        warn: Callable[[str], None] | None = None,
    ) -> None:
        self.file = Input(source)
        self.lp, self.strict, self.warn = lp, strict, warn
        self.columns, self.rows = NameIndex("column", lp.column_names), NameIndex("row", lp.row_names)
        self.warned: set[str] = set()
        self.line = 0  # of the text last taken
        self._lines = (
            (k, text) for k, line in enumerate(self.file.lines(), 1) if (text := line.strip(BLANKS))
        )
        self._next = next(self._lines, None)
        if self._next is None:
            raise self.file.error("the file is empty")

    def peek(self) -> str:
        """The next line, or "" at the end."""
        return self._next[1] if self._next else ""

    def take(self) -> str:
        if self._next is None:
            raise self.error("the file ends here and may be cut short")
        (self.line, text), self._next = self._next, next(self._lines, None)
        return text

    def expect(self, pattern: str, description: str) -> re.Match[str]:
        text = self.take()
        if match := re.fullmatch(pattern, " ".join(words(text))):
            return match
        raise self.error(f"expected {description}, but found: {shortened(text)}")

    def error(self, cause: str) -> InputError:
        return self.file.error(cause, self.line)

    def count(self, heading: str) -> int:
        return int(self.expect(rf"# {heading} ([0-9]{{1,10}})", f"'# {heading}' and a count")[1])

    def entry(self, text: str) -> Entry:
        """A name, which may hold spaces, and a finite number."""
        cut = max(text.rfind(" "), text.rfind("\t"))
        if cut < 0:
            raise self.error(f"expected a name and a value, but found: {shortened(text)}")
        name, word = text[:cut].rstrip(BLANKS), text[cut + 1 :]
        try:
            value = math.nan if "_" in word else float(word)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise self.error(f"the value of {shortened(name)}, {shortened(word)}, is not a finite number")
        return Entry(self.line, name, value)

    def entries(self, heading: str) -> list[Entry]:
        """The lines under "# Columns n" or "# Rows m"."""
        return [self.entry(self.take()) for _ in range(self.count(heading))]

    def match(self, index: NameIndex, entries: Iterable[Entry], *, partial: bool = False) -> Vector:
        """The values in the model's order, with NaN for a name that the file lacks."""
        values = [math.nan] * len(index.names)
        unknown = []
        for line, name, value in entries:
            position = index.find(name)
            if position is None:
                if self.strict:
                    raise self.file.error(f"{index.kind} {shortened(name)} is not in the model", line)
                unknown.append(name)
            elif math.isnan(values[position]):
                values[position] = value
            else:
                raise self.file.error(f"{index.kind} {shortened(name)} is given twice", line)
        matched = np.array(values, dtype=np.float64)
        missing = [] if partial else [index.names[k] for k in np.flatnonzero(np.isnan(matched)).tolist()]
        if missing and self.strict:
            raise self.file.error(f"the model's {index.kind} {shortened(missing[0])} is not in the file")
        if index is self.columns and (unknown or missing) and np.isnan(matched).all():
            raise self.file.error("it names none of the model's columns")
        self._report(f"{index.kind}s that are not in the model are ignored", unknown)
        self._report(f"{index.kind}s of the model are not in the file", missing)
        return matched

    def _report(self, fact: str, names: list[str]) -> None:
        if names and self.warn and fact not in self.warned:
            self.warned.add(fact)
            more = f" and {len(names) - 3:,} more" if len(names) > 3 else ""
            self.warn(printable(f"{self.file.label}: {fact} ({', '.join(map(shortened, names[:3]))}{more})"))


def named_lines(heading: str, names: Sequence[str], values: Iterable[object]) -> Iterator[str]:
    yield f"# {heading} {len(names)}\n"
    yield from (f"{name} {value}\n" for name, value in zip(names, values, strict=True))


def check_names(lp: LinearProgram) -> None:
    """Only a model built from arrays can have a name that does not fit on a line."""
    for kind, names in ("column", lp.column_names), ("row", lp.row_names):
        for name in names:
            if not name.strip(BLANKS) or "\n" in name or "\r" in name or "\0" in name:
                raise InputError(f"the {kind} name {name!r} cannot be written: it is blank or spans lines")
