"""Entering sparselp in linopy's tables of solvers, for which linopy has no public call."""

import functools
from typing import Any

import linopy
from linopy import solvers

from sparselp.interfaces.linopy.solver import NAME, SparseLP


def register() -> None:
    """linopy finds a solver's name in an enumeration, and its class in `solvers` under the member's name."""
    if NAME in solvers._SOLVER_PROBE_ORDER:
        return
    _add_member(solvers.SolverName, SparseLP.__name__, NAME)
    setattr(solvers, SparseLP.__name__, SparseLP)
    solvers._SOLVER_PROBE_ORDER += (NAME,)  # last, since the first one installed is linopy's default
    solvers.available_solvers.refresh()
    solvers.licensed_solvers.refresh()
    _offer_conflicts()


def _add_member(enumeration: Any, name: str, value: str) -> None:
    """In place, so that the members which a program has imported already stay valid."""
    member = object.__new__(enumeration)
    member._name_, member._value_ = name, value
    setattr(enumeration, name, member)
    enumeration._member_names_.append(name)
    enumeration._member_map_[name] = enumeration._value2member_map_[value] = member


def _offer_conflicts() -> None:
    """`compute_infeasibilities`, on which `format_infeasibilities` rests, asks only linopy's own solvers."""
    theirs = linopy.Model.compute_infeasibilities

    @functools.wraps(theirs)
    def compute_infeasibilities(model: linopy.Model) -> list[int]:
        return model.solver.conflict() if isinstance(model.solver, SparseLP) else theirs(model)

    linopy.Model.compute_infeasibilities = compute_infeasibilities
