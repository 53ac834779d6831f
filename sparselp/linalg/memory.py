"""The bytes that the Newton system and its factor take, counted from the arrays in native/."""

from typing import NamedTuple

from sparselp.linalg.constants import BYTES_PER_ENTRY, LEAN_NONZEROS, LEAN_PAIRS
from sparselp.linalg.ordering import Indices

NONZERO, COLUMN, NODE, EDGE = 12, 24, 156, 8
COPIED_NONZERO, COPIED_LINE, COPIED_EDGE = 48, 5, 4  # more, unless the system is lean
SHORT_COLUMN = 12  # as in simplicial_analyse.c, which lists the entries and the products of such columns
SHORT_ENTRY, SHORT_PRODUCT = 40, 4
USUAL_HEIGHT = 5  # of a short column


class Counts(NamedTuple):
    """Of the system's graph and factor."""

    nodes: int
    edges: int
    entries: float
    short_entries: float
    short_products: float

    @classmethod
    def of(cls, edges: int, entries: float, heights: Indices) -> "Counts":
        short = heights[heights <= SHORT_COLUMN]
        return cls(len(heights), edges, entries, float(short.sum()), float((short * short).sum() / 2))

    @classmethod
    def guessed(cls, rows: int, nonzeros: int, entries: float) -> "Counts":
        """Before a form is chosen."""
        return cls(rows, 2 * nonzeros, entries, USUAL_HEIGHT * rows, USUAL_HEIGHT**2 / 2 * rows)


def is_lean(nonzeros: int, pairs: float) -> bool:
    return nonzeros >= LEAN_NONZEROS and pairs <= LEAN_PAIRS * nonzeros


def system_bytes(shape: tuple[int, int], nonzeros: int, pairs: float, counts: Counts) -> float:
    matrix = NONZERO * nonzeros + COLUMN * shape[1] + NODE * counts.nodes + EDGE * counts.edges
    if not is_lean(nonzeros, pairs):
        matrix += COPIED_NONZERO * nonzeros + COPIED_LINE * sum(shape) + COPIED_EDGE * counts.edges
    short = SHORT_ENTRY * counts.short_entries + SHORT_PRODUCT * counts.short_products
    return matrix + short + BYTES_PER_ENTRY * counts.entries
