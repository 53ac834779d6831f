"""Exact proofs, checked by dense rational algebra and by enumerating vertices."""

import io
import itertools
import random
import sys
import threading
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp

import sparselp
from sparselp import Basis, InputError, LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.verify import exact

flint = pytest.importorskip("flint")
from sparselp.verify.exact import lifting, proof, simplex  # noqa: E402

# 0.1 + 0.2 = 0.3 only in the file's decimals, and the two costs are the same float.
TENTHS = b"""NAME tenths
OBJSENSE
 MAX
ROWS
 N gain
 E sum
 L cap
COLUMNS
 a sum 1
 b sum 1
 u gain 1 cap 0.3
 v gain 1.00000000000000000001 cap 0.3
RHS
 rhs sum 0.3 cap 1
 rhs gain -0.5
BOUNDS
 FX bnd a 0.1
 FX bnd b 0.2
ENDATA
"""
TENTHS_OPTIMUM = Fraction("1.00000000000000000001") / Fraction("0.3") + Fraction(1, 2)


@pytest.fixture
def tenths():
    return sparselp.read_mps(io.BytesIO(TENTHS), exact=True)


def basis(columns, rows):
    return Basis(np.array(columns, np.int8), np.array(rows, np.int8))


def slack_basis(lp):
    return basis([0] * lp.shape[1], [1] * lp.shape[0])


def factors(dense):
    values = np.array([flint.fmpz(value) for row in dense for value in row if value], dtype=object)
    pattern = np.array([[value != 0 for value in row] for row in dense])
    places = sp.csr_array(np.cumsum(pattern).reshape(pattern.shape) * pattern)
    return lifting.Factors(lifting.IntegerMatrix(places, values), Monitor())


@pytest.mark.parametrize("bits", [1, 8, 49, 110])
def test_lifting_agrees_with_dense_algebra(bits):
    rng, solved = random.Random(bits), 0
    for _ in range(40):
        m = rng.randint(1, 25)
        n, density = rng.choice([m, m, m, rng.randint(1, 25)]), rng.uniform(0.1, 0.7)
        dense = [
            [rng.randint(-(2**bits), 2**bits) * (rng.random() < density) for _ in range(n)] for _ in range(m)
        ]
        lu, matrix = factors(dense), flint.fmpz_mat(dense)
        assert len(lu.rows) == matrix.rank()
        if len(lu.rows):
            assert flint.fmpz_mat([[dense[i][j] for j in lu.columns] for i in lu.rows]).det() != 0
        for transposed in (False, True) if lu.regular else ():
            right = [flint.fmpz(rng.randint(-(4**bits), 4**bits)) for _ in range(m)]
            expected = (matrix.transpose() if transposed else matrix).solve(flint.fmpz_mat(m, 1, right))
            x = lu.solve(right, transposed)
            assert [x.at(k) for k in range(m)] == expected.entries()
            solved += 1
    assert solved > 15


def test_a_determinant_that_the_first_prime_divides():
    prime = lifting.PRIMES[0]
    x = factors([[prime + 1, 1], [1, 1]]).solve([flint.fmpz(1), flint.fmpz(0)])
    assert [x.at(0), x.at(1)] == [flint.fmpq(1, prime), flint.fmpq(-1, prime)]


def test_many_unrelated_denominators():
    diagonal = [p for p in range(2, 400) if flint.fmpz(p).is_prime()]
    x = factors(np.diag(diagonal).tolist()).solve([flint.fmpz(1)] * len(diagonal))
    assert [x.at(k) for k in range(len(diagonal))] == [flint.fmpq(1, p) for p in diagonal]


def random_lp(rng):
    """Small and degenerate, with every kind of bound, and data that differ far below any tolerance."""
    m, n = rng.integers(1, 4, 2)

    def near_integers(*shape):
        return rng.integers(-2, 3, shape) * (1 + rng.integers(-1, 2, shape) * 2.0**-45)

    def bounds(size):
        lower = near_integers(size) - 1
        upper = lower + rng.integers(0, 5, size)
        return np.where(rng.random(size) < 0.3, -np.inf, lower), np.where(
            rng.random(size) < 0.3, np.inf, upper
        )

    return LinearProgram(
        near_integers(n), near_integers(m, n), *bounds(m), *bounds(n), offset=0.1, maximize=rng.random() < 0.5
    )


def best_vertex(lp, box):
    """The optimum with every absent bound of a column at `box`, or None if nothing is feasible."""

    def rational(value):
        return flint.fmpq(*float(value).as_integer_ratio())

    n = lp.shape[1]
    normals = [[rational(value) for value in row] for row in np.vstack([np.eye(n), lp.A.toarray()])]
    lower, upper = np.r_[lp.lower.clip(-box), lp.row_lower], np.r_[lp.upper.clip(None, box), lp.row_upper]
    planes = [(normal, rational(b)) for normal, b in zip(normals, lower, strict=True) if b > -np.inf]
    planes += [([-a for a in row], -rational(b)) for row, b in zip(normals, upper, strict=True) if b < np.inf]
    values = []
    for chosen in itertools.combinations(planes, n):
        matrix = flint.fmpq_mat([normal for normal, _ in chosen])
        if matrix.det():
            x = matrix.solve(flint.fmpq_mat([[b] for _, b in chosen])).entries()
            if all(sum(a * v for a, v in zip(normal, x, strict=True)) >= b for normal, b in planes):
                values.append(
                    sum(rational(c) * v for c, v in zip(lp.c, x, strict=True)) + rational(lp.offset)
                )
    return Fraction(str((max if lp.maximize else min)(values))) if values else None


@pytest.mark.parametrize(("rounds", "patience"), [(proof.ROUNDS, 10), (0, 10), (0, 0)])
def test_any_basis_leads_to_the_best_vertex_or_to_no_proof(rounds, patience, monkeypatch):
    monkeypatch.setattr(proof, "ROUNDS", rounds)
    monkeypatch.setattr(simplex, "PATIENCE", patience)
    rng, seen = np.random.default_rng(rounds + patience), set()
    for _ in range(70):
        lp, log = random_lp(rng), []
        start = basis(rng.integers(0, 4, lp.shape[1]), rng.integers(0, 4, lp.shape[0]))
        found, best = exact.prove(lp, start, Monitor(log=log.append)), best_vertex(lp, 1e100)
        kind = "infeasible" if best is None else "optimal" if best == best_vertex(lp, 1e200) else "unbounded"
        seen.add(kind)
        if kind == "optimal":
            assert found.objective == best
            again = exact.prove(lp, found.basis, Monitor())
            assert (again.refinements, again.pivots) == (0, 0)
        else:
            assert found is None and kind in log[-1]
    assert len(seen) == 3


def test_exact_pivots_do_not_cycle_on_beales_example(monkeypatch):
    monkeypatch.setattr(proof, "ROUNDS", 0)
    A = [[0.25, -8, -1, 9], [0.5, -12, -0.5, 3], [0, 0, 1, 0]]
    lp = LinearProgram([-0.75, 20, -0.5, 6], A, None, [0, 0, 1])
    found = exact.prove(lp, slack_basis(lp), Monitor(20))
    assert found.objective == Fraction(-5, 4) and found.pivots > simplex.PATIENCE


def test_refinement_sees_what_floats_cannot(tenths):
    found = exact.prove(tenths, basis([0, 0, 1, 0], [1, 2]), Monitor())
    assert (found.objective, found.refinements, found.pivots) == (TENTHS_OPTIMUM, 1, 0)
    assert found.point().x.tolist() == [0.1, 0.2, 0, 10 / 3]
    assert found.point().y.tolist() == [0, 10 / 3]


def test_a_number_changed_after_reading_replaces_its_decimal(tenths):
    tenths.row_upper[1], tenths.c[2] = 3, 2
    assert exact.prove(tenths, slack_basis(tenths), Monitor()).objective == Fraction(41, 2)


def test_the_end_of_a_range_is_exact():
    text = (
        b"NAME\nROWS\n N cost\n L r\nCOLUMNS\n x cost 1 r 1\nRHS\n b r 1000.3\nRANGES\n d r 1000.2\nENDATA\n"
    )
    lp = sparselp.read_mps(io.BytesIO(text), exact=True)
    assert exact.prove(lp, slack_basis(lp), Monitor()).objective == Fraction(1, 10)


def test_solve_proves_the_decimals_and_not_their_floats(tenths):
    assert sparselp.solve(tenths, exact=True).exact_objective == TENTHS_OPTIMUM
    rounded = sparselp.solve(sparselp.read_mps(io.BytesIO(TENTHS)), exact=True)
    assert (rounded.status, rounded.exact_objective) == ("infeasible", None)
    assert rounded.warnings == ["the LP is infeasible in exact arithmetic, but optimal within tolerances"]


@pytest.mark.parametrize(
    "lp", [LinearProgram([]), LinearProgram([1, -2], upper=3), LinearProgram([], np.zeros((2, 0)))]
)
def test_models_without_rows_or_columns(lp):
    assert exact.prove(lp, slack_basis(lp), Monitor()).objective == (-6 if lp.shape[1] else 0)


def test_the_monitor_ends_a_proof(tenths):
    stop, log = threading.Event(), []
    assert exact.prove(tenths, slack_basis(tenths), Monitor(0, log=log.append)) is None
    assert "time limit" in log[-1]
    midway = Monitor(stop=stop, log=lambda line: (log.append(line), stop.set()))
    assert exact.prove(tenths, slack_basis(tenths), midway) is None
    assert "infeasibilities" in log[-2] and "interrupted" in log[-1]


def test_without_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "flint", None)
    with pytest.raises(InputError, match=r"\.\[exact\]"):
        exact.require()


def test_fractions_beyond_pythons_limit_on_digits(tmp_path):
    n = 400  # x₀ = 1 and (2⁵² + 1) xₖ = xₖ₋₁
    A = sp.diags_array([[1] + [2.0**52 + 1] * (n - 1), [-1] * (n - 1)], offsets=[0, -1])
    unit = np.eye(n)[0]
    lp = LinearProgram(unit[::-1], A, unit, unit)
    found = exact.prove(lp, basis([1] * n, [0] * n), Monitor())
    assert found.objective == Fraction(1, (2**52 + 1) ** (n - 1))
    assert exact.fraction_text(found.objective) == f"1/{flint.fmpz(2**52 + 1) ** (n - 1)}"
    assert exact.decimal_text(found.objective, 3).endswith("e-6246")
    exact.write_proof(found, tmp_path / "long")
    assert exact.check_file(lp, tmp_path / "long") == exact.Verdict("exact solution", found.objective, [])


VERSION_1 = """sparselp exact solution 1
objective 115000000000000000001/30000000000000000000
columns 4
1/10 a
1/5 b
0 u
10/3 v
rows 2
0 sum
100000000000000000001/30000000000000000000 cap
end
"""


def test_the_file_format(tenths, tmp_path):
    found = exact.prove(tenths, basis([0, 0, 0, 1], [1, 2]), Monitor())
    for name in "plain", "packed.gz":
        exact.write_proof(found, tmp_path / name)
        assert exact.check_file(tenths, tmp_path / name) == exact.Verdict(
            "exact solution", TENTHS_OPTIMUM, []
        )
    assert (tmp_path / "plain").read_text() == VERSION_1
    assert not exact.check_file(tenths, tmp_path / "plain", Monitor(0)).holds


@pytest.mark.parametrize(
    ("old", "new", "violation"),
    [
        ("10/3 v", f"{10**400 + 1}/{3 * 10**399} v", "row cap is above its upper bound by less than"),
        ("10/3 v", "3 v", "row cap has a dual of size 3.33 that needs it on its upper bound"),
        ("0 u", "-1/7 u", "column u is below its lower bound by 0.143"),
        ("1/5 b", "1/4 b", "column b is above its upper bound by 0.05"),
        (
            "100000000000000000001/30000000000000000000 cap",
            "10/3 cap",
            "column v has a reduced cost of size 1e-20",
        ),
        ("objective 115000000000000000001", "objective 115000000000000000002", "stated objective"),
    ],
)
def test_a_false_solution_does_not_hold(tenths, tmp_path, old, new, violation):
    (tmp_path / "false").write_text(VERSION_1.replace(old, new))
    verdict = exact.check_file(tenths, tmp_path / "false")
    assert not verdict.holds and any(violation in line for line in verdict.faults)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("solution 1", "solution 3", ":1: version '3'"),
        ("columns 4", "columns 5", ":3: the file has 5 columns"),
        ("1/5 b", "1/0 b", ":5: '1/0' is neither"),
        ("1/5 b", "0.2 b", ":5: '0.2' is neither"),
        ("1/5 b", "1/5 c", ":5: the model has 'b'"),
        ("end\n", "", ":11: the file ends early"),
        ("end\n", "end\nmore\n", "text follows"),
    ],
)
def test_a_damaged_file_is_refused(tenths, tmp_path, old, new, message):
    (tmp_path / "damaged").write_text(VERSION_1.replace(old, new))
    with pytest.raises(InputError, match=message):
        exact.check_file(tenths, tmp_path / "damaged")


@pytest.mark.parametrize("name", ["their.basis", "their.bas"])
@pytest.mark.parametrize(
    ("columns", "rows", "violation"),
    [([0, 0, 0, 1], [1, 2], None), ([0, 0, 1, 0], [1, 2], "column v"), ([0, 0, 1, 1], [0, 2], "nonsingular")],
)
def test_a_basis_is_checked_as_it_stands(tenths, tmp_path, name, columns, rows, violation):
    sparselp.write_basis(basis(columns, rows), tmp_path / name, tenths)
    verdict = exact.check_file(tenths, tmp_path / name)
    if violation is None:
        assert verdict == exact.Verdict("basis", TENTHS_OPTIMUM, [])
    else:
        assert violation in verdict.faults[0]


@pytest.mark.parametrize("name", ["afiro", "e226", "etamacro", "scsd6", "forplan"])
def test_kochs_digits(shared, name):
    from sparselp.netlib.catalogue import select

    (entry,) = select([name])
    result = sparselp.solve(sparselp.read_mps(shared / "lp/netlib" / entry.file, exact=True), exact=True)
    assert abs(result.exact_objective / Fraction(entry.objective) - 1) < 1e-30


NO_OPTIMUM = {
    "infeasible": LinearProgram([1, 1], [[3, 3], [1, 1]], [np.nextafter(3, 4), None], [None, 1]),
    "unbounded": LinearProgram([1 + 2.0**-50, -1], [[1, -1]], None, 3, maximize=True),
}


@pytest.mark.parametrize("status", NO_OPTIMUM)
def test_solve_proves_that_there_is_no_optimum_and_the_proof_can_be_checked(status, tmp_path):
    lp, path = NO_OPTIMUM[status], tmp_path / "proof"
    result = sparselp.solve(lp, exact=True)
    assert (result.status, result.exact_objective) == (status, None)
    assert result.certificate.tolist() == ([1 / 3, -1] if status == "infeasible" else [1, 1])
    exact.write_proof(result._proof, path)
    assert exact.check_file(lp, path) == exact.Verdict("exact solution", None, [], status)

    *lines, last, end = path.read_text().splitlines()
    for value in "0", "7", "-7":
        path.write_text("\n".join([*lines, f"{value} {last.split()[1]}", end]))
        assert not exact.check_file(lp, path).holds


def test_crossed_decimals_are_infeasible():
    text = TENTHS.replace(b"FX bnd a 0.1", b"LO bnd a 0.10000000000000000001\n UP bnd a 0.1")
    assert sparselp.solve(sparselp.read_mps(io.BytesIO(text), exact=True), exact=True).status == "infeasible"


@pytest.mark.parametrize("lp", [LinearProgram([1], [[1]], 1), LinearProgram([1], [[1]], None, -1)])
def test_no_floating_point_verdict_stands_in_for_a_proof(lp, monkeypatch):
    monkeypatch.setattr(exact, "decide", lambda *_: None)
    result = sparselp.solve(lp, exact=True)
    assert (result.status, result.certificate) == ("numerical_error", None)
    assert "no exact proof" in result.warnings[-1]
