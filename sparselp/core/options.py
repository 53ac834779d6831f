"""Settings, checked once. This module imports no numerical library."""

import math
import numbers
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from sparselp.core.errors import InputError

# Each method lives in sparselp.methods under its name, with "_" for "-".
METHODS = (
    "psda",
    "npaa",
    "psda-classic",
    "npaa-path",
    "psda-projection",
    "isometric",
    "rebound",
    "cone",
    "pdhg",
)
AUTO = "auto"  # whatever driver/plan.py chooses
CONCURRENT = "concurrent"  # psda and HiGHS's dual simplex, side by side on any LP
DUAL_SIMPLEX, PRIMAL_SIMPLEX, HIGHS_SIMPLEX = SIMPLEX = "dual-simplex", "primal-simplex", "highs-simplex"
CHOICES = (AUTO, *METHODS, CONCURRENT, *SIMPLEX)  # of `solve`; the first is the default

_RANGES = (
    ("tolerance", numbers.Real, 1e-15, 0.5),
    ("feasibility_tolerance", numbers.Real, 1e-12, 1e-2),
    ("time_limit", numbers.Real, 0, math.inf),
    ("iteration_limit", numbers.Integral, 0, math.inf),
    ("pivot_limit", numbers.Integral, 0, math.inf),
    ("cutoff", numbers.Real, -math.inf, math.inf),
    ("memory_limit", numbers.Real, 1, math.inf),
    ("threads", numbers.Integral, 0, 1024),
)


@dataclass(frozen=True)
class Options:
    """The keyword arguments of `solve`."""

    method: str = AUTO
    crossover: bool = True
    presolve: bool = True
    exact: bool = False
    tolerance: float | None = None  # relative residuals and gap at which the method stops; None: its default
    time_limit: float | None = None  # seconds
    iteration_limit: int | None = None  # outer iterations of the method
    threads: int | None = None  # None, which 0 becomes: every core that the process may use
    options: Mapping[str, Any] = field(default_factory=dict)  # the method's own; see Parameter
    ranging: bool = False
    memory_limit: float | None = None  # bytes; None: a share of the machine's
    checkpoint: str | os.PathLike[str] | None = None  # a file that is saved as the solve goes, and resumed
    feasibility_tolerance: float | None = None  # by which a row or a bound may be missed, in the user's units
    cutoff: float | None = None  # the solve ends once its bound is no better than this, in the user's sense
    pivot_limit: int | None = None  # of the simplex method

    def __post_init__(self) -> None:
        if self.method not in CHOICES:
            raise InputError(f"unknown method {self.method!r}; choose from {', '.join(CHOICES)}")
        for name in "crossover", "presolve", "exact", "ranging":
            if type(value := getattr(self, name)) is not bool:
                object.__setattr__(self, name, _switch(name, value))
        for name, kind, low, high in _RANGES:
            if (value := getattr(self, name)) is not None:
                _require(name, value, kind, low, high)
        if self.threads == 0:
            object.__setattr__(self, "threads", None)
        if self.checkpoint is not None and not (
            self.checkpoint and isinstance(self.checkpoint, str | os.PathLike)
        ):
            raise InputError(f"checkpoint must be the path of a file, not {self.checkpoint!r}")
        if not isinstance(self.options, Mapping):
            raise InputError(f"options must map names to values, not be {self.options!r}")
        if self.exact and not self.crossover:
            raise InputError("an exact proof starts from a basis, so it needs crossover")
        if self.ranging and not self.crossover:
            raise InputError("ranging is that of a basis, so it needs crossover")
        if self.method == CONCURRENT and not self.crossover:
            raise InputError("the concurrent method races to a vertex, so it needs crossover")
        if self.pivot_limit is not None and self.method not in (AUTO, *SIMPLEX):
            raise InputError(f"pivot_limit is for a simplex method; {self.method} takes iteration_limit")
        if self.checkpoint is not None and (self.is_simplex_only or self.own_method not in ("psda", "pdhg")):
            who = self.method if self.pivot_limit is None else "simplex, which pivot_limit asks for,"
            raise InputError(f"{who} cannot save a checkpoint; only psda and pdhg can")
        if self.options and self.method in SIMPLEX:
            raise InputError(f"{self.method} has no option {next(iter(self.options))!r}; its options: none")

    @property
    def own_method(self) -> str:
        """The one of METHODS that runs, or that would take over from simplex."""
        return self.method if self.method in METHODS else "psda"

    @property
    def is_simplex_only(self) -> bool:
        return self.method in SIMPLEX or self.pivot_limit is not None

    @property
    def most_pivots(self) -> int | None:
        """The iterations of a simplex method that is asked for by name are its pivots."""
        if self.iteration_limit is None or self.method not in SIMPLEX:
            return self.pivot_limit
        return (
            self.iteration_limit if self.pivot_limit is None else min(self.iteration_limit, self.pivot_limit)
        )


def _require(name: str, value: Any, kind: type, low: float, high: float) -> None:
    plain = type(value) is int or (type(value) is float and kind is numbers.Real)  # an abstract class is slow
    if (plain or (isinstance(value, kind) and not isinstance(value, bool))) and low <= value <= high:  # type: ignore[operator]
        return
    what = "a whole number" if kind is numbers.Integral else "a number"
    span = f" from {low:g} to {high:g}" if high < math.inf else f" of at least {low:g}" * (low > -math.inf)
    raise InputError(f"{name} must be {what}{span}, not {value!r}")


def _switch(name: str, value: Any) -> bool:
    """Modelling tools and configuration files pass their settings as text. None is off."""
    if (truth := False if value is None else _TRUTH.get(str(value).strip().lower())) is None:
        raise InputError(f"{name} must be True or False (or on, off, yes, no, 1, 0), not {value!r}")
    return truth


_TRUTH = {
    "true": True,
    "on": True,
    "yes": True,
    "1": True,
    "false": False,
    "off": False,
    "no": False,
    "0": False,
}


@dataclass(frozen=True)
class Parameter:
    """One option of one method: `options={"mu": 0.75}` in Python, `--option mu=0.75` on the command line.

    Its type is that of the default; a default of None is a number that the method chooses itself.
    """

    name: str
    default: bool | int | float | str | None
    meaning: str
    low: float = -math.inf
    high: float = math.inf
    ends: str = "[]"  # "(" and ")" exclude an end of the range
    choices: tuple[str, ...] = ()

    def describe(self) -> str:
        if isinstance(self.default, bool):
            return "on or off"
        if self.choices:
            return " or ".join(self.choices)
        kind = "a whole number" if isinstance(self.default, int) else "a number"
        right = ")" if self.high == math.inf else self.ends[1]
        return f"{kind} in {self.ends[0]}{self.low:g}, {self.high:g}{right}"

    def parse(self, given: Any) -> bool | int | float | str | None:
        if given is None:
            return self.default
        text = str(given).strip().lower()
        if isinstance(self.default, bool):
            if text in _TRUTH:
                return _TRUTH[text]
        elif self.choices:
            if text in self.choices:
                return text
        elif (value := self._number(text)) is not None:
            return value
        raise InputError(f"option {self.name} must be {self.describe()}, not {given!r}")

    def _number(self, text: str) -> float | None:
        try:
            value = float(text)
        except ValueError:
            return None
        above = value > self.low if self.ends[0] == "(" else value >= self.low
        below = value < self.high if self.ends[1] == ")" else value <= self.high
        if not (above and below and math.isfinite(value)):
            return None
        if isinstance(self.default, int):
            return int(value) if value.is_integer() else None
        return value


def resolve(method: str, parameters: Sequence[Parameter], given: Mapping[str, Any]) -> dict[str, Any]:
    """Every parameter of a method, with the user's values in place of the defaults."""
    names = {p.name for p in parameters}
    for name in given:
        if name not in names:
            valid = "; ".join(f"{p.name} ({p.describe()})" for p in parameters) or "none"
            raise InputError(f"{method} has no option {name!r}; its options: {valid}")
    return {p.name: p.parse(given.get(p.name)) for p in parameters}
