"""Names that every reader of the LP format takes, and the comments that lead back to the model's own."""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain, combinations

# What CPLEX, Gurobi, SCIP, GLPK and HiGHS all read.
LETTERS = r"""A-Za-z!"#$%&?@_`'{}~"""
MARKS = "0-9(),."  # not at the start
KEYWORDS = (
    r"m(?:in|ax)(?:imi[sz]e|imum)?|subject(?:to)?|such(?:that)?|s\.?t\.?|bounds?|free|end|gen(?:s|erals?|cons)?"
    r"|int(?:s|egers?)?|bin(?:s|ary|aries)?|semi(?:s|continuous)?|sos[12]?|pwl(?:obj)?|lazy|user|scenarios?"
    r"|cones|[sg]\.c\.|[sp]\.i\."
)
EXPONENT = "[eE](?![a-df-zA-DF-Z])"  # CPLEX keeps e, e1x, e_1 and eels for exponents, and reads energy
NUMBER = f"(?i:inf|nan)|{EXPONENT}"  # HiGHS takes "inflow" and "nancy" for numbers
LONGEST = 255
SAFE = re.compile(rf"(?!{NUMBER}|(?i:{KEYWORDS})\Z)[{LETTERS}][{LETTERS}{MARKS}]{{0,{LONGEST - 1}}}\Z")
HELPER = re.compile(r"~(constant|range[0-9]+)(#[0-9]+)?")  # the columns that lp_writer.py adds
UNSAFE = re.compile(f"[^{LETTERS}{MARKS}]")

# The usual replacements are noted once for all rows or columns. These undo them, given a name a line.
RULES: dict[str, Callable[[str], str]] = {
    "got _ before a first digit": lambda text: re.sub(r"\n_(?=[0-9])", "\n", text),
    "got ( ) for [ ]": lambda text: text.replace("(", "[").replace(")", "]"),
    "got _ before a first e": lambda text: re.sub(f"\n_(?={EXPONENT})", "\n", text),
}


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


def _undone(rules: Sequence[str], names: list[str]) -> list[str]:
    if not (rules and names):
        return names
    text = "\n" + "\n".join(names)
    for rule in rules:
        text = RULES[rule](text)
    return text[1:].split("\n")


@dataclass
class Notes:
    """What the writer changed. Other readers pass over these comments."""

    originals: dict[str, dict[str, str]] = field(default_factory=dict)  # by kind, and by the name written
    rules: dict[str, list[str]] = field(default_factory=dict)  # by kind, for the names without an original
    helpers: dict[str, str] = field(default_factory=dict)  # rows and columns added, with their purposes

    def record(self, kind: str, written: list[str], own: list[str]) -> None:
        """Uses the rules that leave the fewest lines to write."""
        self.rules[kind], self.originals[kind] = [], {}
        if written == own:
            return
        choices, apt = [], [rule for rule in RULES if _undone([rule], written) != written]
        for rules in chain.from_iterable(combinations(apt, count) for count in range(len(apt) + 1)):
            cases = zip(written, _undone(rules, written), own, strict=True)
            choices.append(
                (list(rules), {name: original for name, guess, original in cases if guess != original})
            )
        self.rules[kind], self.originals[kind] = min(
            choices, key=lambda pair: 2 * len(pair[0]) + len(pair[1])
        )

    def lines(self) -> Iterator[str]:
        yield from (f"\\ sparselp: helper {name} {purpose}\n" for name, purpose in self.helpers.items())
        for kind, originals in self.originals.items():
            yield from (f"\\ sparselp: {kind}s {rule}\n" for rule in self.rules[kind])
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
            notes.originals[kind] = originals
            notes.rules[kind] = [rule for rule in RULES if f"\n{kind}s {rule}" in text]
        return notes

    def restored(self, kind: str, names: list[str]) -> list[str]:
        """The model's own names, unless edits to the file would make two of them the same."""
        originals = _undone(self.rules[kind], names)
        if self.originals[kind]:
            originals = list(map(self.originals[kind].get, names, originals))
        return originals if originals is names or len(set(originals)) == len(names) else names
