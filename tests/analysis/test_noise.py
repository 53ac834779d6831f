"""Rounding noise in tables."""

import numpy as np

from sparselp import LinearProgram, Result
from sparselp.analysis.noise import readable_tables
from sparselp.analysis.tables import text_tables, write_table
from sparselp.report import solve_page


def result_of(lp, x, y):
    x, y = np.array(x), np.array(y)
    return Result("near_optimal", "psda", x=x, row_duals=y, reduced_costs=lp.c - lp.A.T @ y, _model=lp)


def test_people_see_zeros_and_files_keep_every_digit(tmp_path, monkeypatch):
    lp = LinearProgram([0.3, 0.1, 1], [[3, 1, 0], [1, -3, 1]], [1, -np.inf], [1, 5], -1)
    result = result_of(lp, [0.3, 0.1, -1.110223e-16], [0.1, 2e-17])
    assert "e-1" not in "".join(text_tables(result))
    monkeypatch.setattr(solve_page, "table", lambda name, columns, nonzero: str(columns))
    assert "e-1" not in "".join(solve_page._tables(result, None))
    write_table(result, tmp_path / "table.csv")
    assert "-1.110223e-16" in (tmp_path / "table.csv").read_text(encoding="utf-8")
    assert result.columns()["value"][2] == -1.110223e-16


def test_small_numbers_that_mean_something_stay():
    columns, rows = readable_tables(result_of(LinearProgram([1, 1], [[1, 1]], 3e-15), [1e-15, 2e-15], [1.0]))
    assert columns["value"].tolist() == [1e-15, 2e-15] and rows["activity"][0] > 0
    lp = LinearProgram([1, 1, 1], [[1, 1, 1]], 1e9, lower=[0, 0, 1e-20])
    assert readable_tables(result_of(lp, [1e9, 1e-6, 1e-20], [1.0]))[0]["value"].tolist() == [
        1e9,
        1e-6,
        1e-20,
    ]
