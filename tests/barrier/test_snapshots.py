"""A run that resumes from a snapshot goes on as the first would have."""

import gc
import weakref

import numpy as np
import pytest

from sparselp.barrier import routine
from sparselp.core.monitor import Monitor
from sparselp.methods import psda
from tests.barrier.runs import equations, random_equations, run_psda, settings_for
from tests.barrier.test_sifting import quantile_regression, transport

LPS = {
    "whole": lambda: random_equations(300),
    "wide": lambda: equations(*transport(np.random.default_rng(0))),
    "tall": lambda: equations(*quantile_regression(np.random.default_rng(0))),
}


def copied(snapshot):
    return {name: array.copy() for name, array in snapshot().items()}


@pytest.mark.parametrize("name", LPS)
def test_a_resumed_run_loses_no_step(name):
    lp, saved = LPS[name](), []
    first, monitor = run_psda(lp, save=lambda snapshot: saved.append(copied(snapshot)))
    for slides in 1, len(saved) - 2:
        later = []
        second, own = run_psda(lp, resume=saved[slides - 1], save=later.append)
        assert second.status == "converged" and len(later) == len(saved) - slides
        assert own.iterations.factorizations < monitor.iterations.factorizations
        assert second.x == pytest.approx(first.x, abs=1e-6)
    assert saved[-1]["x"] == pytest.approx(first.x) and saved[-1]["y"] == pytest.approx(first.y)


def test_a_run_that_is_stopped_within_a_step_can_be_resumed():
    lp, offers, whole, stopped = random_equations(900), [], Monitor(), Monitor()
    psda.run(lp, whole, settings_for(lp))
    stopped.limit_work(0.7 * whole.work)
    assert psda.run(lp, stopped, settings_for(lp, save=offers.append)).status == "interrupted"
    outcome, rest = run_psda(lp, resume=offers[-1]())
    assert outcome.status == "converged" and rest.work < 0.7 * whole.work


def test_the_last_offer_does_not_hold_the_factor(monkeypatch):
    offers, iterates, begin = [None], [], routine.Iterate.begin
    monkeypatch.setattr(
        routine.Iterate, "begin", lambda self, start: (iterates.append(weakref.ref(self)), begin(self, start))
    )
    gc.disable()
    try:
        run_psda(random_equations(100), save=lambda snapshot: offers.__setitem__(0, snapshot))
        assert iterates[0]() is None and "x" in offers[0]()
    finally:
        gc.enable()
