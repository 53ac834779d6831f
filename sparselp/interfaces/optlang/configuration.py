"""optlang's settings, as those of `sparselp.solve`."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from optlang import interface

from sparselp.core.errors import InputError
from sparselp.core.options import Options
from sparselp.core.tolerances import ACCEPT
from sparselp.interfaces._common import nested


class Configuration(interface.MathematicalProgrammingConfiguration):
    """`settings` holds any other keyword arguments of `sparselp.solve`, and the method's own options.

    A `verbosity` of 1 or 2 logs the warnings, and 3 prints the whole log.
    """

    def __init__(
        self,
        problem: Any = None,
        presolve: bool | str = "auto",
        verbosity: int = 0,
        timeout: float | None = None,
        tolerances: Mapping[str, float] | None = None,
        settings: Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__(problem)
        self.presolve, self.verbosity, self.timeout = presolve, verbosity, timeout
        self.settings = settings or {}
        self._set_feasibility((tolerances or {}).get("feasibility", ACCEPT.absolute))

    # These are properties because optlang copies just the properties from one solver to another.

    @property
    def presolve(self) -> bool | str:
        return self._presolve

    @presolve.setter
    def presolve(self, value: bool | str) -> None:
        if value not in (True, False, "auto"):
            raise InputError(f"presolve must be True, False or 'auto', not {value!r}")
        self._presolve = value

    @property
    def verbosity(self) -> int:
        return self._verbosity

    @verbosity.setter
    def verbosity(self, value: int) -> None:
        if value not in (0, 1, 2, 3):
            raise InputError(f"verbosity must be 0, 1, 2 or 3, not {value!r}")
        self._verbosity = value

    @property
    def timeout(self) -> float | None:
        return self._timeout

    @timeout.setter
    def timeout(self, value: float | None) -> None:
        self._timeout = Options(time_limit=value).time_limit

    @property
    def settings(self) -> dict[str, Any]:
        return self._settings

    @settings.setter
    def settings(self, value: Mapping[str, Any]) -> None:
        self._settings = dict(value)

    def arguments(self) -> dict[str, Any]:
        """Those of `solve`."""
        given: dict[str, Any] = {"presolve": bool(self.presolve), "time_limit": self.timeout}
        if self._feasibility != ACCEPT.absolute:
            given["feasibility_tolerance"] = self._feasibility
        return nested(given | self.settings)

    def __getstate__(self) -> dict[str, Any]:
        state = {name: getattr(self, name) for name in ("presolve", "verbosity", "timeout", "settings")}
        return state | {"tolerances": self.tolerances.to_dict()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Configuration.__init__(self, **state)

    def _tolerance_functions(self) -> dict[str, Any]:
        return {"feasibility": (partial(getattr, self, "_feasibility"), self._set_feasibility)}

    def _set_feasibility(self, value: float) -> None:
        self._feasibility = Options(feasibility_tolerance=value).feasibility_tolerance
