"""The page of one solve or conflict: what it says, and how it behaves in a real browser."""

import base64
import json
import re
import zlib
from dataclasses import replace
from html import unescape
from typing import get_args
from xml.etree import ElementTree

import numpy as np
import pytest
import scipy.sparse as sp

import sparselp
from sparselp import InputError, LinearProgram, Result
from sparselp.cli import main
from sparselp.core.result import Progress, Status
from sparselp.report import data_table, model_plots, solve_page, solve_plots
from tests import browser

INF = np.inf
NAMES = [
    "</script><script>alert(1)</script>",
    "<!--<script>",
    "<img src=x onerror=alert(1)>",
    "$body &amp; é",
]


def plan(**more):
    names = {"row_names": ["carpentry", "painting"], "column_names": ["tables", "chairs"]} | more
    return LinearProgram([70, 50], [[4, 3], [2, 1]], None, [240, 100], maximize=True, **names)


def overbooked(rows=("capacity", "order", "spare"), columns=("x", "y")):
    A = [[2, 1], [1, 1], [1, -1]]
    return LinearProgram([1, 1], A, [-INF, 8, -INF], [5, INF, 50], row_names=rows, column_names=columns)


def tables(page):
    found = re.findall(r'<div class="table" id="(\w+)"[^>]*><script[^>]*>(.*?)</script>', page)
    return {name: dict(json.loads(zlib.decompress(base64.b64decode(content)))) for name, content in found}


def headings(page):
    return re.findall("<h2>(.*?)</h2>", page)


def words(page):
    return unescape(re.sub(r"<(script|style).*?</\1>|<[^>]*>", " ", page, flags=re.DOTALL))


def test_an_optimum_has_its_values_ranges_and_pictures():
    page = solve_page.page(sparselp.solve(plan(), ranging=True))
    assert "4,100" in words(page) and "Maximise · 2 rows · 2 columns · 4 nonzeros" in page
    assert {"Objective and bound", "Time by phase", "Matrix", "Sizes of the numbers"} < set(headings(page))
    columns, rows = tables(page)["columns"], tables(page)["rows"]
    assert (columns["column"], columns["upper"]) == (["tables", "chairs"], [INF, INF])
    assert columns["value"] == pytest.approx([30, 40]) and rows["dual"] == pytest.approx([15, 5])
    assert columns["cost from"] + columns["cost to"] == pytest.approx([200 / 3, 35, 100, 52.5])
    assert rows["rhs from"] + rows["rhs to"] == pytest.approx([200, 80, 300, 120])


def test_a_conflict_is_written_as_constraints_with_its_repair():
    page = solve_page.page(sparselp.explain(overbooked()))
    found = tables(page)
    assert found["conflict"]["name"] == ["capacity", "order", "x"]
    assert found["conflict"]["constraint"] == ["2 x + y <= 5", "x + y >= 8", "x >= 0"]
    assert sum(map(abs, found["repair"]["change"])) == pytest.approx(3)
    assert sum(min(0, slack) for slack in found["rows"]["slack"]) == pytest.approx(-3)
    assert "Without any one, the others can" in page and "dual" not in found["rows"]


def test_a_conflict_that_was_cut_short_is_not_called_minimal():
    explanation = replace(sparselp.explain(overbooked()), minimal=False, repair=[], x=None)
    page = solve_page.page(explanation)
    assert "Some may not be needed" in page and "Repair" not in headings(page)
    assert "value" not in tables(page)["columns"]


def test_a_solve_without_an_optimum_shows_its_certificate():
    lp = overbooked()
    certificate = tables(solve_page.page(result := sparselp.solve(lp)))["certificate"]
    assert {"capacity", "order"} <= set(certificate["row"])
    assert certificate["weight"] == pytest.approx(
        [result.certificate[lp.row_names.index(name)] for name in certificate["row"]]
    )
    lp.lower[1], lp.upper[1] = 3, 2
    crossed = tables(solve_page.page(sparselp.solve(lp)))["crossed"]
    assert crossed == {"name": ["y"], "kind": ["column"], "lower": [3], "upper": [2]}


def test_an_unbounded_model_shows_what_runs_away():
    lp = LinearProgram([-1, 0, 1], [[1, -1, 0]], None, [4], row_names=["link"], column_names=list("abc"))
    assert {"a", "b"} <= set(tables(solve_page.page(sparselp.solve(lp)))["certificate"]["column"])
    found = tables(solve_page.page(sparselp.explain(lp)))
    assert set(found["runaway"]["column"]) == {"a", "b"} and found["loose"]["row"] == ["link"]


@pytest.mark.parametrize("status", sorted(set(get_args(Status)) - {"optimal", *solve_page.NO_OPTIMUM}))
def test_a_solve_that_stopped_claims_only_its_bound(status):
    page = solve_page.page(Result(status, "psda", bound=4250.0, fallback="it stalled", _model=plan()))
    assert re.search(r"Proved bound\s+4,250", words(page)) and "it stalled" in page
    assert "Checked" not in page and "value" not in tables(page)["columns"]


@pytest.mark.parametrize(("x", "claim"), [([10, 10], "is feasible"), ([60, 60], "violates some constraints")])
def test_an_unfinished_point_is_called_feasible_only_if_it_is(x, claim):
    assert claim in solve_page.page(Result("time_limit", "psda", x=np.array(x, float), _model=plan()))


def test_the_curves_are_not_credited_to_highs():
    result = sparselp.solve(plan(), method="psda", presolve=False)
    assert "before the fallback" not in solve_page.page(result)
    assert "before the fallback" in solve_page.page(replace(result, fallback="HiGHS finished"))


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0), (1, 1), (1, 5000), (5000, 1)])
def test_any_shape_has_a_page(shape):
    m, n = shape
    found = tables(
        solve_page.page(sparselp.solve(LinearProgram(np.ones(n), np.ones(shape), None, np.ones(m))))
    )
    assert [len(found.get(f"{kind}s", {kind: []})[kind]) for kind in ("row", "column")] == [m, n]


def test_any_history_is_drawn_inside_its_figure():
    rng, odd = (
        np.random.default_rng(0),
        [None, 0.0, -0.0, 5e-324, 1e-300, 7.0, 7 + 1e-15, -1e99, 1e300, INF, np.nan],
    )
    for length in [1, 2, 3, 10] * 50 + [20_000]:
        pool = rng.choice(np.array(odd, object), rng.integers(1, 5))
        history = [Progress(0.0, *values) for values in rng.choice(pool, (length, 3))]
        for chart in filter(None, [solve_plots.closing_in(history), solve_plots.errors(history)]):
            assert len(chart) < 100_000
            for line in ElementTree.fromstring(chart).findall("{*}polyline"):
                assert all(0 <= float(place) <= 460 for place in re.split("[ ,]", line.get("points")))


def test_the_pattern_counts_every_nonzero_where_it_lies():
    small = np.array([[1, 0, 2], [0, 0, 3]])
    assert (model_plots.density(sp.csc_array(small)) == (small != 0)).all()
    counts = model_plots.density(sp.eye_array(100_000, format="csc"))
    rows, columns = counts.nonzero()
    assert counts.sum() == 100_000 and (abs(rows - columns / 2) <= 1).all()


def test_a_table_that_is_cut_says_so(monkeypatch):
    monkeypatch.setattr(data_table, "MOST_LINES", 1)
    page = solve_page.page(sparselp.solve(plan()))
    assert tables(page)["columns"]["column"] == ["tables"] and "the first 1 of 2" in page


def test_a_bad_subject_leaves_the_file_alone(tmp_path):
    (path := tmp_path / "out.html").write_text("mine")
    for subject in plan(), None, Result("interrupted", "psda"):
        with pytest.raises(InputError, match="needs the result of a solve"):
            sparselp.write_report(subject, path)
    assert path.read_text() == "mine"


@pytest.mark.parametrize(
    ("command", "lp", "status", "table", "heading"),
    [
        (["solve", "--ranging"], plan(), 0, "rows", "rhs from"),
        (["solve"], overbooked(), 3, "certificate", "weight"),
        (["explain"], overbooked(), 3, "conflict", "constraint"),
        (["explain"], plan(), 0, "columns", "value"),
    ],
)
def test_the_commands_write_the_page(tmp_path, command, lp, status, table, heading):
    model, out = tmp_path / "model.mps", tmp_path / "out.html"
    sparselp.write(lp, model)
    assert main([*command, str(model), "--report", str(out)]) == status
    page = out.read_text("utf-8")
    assert heading in tables(page)[table] and str(tmp_path) not in page
    assert main([*command, str(model), "--report", str(model)]) == 2
    assert sparselp.read(model).shape == lp.shape


@pytest.fixture(scope="module")
def visit(tmp_path_factory):
    """Opens the report of a subject, in one browser for all the tests."""
    if browser.PROGRAM is None:
        pytest.skip("needs Chromium")
    folder = tmp_path_factory.mktemp("reports")
    (blank := folder / "blank.html").write_text("<!DOCTYPE html>")
    with browser.opened(blank, folder / "profile") as page:

        def opened(subject):
            path = tmp_path_factory.mktemp("report") / "report.html"
            sparselp.write_report(subject, path)
            page.load(path)
            return page, path

        yield opened


def cells(page, table, k):
    return page.evaluate(
        f"Array.from(document.querySelectorAll('#{table} tbody tr'), row => row.cells[{k}].textContent)"
    )


def search(page, table, pattern):
    page.click(f"#{table} input[type=search]")
    page.evaluate("document.activeElement.select()")
    page.call("Input.insertText", text=pattern)
    return page.evaluate(f"document.querySelector('#{table} output').textContent")


def test_names_stay_text(visit):
    lp = plan(row_names=NAMES[:2], column_names=NAMES[2:], name=NAMES[0])
    result = sparselp.solve(lp, ranging=True)
    result.warnings.append(NAMES[2])
    page, path = visit(result)
    assert cells(page, "rows", 0) + cells(page, "columns", 0) == NAMES
    assert page.evaluate("[document.title, document.querySelector('h1').textContent]") == [NAMES[0]] * 2
    assert page.evaluate("document.querySelector('.warning').textContent") == NAMES[2]
    assert page.evaluate(
        "Array.from(document.images, image => [image.className, image.naturalWidth > 0])"
    ) == [["pattern", True]]
    assert cells(page, "columns", 1) == ["30", "40"] and cells(page, "rows", 2) == ["−∞", "−∞"]
    page.assert_clean(path)

    page, path = visit(sparselp.explain(overbooked(NAMES[:3], NAMES[2:])))
    assert cells(page, "conflict", 0) == NAMES[:3]
    assert cells(page, "conflict", 2)[0] == f"2 {NAMES[2]} + {NAMES[3]} <= 5"
    page.call("Emulation.setDeviceMetricsOverride", width=360, height=700, deviceScaleFactor=1, mobile=False)
    assert page.evaluate("document.documentElement.scrollWidth <= 360")
    page.call("Emulation.clearDeviceMetricsOverride")
    page.assert_clean(path)


def test_a_hundred_thousand_columns_are_paged_sorted_and_searched(visit):
    n = 100_000
    lp = LinearProgram(np.ones(n), np.ones((1, n)), [1], None, column_names=[f"x[{j}]" for j in range(n)])
    x = np.zeros(n)
    x[[7, 500, 99_999]] = 9, -2.5, 10
    page, path = visit(Result("time_limit", "psda", x=x, _model=lp))
    assert page.evaluate("document.querySelectorAll('*').length") < 1000
    assert cells(page, "columns", 0) == lp.column_names[:15]
    page.click("#columns .next")
    assert cells(page, "columns", 0) == lp.column_names[15:30]
    for first in ["−2.5", "0"], ["10", "9"]:
        page.click("#columns th:nth-child(2)")
        assert cells(page, "columns", 1)[:2] == first
    page.click("#columns th:nth-child(1)")
    assert cells(page, "columns", 0) == lp.column_names[:15]  # x[9] before x[10]
    assert search(page, "columns", "X[9999") == "1–11 of 11"
    assert search(page, "columns", "x[5??]") == "1–15 of 100"
    assert search(page, "columns", "(.+") == "no match"
    assert search(page, "columns", "*") == "1–15 of 100,000"
    page.click("#columns input[type=checkbox]")
    assert cells(page, "columns", 0) == ["x[7]", "x[500]", "x[99999]"]
    page.assert_clean(path)
