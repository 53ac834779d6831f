"""Settings for running a method's own class on an LP as it is given, to count or to watch its steps."""

from sparselp.core.method import Settings
from sparselp.core.options import resolve
from sparselp.core.residuals import residuals
from sparselp.core.result import Point
from sparselp.core.scaling import Scaling
from sparselp.methods import load


def settings(method, lp, tolerance=1e-10, start=None, **options):
    return Settings(
        tolerance,
        resolve(method, load(method).PARAMETERS, options),
        lambda x, y: residuals(lp, x, y).within(tolerance),
        Scaling.identity(lp),
        start=None if start is None else Point(start),
    )
