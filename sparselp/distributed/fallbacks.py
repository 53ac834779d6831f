"""What rank 0 can prove alone from a part that fits it, by the route of a solve on one machine."""

from dataclasses import replace

import numpy as np

from sparselp.core.model import LinearProgram, Vector, derive
from sparselp.core.monitor import Monitor
from sparselp.core.options import Options
from sparselp.distributed.part import Part, Root
from sparselp.driver.answer import VERDICTS, Answer
from sparselp.driver.job import Job
from sparselp.driver.route import optimise
from sparselp.driver.warm import WarmState
from sparselp.presolve.sanitise import sanitise
from sparselp.presolve.working_set import Choice

NOISE = 1e-9  # of a rough ray's largest entry


def certificate_on_support(root: Root, status: str, ray: Vector) -> Vector | None:
    """A certificate from the lines on which a rough one is not zero.

    The part has every entry of those lines, so its check makes the very sums that a check on the whole
    would. Raises FactorTooLarge.
    """
    model, lp = root.model, root.model.own
    n, is_used = lp.shape[1], np.abs(ray) > NOISE
    if status == "infeasible":
        choice = Choice(is_used, model.column_sums(is_used.astype(float), with_costs=False).size > 0)
    else:
        choice = Choice(model.ranks.whole(model.row_sums(is_used.astype(float)).size > 0), is_used)
    part = Part(root, choice, np.zeros(n))
    root.monitor.log("rank 0 seeks a certificate on {:,} rows and {:,} columns".format(*part.split.shape))
    without_costs = derive(part.lp, c=np.zeros(len(part.lp.c)))
    found = _solved(root, without_costs if status == "infeasible" else _cone(part.lp), Options())
    return part.extend_certificate(status, found.certificate) if found.status == status else None


def solve_whole(root: Root, options: Options, reason: str) -> Answer:
    """The last resort. Raises FactorTooLarge."""
    m, n = root.model.own.shape
    part = Part(root, Choice(np.ones(m, bool), np.ones(n, bool)), np.zeros(n))
    fallback = f"{reason}, so rank 0 solved the whole model"
    root.monitor.log(fallback)
    plain = Options(crossover=options.crossover, tolerance=options.tolerance)
    found = _solved(root, part.lp, plain)
    return replace(
        found,
        point=part.extend(found.point) if root.model.ranks.any(found.point) else None,
        certificate=part.extend_certificate(found.status, found.certificate)
        if found.status in VERDICTS
        else None,
        finder=found.finder or plain.own_method,
        fallback="; ".join(filter(None, (fallback, found.fallback))),
    )


def _solved(root: Root, lp: LinearProgram, options: Options) -> Answer:
    """A checked answer, whose vectors only rank 0 has."""
    answers: list[Answer] = []

    def work(monitor: Monitor) -> Answer:
        with monitor.aside(None):
            answers.append(found := optimise(Job(sanitise(lp, monitor), options, monitor), WarmState()))
        monitor.warnings.clear()  # they would name the lines of the part
        root.monitor.adopt(monitor)
        return Answer(found.status, fallback=found.fallback, finder=found.finder)

    with root.monitor.phase("fallback"):
        answer = root.run(work)
    return replace(answer, point=answers[0].point, certificate=answers[0].certificate) if answers else answer


def _cone(lp: LinearProgram) -> LinearProgram:
    """Its points are the directions that leave no bound of `lp`."""
    names = "row_lower", "row_upper", "lower", "upper"
    return derive(lp, **{name: np.where(np.isinf(ends := getattr(lp, name)), ends, 0.0) for name in names})
