"""Stand-ins for parts of the solver."""

from sparselp.driver import dispatch, from_start
from sparselp.methods import psda


def replace_psda(monkeypatch, run):
    """Let `run(lp, monitor, settings)` give psda's outcome."""
    monkeypatch.delattr(psda, "steps")
    monkeypatch.setattr(psda, "run", run)


def impose_plan(monkeypatch, *entries):
    """Let `auto` run these entries on any LP. tests/driver/test_plan.py has the plans that it would make."""

    def plan(lp, start, memory, with_simplex):
        return [entry for entry in entries if with_simplex or not entry.is_serial]

    monkeypatch.setattr(dispatch, "plan", plan)
    monkeypatch.setattr(from_start, "head_start", lambda *_: 0)
