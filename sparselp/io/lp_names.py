"""Names that every reader of the LP format takes, and the comments that lead back to the model's own."""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

# What CPLEX, Gurobi, GLPK and HiGHS all read. HiGHS takes "inflow" and "nancy" for numbers.
LETTERS = r"""A-Za-z!"#$%&?@_`'{}|~"""
MARKS = "0-9(),."  # not at the start
KEYWORDS = (
    r"m(?:in|ax)(?:imi[sz]e|imum)?|subject(?:to)?|such(?:that)?|s\.?t\.?|bounds?|free|end|gen(?:erals?|cons)?"
    r"|int(?:egers?)?|bin(?:ary|aries)?|semis?|sos[12]?|pwl(?:obj)?|lazy|user"
)
LONGEST = 255
SAFE = re.compile(rf"(?!(?i:inf|nan|(?:{KEYWORDS})\Z))[{LETTERS}][{LETTERS}{MARKS}]{{0,{LONGEST - 1}}}\Z")
UNSAFE = re.compile(f"[^{LETTERS}{MARKS}]")


def stand_ins(names: Sequence[str]) -> list[str]:
    """The names, with each that the format cannot hold replaced by a similar one that no other has."""
    written, taken = list(names), set(names)
    for k, name in enumerate(names):
        if not SAFE.match(name):
            plain = unicodedata.normalize("NFKD", name.replace("[", "(").replace("]", ")"))
            plain = UNSAFE.sub("_", re.sub("[\u0300-\u036f]", "", plain))[: LONGEST - 25]  # without accents
            plain = plain if SAFE.match(plain) else f"_{plain}"
            written[k] = fresh(f"{plain}#{k}" if plain in taken else plain, taken)
    return written


def fresh(stem: str, taken: set[str]) -> str:
    """`stem`, with a number if it is taken. It is taken from then on."""
    name, count = stem, 1
    while name in taken:
        count += 1
        name = f"{stem}#{count}"
    taken.add(name)
    return name


@dataclass
class Notes:
    """What the writer changed. Other readers pass over these comments."""

    originals: dict[str, dict[str, str]] = field(default_factory=dict)  # by kind, and by the name written
    helpers: dict[str, str] = field(default_factory=dict)  # rows and columns added, with their purposes

    def lines(self) -> Iterator[str]:
        yield from (f"\\ sparselp: helper {name} {purpose}\n" for name, purpose in self.helpers.items())
        for kind, originals in self.originals.items():
            for name, original in originals.items():
                quoted = json.dumps(original, ensure_ascii=not original.isprintable())
                yield f"\\ sparselp: {kind} {name} is {quoted}\n"

    @classmethod
    def read(cls, text: str) -> Notes:
        """From the comments, a line each. One that does not parse is an ordinary comment."""
        notes, text = cls(), f"\n{text}"
        notes.helpers = dict(re.findall(r"\nhelper (\S+) (.*)", text))
        for kind in "row", "column", "objective":
            originals = dict(re.findall(rf'\n{kind} (\S++) is "(.*)"', text))
            if "\\" in text:
                for name in [name for name, original in originals.items() if "\\" in original]:
                    escaped = originals.pop(name)
                    with suppress(ValueError):
                        originals[name] = json.loads(f'"{escaped}"')
            if originals:
                notes.originals[kind] = originals
        return notes

    def restored(self, kind: str, names: list[str]) -> list[str]:
        """The model's own names, unless edits to the file would make two of them the same."""
        if kind not in self.originals:
            return names
        originals = list(map(self.originals[kind].get, names, names))
        return originals if len(set(originals)) == len(names) else names
