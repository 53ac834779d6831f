"""Names in solution files, basis files and tables: how they are written, and how they are found again."""

from __future__ import annotations

import hashlib
import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from urllib.parse import quote

from sparselp.io import lp_names
from sparselp.io.text import BLANKS, printable, shortened, words

LONGEST = 2**16  # characters, so that two names fit within the readers' limit on a line
_CONTROLS = "\0-\x1f\x7f-\x9f\ud800-\udfff"  # with the surrogates, which UTF-8 cannot hold
_CONTROL, _ESCAPED = re.compile(f"[{_CONTROLS}]"), re.compile(f"[{_CONTROLS} %]")


class NameIndex:
    """Finds a model's rows or columns, also as we and other programs respell them."""

    def __init__(self, kind: str, names: list[str]) -> None:
        self.kind, self.names = kind, names

    def find(self, name: str) -> int | None:
        position = self.positions.get(name)
        if position is None:
            position = self._respelled.get(name)
        return self._as_in_lp_files.get(name) if position is None else position

    def escaped(self, name: str) -> str:
        """One word, with %0A for a line feed as in a URL. It is no other name, and stands for no other."""
        word = _ESCAPED.sub(lambda match: quote(match[0], errors="surrogatepass"), name)
        if len(word) > LONGEST:
            word = f"{word[:100]}%%{hashlib.sha256(word.encode()).hexdigest()}"
        while not word or word in self.positions:
            word += "%"
        return word

    @cached_property
    def written(self) -> list[str]:
        """The names, with each that cannot stand on a line of text escaped."""
        return [name if _fits_a_line(name) else self.escaped(name) for name in self.names]

    def as_cell(self, k: int) -> str:
        """For CSV, whose quotes keep spaces, tabs and line feeds."""
        name = self.names[k]
        fits = len(name) <= LONGEST and not _CONTROL.search(name.replace("\t", "").replace("\n", ""))
        return name if fits else self.escaped(name)

    def as_word(self, k: int) -> str:
        """For a format that parts names by blanks. Spaces are dropped, as in Clp, if that is clear."""
        name = self.written[k]
        if " " not in name:
            return name
        squeezed = name.replace(" ", "")
        return squeezed if self.find(squeezed) == k else self.escaped(name)

    @cached_property
    def positions(self) -> dict[str, int]:
        return dict(zip(self.names, range(len(self.names)), strict=True))

    @cached_property
    def _respelled(self) -> dict[str, int]:
        """HiGHS writes _ for a space and calls unnamed rows r0, r1, ...; Clp drops spaces."""
        pairs, escapes, initial = [], {}, self.kind[0].upper()
        for k, name in enumerate(self.names):
            if " " in name or not _fits_a_line(name):
                spellings = {name.replace(" ", "_"), name.replace(" ", ""), " ".join(words(name))}
                pairs += [(spelling, k) for spelling in spellings | {name.strip(BLANKS)}]
                escapes[self.escaped(name)] = k
            elif name == f"{initial}{k}":
                pairs.append((name.lower(), k))
        uses = Counter(spelling for spelling, _ in pairs)
        return {spelling: k for spelling, k in pairs if uses[spelling] == 1} | escapes

    @cached_property
    def _as_in_lp_files(self) -> dict[str, int]:
        """A solver that was given our LP file answers in that file's names."""
        pairs = zip(lp_names.stand_ins(self.names), self.names, strict=True)
        return {written: k for k, (written, own) in enumerate(pairs) if written != own}


def _fits_a_line(name: str) -> bool:
    return 0 < len(name) <= LONGEST and name[0] != " " != name[-1] and not _CONTROL.search(name)


def replacements(index: NameIndex, written: Sequence[str] | None = None) -> list[tuple[str, str]]:
    return [(own, new) for own, new in zip(index.names, written or index.written, strict=True) if own != new]


def replacement_warnings(holder: str, replaced: Sequence[tuple[str, str]]) -> list[str]:
    """One warning for all the pairs of a name and its replacement, or none."""
    if not replaced:
        return []
    old, new = map(shortened, replaced[0])
    more = f", and {len(replaced) - 1:,} more" if len(replaced) > 1 else ""
    fact = f"names that {holder} cannot hold are replaced, and restored when sparselp reads the file"
    return [printable(f"{fact} ({old or 'an empty name'} is written as {new}{more})")]
