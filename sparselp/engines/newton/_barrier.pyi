from sparselp.engines.newton.form import SortedForm
from sparselp.linalg._native import System
from sparselp.model import Vector

class Barrier:
    lengths: tuple[float, float]
    def __init__(
        self,
        system: System,
        form: SortedForm,
        x: Vector,
        y: Vector,
        s: Vector,
        z: Vector,
        pi: Vector,
        centre: Vector,
    ) -> None: ...
    def measure(self) -> tuple[float, ...]: ...
    def step(
        self, delta: float, rho: float, least_curvature: float, least_mu: float, correctors: int
    ) -> bool: ...
