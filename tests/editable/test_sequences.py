"""Random edits, made to a Model and to plain dense arrays: the two agree after each."""

import numpy as np
import pytest
import scipy.sparse as sp

import sparselp
from sparselp import Model
from sparselp.verify.certificates import proves_infeasible


class Twin:
    """Each method makes one edit to `model` and to the arrays. Most leave the point of ones feasible."""

    def __init__(self, seed):
        self.rng, self.model, self.maximize = np.random.default_rng(seed), Model(), False
        self.A, self.rows, self.columns = np.zeros((0, 0)), np.zeros((2, 0)), np.zeros((3, 0))

    def lp(self):
        return sparselp.LinearProgram(
            self.columns[2], self.A, *self.rows, *self.columns[:2], maximize=self.maximize
        )

    def numbers(self, *shape):
        return self.rng.integers(-4, 5, shape) * (self.rng.random(shape) < 0.7) * 1.0

    def ends(self, centres, open_share):
        widths = self.rng.integers(0, 9, (2, len(centres))) * 1.0
        widths[self.rng.random(widths.shape) < open_share] = np.inf
        return centres + widths * [[-1], [1]]

    def some(self, axis):
        """Indices, and the same lines as the model is given them."""
        indices = self.rng.permutation(self.A.shape[axis])[: self.rng.integers(1, 4)]
        names = self.model.column_names if axis else self.model.row_names
        return indices, [names[k] for k in indices] if self.rng.random() < 0.5 else indices

    def stored(self, block):
        return (np.array, sp.csr_array, sp.csc_array, sp.coo_array)[self.rng.integers(4)](block)

    def set_cost(self):
        j, given = self.some(1)
        self.columns[2, j] = self.numbers(len(j))
        self.model.set_cost(given, self.columns[2, j])

    def set_bounds(self):
        j, given = self.some(1)
        self.columns[:2, j] = self.ends(np.ones(len(j)), 0.3)
        self.model.set_bounds(given, *self.columns[:2, j])

    def set_row_bounds(self):
        i, given = self.some(0)
        self.rows[:, i] = self.ends(self.A[i].sum(1) + self.rng.choice([0, 0, 0, 30]), 0.3)
        self.model.set_row_bounds(given, *self.rows[:, i])

    def set_coefficients(self):
        if self.A.size:
            count = self.rng.choice([1, 3, 200])
            i, j = (self.rng.integers(size, size=count) for size in self.A.shape)
            self.A[i, j] = values = self.numbers(count)
            self.model.set_coefficients(i, j, values)

    def set_sense(self):
        self.maximize = not self.maximize
        self.model.set_sense(maximize=self.maximize)

    def add_rows(self):
        block = self.numbers(self.rng.integers(1, 4), self.A.shape[1])
        ends = self.ends(block.sum(1), 0.3)
        self.A, self.rows = np.vstack([self.A, block]), np.hstack([self.rows, ends])
        self.model.add_rows(self.stored(block), *ends)

    def add_columns(self):
        block = self.numbers(len(self.A), k := self.rng.integers(1, 5))
        new = np.vstack([self.ends(self.rng.integers(2, size=k), 0.3), self.numbers(k)])
        self.A, self.columns = np.hstack([self.A, block]), np.hstack([self.columns, new])
        self.model.add_columns(new[2], self.stored(block), *new[:2])

    def remove_rows(self):
        i, given = self.some(0)
        self.A, self.rows = np.delete(self.A, i, 0), np.delete(self.rows, i, 1)
        self.model.remove_rows(given)

    def remove_columns(self):
        j, given = self.some(1)
        self.A, self.columns = np.delete(self.A, j, 1), np.delete(self.columns, j, 1)
        self.model.remove_columns(given)

    def mend(self):
        """Make the point of ones feasible again, in a box."""
        self.rows, self.columns[:2] = self.ends(self.A.sum(1), 0.3), self.ends(np.ones(self.A.shape[1]), 0)
        self.model.set_row_bounds(slice(None), *self.rows)
        self.model.set_bounds(slice(None), *self.columns[:2])

    def update(self):
        self.A, self.rows = self.A[:-1] + self.numbers(*self.A[:-1].shape) // 4, self.rows[:, :-1]
        self.model.update(self.lp())


EDITS = [name for name in vars(Twin) if name.startswith(("set_", "add_", "remove_", "update"))]


@pytest.mark.parametrize("seed", range(6))
def test_a_model_agrees_with_a_fresh_solve_after_every_edit(seed):
    twin, finders, result = Twin(seed), set(), None
    for _ in range(4):
        twin.add_columns()
        twin.add_rows()
    for _ in range(60):
        if result and result.status != "optimal" and twin.rng.random() < 0.5:
            twin.mend()
        for edit in twin.rng.choice([*EDITS, "add_rows", "add_columns"], twin.rng.choice([1, 1, 3])):
            getattr(twin, edit)()
        lp, held = twin.lp(), twin.model.to_lp()
        for key in "c", "lower", "upper", "row_lower", "row_upper":
            assert np.array_equal(getattr(held, key), getattr(lp, key))
        for key in "data", "indices", "indptr":
            assert np.array_equal(getattr(held.A, key), getattr(lp.A, key))
        result, fresh = twin.model.solve(), sparselp.solve(lp)
        finders.add(result.method)
        assert result.status == fresh.status
        if result.status == "infeasible":
            assert proves_infeasible(lp, result.certificate)
        elif result.status == "optimal":
            assert result.objective == pytest.approx(fresh.objective, abs=1e-8)
            assert_is_the_vertex_of_its_basis(lp, result)
    assert {"kept-basis", "dual-simplex", "primal-simplex"} <= finders


def assert_is_the_vertex_of_its_basis(lp, result):
    status = np.r_[result.basis.columns, result.basis.rows]
    ends = np.r_[lp.lower, lp.row_lower], np.r_[lp.upper, lp.row_upper]
    values = np.r_[result.x, lp.A @ result.x]
    assert (status == 1).sum() == lp.shape[0]
    assert np.select([status == 0, status == 2, status == 3], [*ends, 0], values) == pytest.approx(
        values, abs=1e-9
    )
    assert np.r_[result.reduced_costs, result.row_duals][status == 1] == pytest.approx(0, abs=1e-9)
