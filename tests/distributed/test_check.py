"""The distributed check agrees with that of one machine, and never proves more."""

import numpy as np
import pytest

import sparselp
from sparselp import LinearProgram
from sparselp.core.result import Point
from sparselp.verify.check import check, measures
from tests import problems
from tests.distributed import calls

NOISES = 0.0, 1e-16, 1e-12, 1e-7, 1e-2


@pytest.fixture(scope="module")
def solved():
    lps = [problems.degenerate(seed, 12) for seed in range(24)]
    lps += [problems.rescaled(lp, seed)[0] for seed, lp in enumerate(lps)]
    return [(lp, sparselp.solve(lp, threads=1)) for lp in lps]


def disturbed(vector, noise):
    return vector + noise * np.random.default_rng(0).normal(size=len(vector)) * (vector != 0)


def test_measures(on_ranks, solved):
    optima = [(lp, result) for lp, result in solved if result.status == "optimal"][::2]
    cases = [(lp, disturbed(r.x, e), disturbed(r.row_duals, e)) for lp, r in optima for e in NOISES]
    # These terms cancel across ranks, and leave a miss of 1.
    cases.append((LinearProgram([1, 0, -1], [[1, 1, -1]], 0, 0), np.array([1e17, 1, 1e17]), np.ones(1)))
    cases.append((LinearProgram([1, 1], [[1, 1]], 1), np.array([1, np.nan]), np.ones(1)))
    passed = set()
    for (lp, x, y), found in zip(cases, on_ranks(3, calls.measured, cases)[0], strict=True):
        alone = measures(lp, Point(x, y))
        for name in "residuals", "violations", "objective", "primal_excess", "dual_excess":
            expected = pytest.approx(getattr(alone, name), rel=1e-6, abs=1e-14, nan_ok=True)
            assert getattr(found, name) == expected, name
        assert found.is_doubtful == bool(alone.doubtful_rows) or np.isnan(x).any()
        passed.add(alone.excess <= 1)
    assert passed == {True, False}


def test_certificates(on_ranks, solved):
    verdicts = [(lp, result) for lp, result in solved if result.certificate is not None]
    cases = [(lp, r, disturbed(r.certificate, e)) for lp, r in verdicts for e in NOISES]
    cases += [(lp, r, -r.certificate) for lp, r in verdicts]
    found = on_ranks(3, calls.judged, [(lp, r.status, vector) for lp, r, vector in cases])[0]
    alone = [check(lp, r.status, None if r.x is None else Point(r.x), v).proved for lp, r, v in cases]
    assert not any(ours and not theirs for ours, theirs in zip(found, alone, strict=True))
    assert 0.7 * sum(alone) <= sum(found) < len(cases)
    assert {r.status for (_, r, _), ours in zip(cases, found, strict=True) if ours} == {
        "infeasible",
        "unbounded",
    }
