"""The LP format's rules, one at a time."""

import io
from fractions import Fraction

import numpy as np
import pytest

from sparselp import InputError, read, read_mps

INF = np.inf


def parsed(text, **options):
    return read(io.BytesIO(text.encode()), **options)


def with_rows(rows, rest=""):
    """The rows start on line 4."""
    return f"Minimize\n obj: x + y\nSubject To\n{rows}\n{rest}\nEnd\n"


def with_bounds(bounds):
    """The bounds start on line 6."""
    return with_rows("x + y >= 1", f"Bounds\n{bounds}")


@pytest.mark.parametrize(
    "text",
    [
        "max 3x+2y st x+y<4 end",
        "MAXIMISE\n z : 3 * x + 2·y\nsuch  that:\n 1: 4 ≥ x − -y\nEND",
        "\\* Pyomo *\\\n\nmax \nobj:\n+3 x\n+2 y\n\ns.t.\n\nc_u_c_:\n+1 x\n+1 y\n<= 4\nend",
        "\\ HiGHS\nmax\n obj: +3 x +2 y\nst\n r0: +1 x +1 y <= +4\nbounds\nbin\ngen\nsemi\nend",
        "\\ENCODING=ISO-8859-1\nMaximum x + x + x + 2\n y \\ twice\nST.\n end: x +\n y - 1 =< 3\nEnd",
    ],
)
def test_one_model_in_many_hands(text):
    lp = parsed(text)
    assert (lp.maximize, lp.column_names, lp.c.tolist(), lp.offset) == (True, ["x", "y"], [3, 2], 0)
    assert (lp.A.toarray().tolist(), lp.row_upper.tolist(), lp.warnings) == ([[1, 1]], [4], ())


@pytest.mark.parametrize(
    ("row", "entries", "limits"),
    [
        ("2e1x + 3 y >= - 2", [20, 3], (-2, INF)),
        ("2 <= x + 1 - y <= 5", [1, -1], (1, 4)),
        ("5 >= x >= -inf", [1, 0], (-INF, 5)),
        ("-Infinity <= y <= 1e30", [0, 1], (-INF, INF)),
        ("0.1 x + 0.2 x - 0.3 x + y == 1", [0, 1], (1, 1)),
        ("c: >= 1", [0, 0], (1, INF)),
        ("0 >= 1", [0, 0], (1, INF)),
    ],
)
def test_rows(row, entries, limits):
    lp = parsed(with_rows(row))
    assert (lp.A.toarray().tolist(), (*lp.row_lower, *lp.row_upper)) == ([entries], limits)
    assert lp.A.nnz == np.count_nonzero(entries)


@pytest.mark.parametrize(
    ("bounds", "limits"),
    [
        ("x Free", (-INF, INF)),
        ("x free\nx <= 2", (-INF, 2)),
        ("7 >= x", (0, 7)),
        ("x = -1.5", (-1.5, -1.5)),
        ("x <= -2 -6 <= x", (-6, -2)),
        ("-1e30 <= x <= +INF", (-INF, INF)),
        ("x = 0\nBinaries\n x", (0, 0)),
        ("Binaries\n x", (0, 1)),
        ("x <= 9\nGenerals\n x", (0, 9)),
    ],
)
def test_bounds(bounds, limits):
    lp = parsed(with_bounds(bounds))
    assert (lp.lower[0], lp.upper[0]) == limits and (lp.lower[1], lp.upper[1]) == (0, INF)


@pytest.mark.parametrize(
    "name",
    ["flow[a-b,2]", "x(-1)", "buy_('oat',_1)", "inflow", "e1", "end", "st", "bin", "free", "board_2×4"]
    + ["bins", "scenario", "s.c.", "cones", ";a", "a;", "y;"],
)
def test_no_name_is_reserved(name):
    lp = parsed(f"min\n obj: 2 {name} + y\nst\n c: y + {name} >= 1\nbounds\n {name} <= 4\nend")
    assert (lp.column_names, lp.A.nnz, lp.upper.tolist()) == ([name, "y"], 2, [4, INF])


@pytest.mark.parametrize(
    ("sections", "upper"),
    [
        ("generals\n x\nbins\n y", [INF, 1]),
        ("binaries\n y\ngens\n x", [INF, 1]),
        ("BINS x\nINTS y", [1, INF]),
    ],
)
def test_short_keywords_start_their_sections(sections, upper):
    lp = parsed(with_rows("x + y >= 1", sections))
    assert (lp.column_names, lp.upper.tolist(), len(lp.warnings)) == (["x", "y"], upper, 1)


@pytest.mark.parametrize(
    ("sections", "upper", "warning"),
    [
        ("Generals\nbins\nx", [INF, INF], "integrality"),  # as PuLP lists a column of that name
        ("generals\n bins\nbins\n x", [1, INF], "integrality"),
        ("generals\nbins\nx", [1, INF], "integrality"),  # an empty section, as HiGHS writes them
        ("generals\nx\nbins\nx", [1, INF], "both a column and a keyword"),
        ("Binaries\nx\nspare", [1, INF, 1], "read as a new column"),
        ("Bounds\n x <= 5\nBinaries\n x", [1, INF], "are cut to [0, 1] (x)"),
        ("Bounds\n x >= -1\nBinaries\n x", [1, INF], "are cut to [0, 1] (x)"),
        ("Bounds\n 0 <= x <= 1\nBinaries\n x", [1, INF], "integrality"),
    ],
)
def test_lists_of_integer_columns(sections, upper, warning):
    lp = parsed(f"min\n x + bins\nst\n x + bins >= 1\n{sections}\nEnd")
    assert lp.upper.tolist() == upper and warning in lp.warnings[-1]


@pytest.mark.parametrize("label", ["cap_<=_4", "at_08:00", "a*b", "x^2>1", "bin*2", "end:", "<4", ";a"])
def test_labels_that_pulp_writes(label):
    lp = parsed(f"Maximize\n{label}: x\nSubject To\nc: x >= 1\n{label}: x <= 4\nd:x>=0\nEnd")
    assert (lp.objective_name, lp.row_names, lp.row_upper[1]) == (label, ["c", label, "d"], 4)


@pytest.mark.parametrize("part", ["+ [ ]/2", "+ [ ] / 2", "- []", "+ [\n\n] /\n 2", "+ [ ]/2 + 0 x"])
def test_an_empty_quadratic_part_is_nothing(part):
    lp = parsed(f"max\n 3 x {part} + 2 {part} st\n x {part} <= 4\nend")
    assert (lp.column_names, lp.c.tolist(), lp.offset, lp.row_upper.tolist()) == (["x"], [3], 2, [4])


def test_unlabelled_rows_take_no_label_of_the_file():
    assert parsed(with_rows("x >= 1\n-y <= 2\nR0: x <= 3")).row_names == ["R0#2", "R1", "R0"]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (with_bounds("General\n x y"), "integrality is ignored"),
        ("min 1_a + 2_a st 1_a >= 3 end", "a number times a column (1_a and 2 more)"),
        ("min 1a + 1b + 2a st a + b >= 3 end", "a number times a column (2a)"),
        (with_bounds("x <= -1"), "leaves the lower bound at 0"),
        (with_bounds("x <= 1\nx <= 2"), "given twice"),
        (with_bounds("x,y <= 1"), "one new column (x,y)"),
        (with_rows("x/2 >= 1"), "one new column (x/2)"),
        (with_rows("c: x >= 1\nc: y >= 1"), "share a label"),
        (with_rows("x \\* both *\\ + y\n>= 1"), "is ignored (+ y)"),
        (with_rows("\\* constant term = 7 *\\"), "GLPK left in a comment"),
        (with_rows("x >= 1") + "more", "after End"),
        ("min x st x >= 1", "no End"),
    ],
)
def test_doubts_are_warned_of(text, warning):
    (message,) = parsed(text).warnings
    assert warning in message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (with_rows("2,5 x >= 1"), ":4: 2,5 is not a number"),
        (with_rows("2 x\n3 y >= 1"), r":5: there is no sign between x and 3 \(the row starts on line 4\)"),
        (with_rows("x >= y"), ":4: expected a number on the right-hand side"),
        (with_rows("x >= 2 y\ny <= 1"), ":4: expected the row to end"),
        (with_rows("c: 1 <= 2\n x + y <= 5"), ":5: the row above has only numbers"),
        (with_rows("x + y"), ":4: the row has no comparison"),
        (with_rows("x + >= 1"), ":4: a sign has no term"),
        (with_rows("1 <= x >= 0"), ":4: the two comparisons"),
        (with_rows("2 (x + y) >= 1"), ":4: parentheses do not group"),
        (with_rows("1e400 x >= 1"), ":4: the coefficient or constant 1e400 is not finite"),
        (with_rows("x >= inf"), ":4: the row has an infinite limit"),
        (with_rows("# note"), ":4: a comment starts with a backslash"),
        (with_rows("/* note */"), ":4: a comment starts with a backslash"),
        (with_rows("x + [ x * y ] <= 1"), ":4: quadratic terms"),
        (with_rows("x^2 <= 1"), ":4: quadratic terms"),
        (with_rows("b = 1 -> x >= 1"), ":4: indicator constraints"),
        (with_rows("x >= 1", "SOS\n s: S1:: x:1 y:2"), ":5: special ordered sets"),
        (with_rows("x >= 1", "Semi-Continuous\n x"), ":5: semi-continuous columns"),
        (with_rows("x >= 1", "General Constraints\n g: x = MAX ( y )"), ":5: general constraints"),
        (with_rows("x >= 1", "Maximize\n y"), ":5: Maximize starts a second objective"),
        (with_rows("x >= 1", "Generals\n y\ns.c.\n x"), ":7: semi-continuous columns"),
        (with_rows("x >= 1", "Generals\n y\nsemi integer\n x"), ":7: semi-integer columns"),
        (with_rows("x >= 1", "Binaries\n y\nP.I.\n x 4"), ":7: partial integer columns"),
        (with_rows("x >= 1", "Generals\n y\nScenario low\nBounds\n x <= 1"), ":7: scenarios"),
        (with_rows("x >= 1", "Scenario\nBounds\n x <= 1"), ":5: scenarios"),
        (with_bounds("x <= 4\nScenario 0\nBounds\n x <= 1"), ":7: scenarios"),
        (with_rows("x >= 1", "Binaries\n y\nGeneralls\n x"), ":7: Generalls is neither a column nor"),
        (with_rows("x >= 1\n S1:: x:1 y:2"), ":5: special ordered sets"),
        (with_rows("x + [ ] y >= 1"), ":4: expected a sign or / 2 after"),
        (with_rows("x >= 1;"), ":4: a semicolon belongs to lp_solve"),
        ("min\n x + y;\nst\n x + y >= 1\nend", ":2: the semicolon after y belongs to lp_solve"),
        ("min\n x + [\nst\n x >= 1\nend", ":2: the quadratic part is not complete"),
        (with_bounds("2 x <= 1"), ":6: expected a comparison"),
        (with_bounds("x + y <= 1"), ":6: .* a bound is on one column"),
        (with_bounds("x = inf"), ":6: column x has an infinite bound"),
        ("Minimize\n x\n c: x >= 1\nEnd", ":3: .* is Subject To missing"),
        ("Minimize\n x\nst\n x +", ":4: the file ends inside a row"),
        ("Minimize\n x", ":2: the file ends inside the objective"),
        ("/* plan */\nmax: 3x + 2y;\n", "lp_solve's LP format"),
        ("\\ nothing\n", "empty but for comments"),
    ],
)
def test_a_refusal_names_the_line_and_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        parsed(text)


def test_the_options_of_the_mps_reader():
    text = with_rows("0.1 x + 0.2 x + 0.1 >= 0.3")
    decimals = parsed(text, exact=True)._decimals
    assert (decimals.values, decimals.row_lower) == ([Fraction(3, 10)], [Fraction(1, 5)])
    assert parsed(text, maximize=True).maximize
    for limit in "max_line", "max_size":
        with pytest.raises(InputError, match=limit.replace("_", "-")):
            parsed(text, **{limit: 20})
    with pytest.raises(InputError, match="CPLEX LP-format file"):
        read_mps(io.BytesIO(text.encode()))


def test_an_mps_file_may_have_names_like_keywords():
    lp = parsed("* minimize\nNAME\nROWS\n N cost\nCOLUMNS\n minimize cost 2\nENDATA\n")
    assert lp.column_names == ["minimize"]
