"""A sample of the hardest small LPs and of every method, short enough to run under an emulator."""

import runpy

import numpy as np
import pytest

import sparselp
from sparselp.core.options import METHODS
from tests import awkward
from tests.problems import banded, covering


@pytest.mark.parametrize("family", awkward.FAMILIES)
def test_awkward_numbers_agree_with_rational_arithmetic(family):
    for seed in range(1 if family is awkward.growth else 3):
        lp = family(np.random.default_rng([seed, 1]))
        assert awkward.fault(lp, sparselp.solve(lp, presolve=seed > 0)) is None, seed


def test_so_do_the_families_beside_the_checkout(shared, tmp_path):
    """Their script's reference is GLPK, which not every system has."""
    script, path = runpy.run_path(str(shared / "awkward.py")), tmp_path / "model.mps"
    for family in script["WHOLE"] + script["ROUNDED"]:
        for seed in range(3):
            script["write"](lp := family(np.random.default_rng([0, seed])), path)
            if family in script["WHOLE"] and family is not script["stand_in"]:
                reference = *awkward.exact_outcome(sparselp.LinearProgram(*lp)), None
            else:
                reference = script["by_highs"](path, 1e-9)
            assert script["fault"](lp, script["by_sparselp"](path), reference) is None, (family, seed)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_finds_the_vertex(method):
    lp = covering(0, 12, 30)
    result = sparselp.solve(lp, method)
    assert (result.status, result.fallback) == ("optimal", None) and awkward.fault(lp, result) is None


def test_threads_change_no_bit():
    one, two = (sparselp.solve(banded(1800), "psda", threads=threads) for threads in (1, 2))
    assert one.status == "optimal" and (one.x.tobytes(), one.work) == (two.x.tobytes(), two.work)
