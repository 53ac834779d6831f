"""Running a method on a minimisation exactly as it is given, as the papers' experiments require."""

from functools import partial

from sparselp.core.method import Settings
from sparselp.core.monitor import Monitor
from sparselp.core.options import resolve
from sparselp.core.residuals import residuals
from sparselp.core.result import Point
from sparselp.core.scaling import Scaling
from sparselp.methods import load
from sparselp.verify.certificates import certificate_near


def settings(method, lp, tolerance=1e-10, start=None, iteration_limit=None, **options):
    return Settings(
        tolerance,
        resolve(method, load(method).PARAMETERS, options),
        lambda x, y: residuals(lp, x, y).within(tolerance),
        Scaling.identity(lp),
        iteration_limit=iteration_limit,
        start=None if start is None else Point(start),
        certificate=partial(certificate_near, lp),
    )


def run_unprepared(method, lp, monitor=None, *, tolerance=1e-8, **options):
    return load(method).run(lp, monitor or Monitor(), settings(method, lp, tolerance, **options))
