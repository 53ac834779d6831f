"""The public test problems: sizes, reference optima, addresses and checksums."""

from __future__ import annotations

import csv
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from importlib.resources import files

from sparselp.core.errors import InputError
from sparselp.study.problems import Known

CREDITS = {
    "netlib": "the feasible LPs of the Netlib collection, kept by David M. Gay (without stocfor3)",
    "infeasible": "Netlib's infeasible LPs, collected by John W. Chinneck",
    "kennington": "the LPs of Carolan, Hill, Kennington, Niemi and Wichmann, 1990 (without osa-60)",
}
SOURCES = (
    'Optima marked Koch are from Thorsten Koch, "The final NETLIB-LP results" (2004); the others are from '
    "the solver named. That of e226 includes its objective constant, 7.113."
)


@dataclass(frozen=True)
class Entry:
    set: str
    name: str
    file: str
    rows: int
    columns: int
    nonzeros: int
    objective: str  # a decimal, or "infeasible"
    source: str  # of the objective
    size: int  # of the file, in bytes
    sha256: str  # of the file
    fingerprint: str  # of the model
    url: str


@cache
def entries() -> tuple[Entry, ...]:
    lines = files(__package__).joinpath("catalogue.tsv").read_text("utf-8").splitlines()
    return tuple(
        Entry(**row | {key: int(row[key]) for key in ("rows", "columns", "nonzeros", "size")})  # type: ignore[arg-type]
        for row in csv.DictReader(lines, delimiter="\t")
    )


def select(names: Iterable[str]) -> list[Entry]:
    """The problems with these names or in the sets with these names, each once; "all" is every one."""
    chosen: dict[Entry, None] = {}
    for name in names:
        found = [entry for entry in entries() if name.lower() in (entry.name, entry.set, "all")]
        if not found:
            raise unknown(name)
        chosen.update(dict.fromkeys(found))
    return list(chosen)


def unknown(name: str) -> InputError:
    close = get_close_matches(name.lower(), [entry.name for entry in entries()], 3)
    hint = f"did you mean {' or '.join(close)}?" if close else "see `sparselp netlib list`"
    return InputError(f"the catalogue has no problem {name!r}; {hint}")


def known() -> dict[str, Known]:
    """The reference optima, by fingerprint, as a study takes them."""
    credits = {name: (f"Problems: {credit}.", SOURCES) for name, credit in CREDITS.items()}
    return {e.fingerprint: Known(e.objective, e.source, credits[e.set]) for e in entries()}
