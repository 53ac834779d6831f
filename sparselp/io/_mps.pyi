from typing import TypedDict, type_check_only

class ParseError(Exception): ...

@type_check_only
class Parsed(TypedDict):
    name: bytearray
    row_names: bytearray
    column_names: bytearray
    rows: bytearray
    columns: bytearray
    indices: bytearray
    values: bytearray
    decimals: bytearray
    objective: int
    sense: int
    maximize_comment: bool
    warnings: list[tuple[int, bytes]]

class Parser:
    def __init__(self, exact: bool, seed: int) -> None: ...
    def feed(self, lines: bytes) -> None: ...
    def finish(self) -> Parsed: ...
