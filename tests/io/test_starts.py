"""Our own JSON and CSV as starts, the rolling loop, and the limits that every reader has."""

import gzip
import io
import json
import random
from pathlib import Path

import numpy as np
import pytest

import sparselp
from sparselp import InputError, LinearProgram, Result, read_basis, read_solution
from sparselp.cli import main
from sparselp.core.result import BASIC, LOWER, Violations
from sparselp.io.solution import read_start, read_with_claims
from tests.io.test_files import highs_with, model, statuses, two_columns
from tests.io.test_mps_properties import mutated

AWKWARD = [
    "=cmd",
    "'quoted",
    "007",
    "a,b",
    'say"x"',
    "MAR1",
    "a;b",
    "é",
    "name",
    "value",
    "kind",
    "row",
    "-",
    "x",
]


@pytest.fixture
def cli(capfd, tmp_path, monkeypatch):
    """Runs a command line beside lp.mps; gives its exit status, output and remarks."""
    monkeypatch.chdir(tmp_path)
    lp = model()
    lp._column_names = AWKWARD
    sparselp.write(lp, "lp.mps")
    return lambda line: (main(line.split()), *capfd.readouterr())


def exports(cli):
    Path("out.json").write_text(cli("solve lp.mps --json --table out.csv --ranging --solution out.sol")[1])


def test_our_own_exports_hold_the_point_the_duals_and_the_basis(cli):
    exports(cli)
    lp = sparselp.read("lp.mps")
    expected = read_solution("out.sol", lp)
    Path("pretty.json").write_text(json.dumps(json.loads(Path("out.json").read_text()), indent=1), "utf-16")
    for path in "out.json", "pretty.json", "out.csv":
        point = read_start(path, lp)
        assert np.array_equal(point.x, expected.x) and np.array_equal(point.y, expected.y)
        assert statuses(point.basis) == statuses(expected.basis)
        assert cli(f"verify lp.mps {path}")[0] == 0
        assert cli(f"start lp.mps --from {path} --basis out.bas")[0] == 0


def test_json_may_be_longer_than_a_line_of_a_model():
    text = json.dumps({"warnings": ["w" * 2**21], "column_names": ["b", "a"], "x": [2, 0.5]}).encode()
    assert read_solution(io.BytesIO(text), two_columns("a", "b")).x.tolist() == [0.5, 2]


@pytest.mark.parametrize(
    "text",
    [
        "name,value\nb,2\na,0.5\n",
        "Plan for May\n\nKind;Name;Value;Dual\ncolumn;a;0,5;\n;;;\ncolumn;'b;2\n",
        '"name"\t"value"\n"a"\t"5,0E-01"\n"b"\t2',
        ",name,value,lower,status\n0,a,0.5,0.0,basic\n1,b,2.0,2.0,lower\n",  # pandas, of result.columns()
        "name, value,,\n a , 0.5,,\nb, 2,,\n",
    ],
)
def test_tables_as_spreadsheets_save_them(text):
    point = read_solution(io.BytesIO(text.encode()), two_columns("a", "b"))
    assert (point.x.tolist(), point.y, point.basis) == ([0.5, 2], None, None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,value\na,1,5\n", ":2: the line has more cells"),
        ('name,value\na,"1,5"\n', ":2: the value of a, 1,5, is not"),
        ("name;value\na;1.234,5\n", ":2: .* thousands separator"),
        ("name;value\na;1,5\nb;1.234\n", ":3: .* thousands separator"),
        ("name\tvalue\na\t1,234\n", ":2: .* thousands separator"),
        ("name,value\na,\n", r":2: the value of a, \(empty\)"),
        ("name,value\na,1\na,2\n", ":3: column a is given twice"),
        ("kind,name,value\ncut,a,1\n", ":2: the kind must be"),
        ('name,value\n"a,1\n', ":2: the table is damaged"),
        ('{"status": "infeasible", "x": null}', "holds no point; its status is infeasible"),
        ('{"x": [1]}', '"x" must be a list of 2 numbers'),
        ('{"x": [1, null]}', "no finite number for b"),
        ('{"x": [1, true]}', "no finite number for b"),
        ('{"x": [1, 2], "column_names": [[], 1]}', "must be a list of names"),
        ('{"x": [1, 2], "basis": {"columns": [0, 9]}}', "status of b must be"),
        ('{\n"x": [1, ', ":2: the JSON is damaged or cut short"),
        pytest.param('{"x":' + "[" * 10**6, "nested too deeply", id="deep"),
    ],
)
def test_a_faulty_export_is_explained(text, message):
    with pytest.raises(InputError, match=message):
        read_start(io.BytesIO(text.encode()), two_columns("a", "b"))


@pytest.mark.parametrize("name", ["out.json", "out.csv"])
def test_a_mutated_export_gives_a_start_or_a_one_line_error(cli, name):
    exports(cli)
    rng, lp = random.Random(0), sparselp.read("lp.mps")
    for _ in range(300):
        try:
            start = read_start(io.BytesIO(mutated(rng, Path(name).read_bytes())), lp)
        except InputError as error:
            assert str(error).isprintable()
        else:
            assert start.x.shape == (14,) and np.isfinite(start.x).all()


@pytest.mark.parametrize("name", ["out.json", "out.csv", "out.sol", "out.basis", "out.bas"])
def test_a_basis_outlives_a_new_column_and_a_new_row(cli, name):
    exports(cli)
    cli("solve lp.mps --basis out.basis"), cli("solve lp.mps --basis out.bas")
    old = sparselp.read("lp.mps")
    columns, rows = statuses(read_basis("out.basis", old))
    names = {"row_names": [*old.row_names, "cut"], "column_names": ["new", *old.column_names]}
    new = LinearProgram(np.ones(15), np.ones((9, 15)), 0, 9, 0, 3, **names)
    start = read_start(name, new)
    assert statuses(getattr(start, "basis", start)) == ([LOWER, *columns], [*rows, BASIC])


@pytest.mark.parametrize(("flag", "name"), [("solution", "p.sol"), ("basis", "p.bas"), ("table", "p.csv")])
def test_only_an_answer_replaces_the_start(cli, flag, name):
    cli(f"solve lp.mps --{flag} {name}")
    first, rolling = Path(name).read_bytes(), f"--start {name} --{flag} {name}"
    lp = sparselp.read("lp.mps")
    lp.row_lower[0] = lp.row_upper[0] = 1e4
    sparselp.write(lp, "infeasible.mps")
    for line, code in ("infeasible.mps", 3), ("lp.mps --maximize --time-limit 0", 1):
        status, _, err = cli(f"solve {line} {rolling}")
        assert (status, Path(name).read_bytes()) == (code, first)
        assert f"warning: {name} " in err
    assert cli(f"solve lp.mps --maximize {rolling}")[0] == 0
    assert cli(f"verify lp.mps {name} --maximize" + " --exact" * (flag == "basis"))[0] == 0


@pytest.mark.parametrize("flag", ["basis", "exact-solution"])
def test_a_solution_is_not_replaced_by_another_kind_of_file(cli, flag):
    cli("solve lp.mps --solution p.sol")
    first = Path("p.sol").read_bytes()
    status, _, err = cli(f"solve lp.mps --start p.sol --{flag} ./p.sol")
    assert (status, Path("p.sol").read_bytes()) == (2, first) and "cannot be written" in err


class Endless:
    """A file that repeats its last line for ever."""

    def __init__(self, text):
        self.text, self.line, self.given = text.encode(), text.splitlines(True)[-1].encode(), 0

    def read(self, size):
        self.text += self.line * (size // len(self.line) + 1)
        taken, self.text, self.given = self.text[:size], self.text[size:], self.given + size
        assert self.given < 2**21, "the reader went on"
        return taken


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("a 1\n", 2),
        ("gone 1\n", 2),
        ("=obj= 1\n", 2),
        ("# Columns 5000000\na 1\n", 3),
        ("# Columns -5000000\na 1 0\n", 3),
        ("HiGHS_basis_file v2\nValid\n# Columns 5000000\na 1\n", 5),
        ("NAME\n XU a r\n", 3),
        ("name,value\na,1\n", 3),
    ],
)
def test_the_first_repeat_ends_the_reading(text, line):
    with pytest.raises(InputError, match=f":{line}: .* is given twice"):
        read_start(Endless(text), two_columns("a", "b"))


@pytest.mark.parametrize("flag", ["--max-line", "--max-size"])
@pytest.mark.parametrize(
    "command",
    [
        *(
            f"verify lp.mps {name}"
            for name in ("out.sol", "out.json", "out.csv", "out.exact", "out.bas --exact")
        ),
        *(f"solve lp.mps --start {name}" for name in ("out.sol", "out.bas")),
        "start lp.mps --basis b --from out.sol",
    ],
)
def test_every_reader_has_the_limits(cli, command, flag):
    exports(cli)
    cli("solve lp.mps --basis out.bas" + " --exact-solution out.exact" * ("out.exact" in command))
    path = Path(next(word for word in command.split() if word.startswith("out.")))
    path.write_bytes(gzip.compress(path.read_bytes().replace(b"\n", b" " * 20_000 + b"\n", 1)))
    status, _, err = cli(f"{command} {flag} 10K")
    assert status == 2 and f"error: {path}" in err and f"{flag} raises the limit" in err


def test_lines_are_counted_through_blocks_comments_and_any_order():
    names = [f"x{j}" for j in range(60_000)]
    lp = LinearProgram(np.ones(len(names)), np.ones((1, len(names))), column_names=names)
    lines = [f"\tx{j}  {j}.5 \n" + "\n# c\n" * (j % 100 == 0) for j in range(len(names))]
    random.Random(0).shuffle(lines)
    text = "".join(lines).encode()
    assert np.array_equal(read_solution(io.BytesIO(text), lp).x, np.arange(len(names)) + 0.5)
    with pytest.raises(InputError, match=":61201: column x7 is given twice"):
        read_solution(io.BytesIO(text + b"x7 1"), lp)


@pytest.mark.parametrize(
    ("violations", "words"),
    [
        (Violations(1.26e-100, 3.5e-101, 1.5e100), "primal miss 1.3e-100, dual miss 3.5e-101, gap 1.5e+100"),
        (Violations(0.0, 25.0, None), "primal miss 0, dual miss 25, gap unknown"),
        (Violations(0.0, None, None), "primal miss 0, no duals"),
    ],
)
def test_a_near_optimal_file_says_what_is_unproved(violations, words, tmp_path):
    result = Result("near_optimal", "psda", x=np.ones(14), violations=violations, _model=model())
    sparselp.write_solution(result, tmp_path / "s")
    assert read_with_claims(tmp_path / "s", model())[1].status == f"Near optimal, unproved: {words}"
    assert highs_with(model(), tmp_path).readSolution(str(tmp_path / "s"), 0).name == "kOk"


def test_verify_sees_five_units_in_a_billion(cli):
    sparselp.write(LinearProgram([1], [[1]], 1e9 + 5, column_names=["x"], row_names=["demand"]), "big.lp")
    Path("big.sol").write_text("x 1e9\n")
    status, out, _ = cli("verify big.lp big.sol")
    assert status == 1 and "row demand is 1000000000, below 1000000005 (by 5.0e+00)" in out
    assert cli("verify big.lp big.sol --tolerance 6")[0] == 0
