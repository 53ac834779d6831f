from typing import TypedDict, type_check_only

from sparselp.io.listing import Tally

class ParseError(Exception): ...

@type_check_only
class Parsed(TypedDict):
    row_names: bytearray
    column_names: bytearray
    rows: memoryview
    columns: memoryview
    indices: memoryview
    values: memoryview
    decimals: bytearray
    warnings: list[tuple[int, bytes]]

@type_check_only
class ParsedMps(Parsed):
    name: bytearray
    objective: int
    sense: int
    maximize_comment: bool

@type_check_only
class ParsedLp(Parsed):
    objective_name: bytearray
    notes: bytearray
    offset: float
    maximize: bool

class Parser:
    def __init__(self, exact: bool, seed: int, most_entries: int) -> None: ...
    def feed(self, lines: bytes) -> None: ...
    def counts(self) -> tuple[int, int, int, int, int]:
        """The rows, columns and nonzeros so far, then the bytes of names and of decimals."""

class MpsParser(Parser):
    def finish(self) -> ParsedMps: ...

class LpParser(Parser):
    def finish(self) -> ParsedLp: ...

def take_values(tally: Tally, text: bytes, offset: int, most: int) -> tuple[int, int]:
    """Put up to `most` lines "name value" into the tally, and give their number and the offset after them.

    It stops before any other line, an unknown name or a repeat: those are for the caller to explain.
    """
