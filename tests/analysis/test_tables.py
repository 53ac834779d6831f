"""Tables by name: in Python, in a terminal and in a spreadsheet."""

import csv

import numpy as np
import pytest

from sparselp import LinearProgram, solve
from sparselp.analysis.tables import matching, text_tables, write_table
from tests.problems import INFEASIBLE, SOLVABLE, inf


@pytest.fixture(scope="module")
def mix():
    return solve(SOLVABLE["product mix"][0], ranging=True)


def records(result, folder):
    write_table(result, folder / "table.csv")
    with open(folder / "table.csv", encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def named(names):
    return solve(LinearProgram(np.ones(len(names)), column_names=names))


def test_columns_and_rows(mix):
    columns, rows = mix.columns(), mix.rows()
    assert " ".join(columns) == "name value lower upper cost reduced_cost status cost_lower cost_upper"
    assert " ".join(rows) == "name activity lower upper slack dual status rhs_lower rhs_upper degenerate"
    assert columns["value"] == pytest.approx([2, 6])
    assert rows["slack"] == pytest.approx([2, 0, 0])
    assert rows["dual"] == pytest.approx([0, 1.5, 1])
    assert (list(rows["name"]), list(rows["status"])) == (["R0", "R1", "R2"], ["basic", "upper", "upper"])


def test_an_edit_of_a_table_leaves_the_result_alone(mix):
    for table in mix.columns(), mix.rows():
        for values in table.values():
            values[:] = 0
    assert mix.columns()["cost"].tolist() == [3, 5]
    assert mix.rows()["rhs_upper"][0] == inf


def test_what_is_unknown_is_blank():
    rows = solve(INFEASIBLE["rows conflict"]).rows()
    assert np.isnan(rows["dual"]).all()
    assert (list(rows["status"]), list(rows["lower"])) == (["", ""], [3, -inf])


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_data_frames(mix, library):
    frame = pytest.importorskip(library).DataFrame(mix.rows())
    assert frame.shape == (3, 10)
    assert (
        list(frame["name"].str.to_lowercase() if library == "polars" else frame["name"].str.lower())[0]
        == "r0"
    )


def test_the_csv_keeps_every_digit_and_leaves_infinity_empty(tmp_path):
    result = solve(LinearProgram([1], [[3]], 1), ranging=True)
    column, row = records(result, tmp_path)
    assert (column["kind"], float(column["value"]), column["upper"]) == ("column", result.x[0], "")
    assert (row["kind"], float(row["dual"]), row["status"]) == ("row", result.row_duals[0], "lower")
    assert (row["range_lower"], row["range_upper"], row["degenerate"]) == ("0", "", "no")
    assert (tmp_path / "table.csv").read_bytes().startswith(b"\xef\xbb\xbfkind,name,")


def test_names_stay_text_in_a_spreadsheet(tmp_path):
    risky = ["=cmd|'/c calc'!A0", "+1", "-x", "@SUM(A1)", "\t=1", " =1", "'a", "007", "1e5", "MAR1", "true"]
    plain = ["x[1,2]", 'say "a"', "a\nb", "größe", "market1", "x=1"]
    names = [record["name"] for record in records(named(risky + plain), tmp_path)]
    assert names == [f"'{name}" for name in risky] + plain


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("", [0, 1, 2, 3]),
        ("x", [0, 1, 2]),
        ("x*", [0, 1]),
        ("x[1]", [0]),
        ("x[?]", [0]),
        ("(", []),
        ("X", [3]),
    ],
)
def test_patterns(pattern, expected):
    assert matching(["x[1]", "x[12]", "max1", "X"], pattern) == expected


def test_terminal_tables_are_aligned_and_hold_no_escapes():
    _, heading, *lines = text_tables(named(["a", "\x1b[2Jlong"]))
    assert heading.split()[:2] == ["column", "value"]
    assert {line.rindex("lower") for line in lines} == {heading.index("status")}
    assert "\x1b" not in "".join(lines)


def test_degenerate_rows_get_a_footnote(mix):
    *lines, note = text_tables(solve(SOLVABLE["degenerate vertex"][0], ranging=True), "R")
    assert note.startswith("* degenerate")
    assert lines[-1].endswith("*")
    assert "*" not in "".join(text_tables(mix))
