"""The factored face and phase 1, against dense linear algebra."""

import numpy as np
import pytest

from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.residuals import residuals
from sparselp.methods.common.active import Face
from sparselp.methods.common.active.phase_one import on_bounds, restore
from sparselp.verify.certificates import infeasibility_ray


def normals(lp):
    return np.vstack([np.eye(lp.shape[1]), lp.A.toarray()])


@pytest.mark.parametrize(("m", "n", "density"), [(12, 20, 0.2), (40, 15, 0.3), (45, 50, 0.9)])
def test_projections_stay_exact_as_constraints_come_and_go(m, n, density):
    random = np.random.default_rng(m)
    lp = LinearProgram(np.zeros(n), random.integers(-3, 4, (m, n)) * (random.random((m, n)) < density))
    face, N = Face(lp), normals(lp)
    for change in range(600):
        k, held = int(random.integers(n + m)), face.side != 0
        if held[k]:
            face.drop(k)
        else:
            independent = np.linalg.matrix_rank(np.vstack([N[held], N[k]])) > held.sum()
            assert face.add(k, 1) == independent
        if change % 10 == 0:
            v, target, held = random.normal(size=n), random.normal(size=n + m), face.side != 0
            d, weights = face.project(v, target)
            assert d == pytest.approx(v + np.linalg.pinv(N[held]) @ (target - N @ v)[held], abs=1e-8)
            assert d + face.combine(weights) == pytest.approx(v, abs=1e-8)
            assert not weights[~held].any()
    assert face.size == np.count_nonzero(face.side)
    assert face.factorizations < 60  # the factor is updated, not made afresh


def test_an_ill_conditioned_face_is_solved_to_its_condition_and_not_its_square():
    n = 6
    hilbert = 1 / (1 + np.add.outer(np.arange(n), np.arange(n)))  # condition number 1.5e7
    face = Face(LinearProgram(np.zeros(n), hilbert))
    face.hold([0] * n + [1] * n)
    assert face.project(np.zeros(n), face.values(np.ones(n)))[0] == pytest.approx(np.ones(n), abs=1e-8)


def test_holding_a_dependent_set_leaves_a_row_out():
    face = Face(LinearProgram([0, 0, 0], [[1, 1, 0], [0, 1, 1], [1, 2, 1], [0, 0, 0]]))
    face.hold([0, 0, 0, 1, 1, 1, 1])
    assert face.size == 2
    assert face.project(np.array([3.0, 0, 0]))[0] == pytest.approx([1, -1, 1])


def test_the_ratio_test_prefers_a_square_meeting_within_its_slack():
    face = Face(LinearProgram([0, 0], [[1e-3, 1]], row_upper=1e-3, upper=[1 + 1e-7, None]))
    values, rates = face.values(np.zeros(2)), face.values(np.array([1.0, 0]))
    assert face.ratio(values, rates) == (1, 2, 1)
    assert face.ratio(values, rates, 1e-9) == (1 + 1e-7, 0, 1)
    assert face.ratio(values, 0 * rates) == (np.inf, -1, 0)


def test_wrong_sizes_are_refused():
    face = Face(LinearProgram([0, 0], [[1, 1]]))
    with pytest.raises(IndexError):
        face.add(3, 1)
    with pytest.raises(ValueError, match="one entry for each"):
        face.combine(np.ones(2))


@pytest.mark.parametrize("seed", range(10))
def test_phase_one_finds_the_nearest_feasible_point(seed):
    random = np.random.default_rng(seed)
    A = random.integers(-2, 3, (12, 9)).astype(float)
    A[0] = A[1] + A[2]
    b = A @ random.integers(0, 3, 9)
    lp = LinearProgram(np.zeros(9), A, b - (np.arange(12) > 3), b, 0, 3)
    face, start = Face(lp), 10 * random.normal(size=9)
    outcome = restore(on_bounds(face, start), Monitor().stopped)
    assert outcome.status == "converged"
    assert residuals(lp, outcome.x).primal < 1e-10
    left, weights = face.project(start - outcome.x)
    assert abs(left).max() < 1e-9
    assert (face.side * weights)[face.lower < face.upper].min() > -1e-9


def test_phase_one_proves_that_there_is_no_point():
    lp = LinearProgram([0, 0], [[1, 1], [1, -1]], [3, 0], [None, 0], upper=[1, 5])
    outcome = restore(on_bounds(Face(lp)), Monitor().stopped)
    assert outcome.status == "infeasible"
    assert infeasibility_ray(lp, outcome.ray) is not None
