"""Other solvers' solution files, told apart by how they open. docs/reference/files.md lists them.

Lists of names and values, as SCIP, PaPILO and Gurobi write them, are read in solution.py.
"""

from __future__ import annotations

import re

from sparselp.io.foreign import coin, cplex, glpk, gurobi
from sparselp.io.listing import Reader
from sparselp.io.source import Input

READERS: dict[bytes, Reader] = {
    rb"[A-Z][^\n]* - objective value +\S+[ \t]*(\n|\Z)": coin.read_listing,
    rb"name,solution\n": coin.read_csv,
    rb"(c( .*)?\n\s*)*+s (bas|ipt|mip) [0-9]+ [0-9]+ ": glpk.read_plain,
    rb"Problem:.*\n\s*Rows: +[0-9]+": glpk.read_report,
    rb"(<\?xml[^>]*>\s*)?<CPLEXSolutions?\b": cplex.read_xml,
    rb'(?s)\{.*?"SolutionInfo"\s*:': gurobi.read_json,
}


def foreign_reader(file: Input) -> Reader | None:
    head = file.head().lstrip()
    return next((reader for opening, reader in READERS.items() if re.match(opening, head)), None)
