"""A model survives verdicts, limits and Ctrl-C, and holds on to no memory."""

import gc
import signal
import threading

import numpy as np
import pytest

from sparselp import LinearProgram
from sparselp.core.result import Point
from sparselp.editable.lines import Lines
from sparselp.simplex import own
from sparselp.verify.check import check
from tests.editable.cover import LP, assert_optimal, moved


@pytest.mark.parametrize(
    ("status", "edit", "undo"),
    [
        ("infeasible", lambda m: m.add_rows(np.ones(1200), None, 1), lambda m: m.remove_rows(300)),
        ("infeasible", lambda m: m.set_row_bounds(0, None, -1), lambda m: m.update(LP)),
        ("infeasible", lambda m: m.set_bounds(0, 2, 1), lambda m: m.set_bounds(0, 0, None)),
        ("unbounded", lambda m: m.set_cost(0, -1), lambda m: m.set_cost(0, LP.c[0])),
        ("unbounded", lambda m: m.set_sense("maximize"), lambda m: m.set_sense("minimize")),
    ],
)
def test_a_verdict_is_proved_and_can_be_undone(model, status, edit, undo):
    before = model.solve().objective
    edit(model)
    result = model.solve()
    assert result.status == status
    assert check(
        model.to_lp(), status, None if result.x is None else Point(result.x), result.certificate
    ).proved
    undo(model)
    assert model.solve().objective == pytest.approx(before, rel=1e-12)


def test_a_stop_leaves_the_model_usable(edited):
    assert edited.solve(time_limit=0).status == "time_limit"
    (stop := threading.Event()).set()
    assert edited.solve(stop=stop).status == "interrupted"
    assert edited.solve("psda", callback=lambda _: True).status == "interrupted"
    result = edited.solve()
    assert_optimal(edited, result)
    assert result.method == "primal-simplex"


@pytest.mark.parametrize("presses", [1, 2])
def test_ctrl_c_in_a_solve_leaves_the_model_usable(edited, usual_ctrl_c, monkeypatch, presses):
    steps = own.steps

    def pressing(*arguments):
        for _ in range(presses):
            signal.raise_signal(signal.SIGINT)
        return steps(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(own, "steps", pressing)
        try:
            ending = edited.solve().status
        except KeyboardInterrupt:
            ending = "raised"
    assert ending == ("interrupted" if presses == 1 else "raised")
    assert_optimal(edited, edited.solve())


@pytest.mark.parametrize("step", ["add", "keep", "changes"])
def test_ctrl_c_in_an_edit_leaves_the_model_whole(model, usual_ctrl_c, monkeypatch, step):
    original = getattr(Lines, step)

    def pressing(*arguments, **keywords):
        monkeypatch.undo()
        signal.raise_signal(signal.SIGINT)
        return original(*arguments, **keywords)

    monkeypatch.setattr(Lines, step, pressing)
    with pytest.raises(KeyboardInterrupt):
        model.add_rows({0: 1}, 7)
        model.remove_rows(0)
        model.solve()
    assert model.solve().x[0] == pytest.approx(7)
    assert model.to_lp().shape == model.shape


@pytest.mark.parametrize("method", ["psda", "auto"])
def test_a_solve_leaves_no_copy_of_the_model_to_the_cycle_collector(model, method):
    """It counts objects and not bytes, so a loop of solves would pile up many large LPs before it ran."""

    def alive():
        return sum(isinstance(thing, LinearProgram) for thing in gc.get_objects())

    gc.collect()
    gc.disable()
    try:
        before = alive()
        for seed in range(3):
            model.update(moved(0.1, seed))
            model.solve(method)
        assert alive() <= before
    finally:
        gc.enable()
