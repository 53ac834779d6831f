"""Settings for running a method's own class on an LP as it is given, to count or to watch its steps."""

from sparselp.engines.contract import Settings
from sparselp.methods import load
from sparselp.options import resolve
from sparselp.prepare.scaling import Scaling
from sparselp.result import Point
from sparselp.verify.residuals import residuals


def settings(method, lp, tolerance=1e-10, start=None, **options):
    return Settings(
        tolerance,
        resolve(method, load(method).PARAMETERS, options),
        lambda x, y: residuals(lp, x, y).within(tolerance),
        Scaling.identity(lp),
        start=None if start is None else Point(start),
    )
