"""CHOLMOD, when it is absent."""

import pytest

import sparselp
from sparselp.linalg import bindings


@pytest.mark.parametrize("name", ["cholmod", "scikit-sparse", "cvxopt"])
def test_an_absent_binding_is_a_warning(monkeypatch, name):
    lp = sparselp.LinearProgram([1, 2, 3], [[1, 2, 1], [3, 1, 2]], [4, 7], None)
    expected = sparselp.solve(lp).objective
    monkeypatch.setenv("SPARSELP_CHOLESKY", name)
    monkeypatch.setattr(bindings, "find_spec", lambda package: None)
    result = sparselp.solve(lp, "psda", presolve=False)
    assert (result.status, result.objective) == ("optimal", pytest.approx(expected))
    [warning] = result.warnings
    assert f"{name}, which is not installed" in warning
