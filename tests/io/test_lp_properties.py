"""Seeded properties of LP files: dialect rules combine, the writer round-trips, damage is handled."""

import gzip
import io
import random
import re
import shutil
import subprocess
from pathlib import Path

import highspy
import numpy as np
import pytest

from sparselp import InputError, LinearProgram, read, write
from tests.io.test_mps_properties import NAMINGS, contents, mutated, random_model

needs_glpk = pytest.mark.skipif(not shutil.which("glpsol"), reason="needs glpsol (Debian: glpk-utils)")


class Dialect:
    """Writes a model with a random choice of the liberties that docs/reference/lp-format.md allows."""

    def __init__(self, rng):
        self.rng, self.choose = rng, rng.choice
        self.case = rng.choice([str.upper, str.lower, str.title])
        self.gaps = rng.choice([[" "], ["", " ", "\t"], [" ", "\n  ", " \\ end\n  "]])

    def joined(self, tokens):
        return " " + "".join(token + self.choose(self.gaps) for token in tokens)

    def number(self, value):
        if np.isinf(value):
            return ("-" if value < 0 else self.choose(["", "+"])) + self.choose(["1e30", "Inf", "INFINITY"])
        return self.choose([f"{value:g}", f"{value:+.4f}", f"{value * 1000:.0f}E-3"])

    def terms(self, values, names):
        for value, name in zip(values, names, strict=True):
            for part in self.choose([[value], [value], [value - 1, 1]]):
                yield from self.choose([["-"], ["+", "-"]] if part < 0 else [["+"], ["-", "-"]])
                bare = abs(part) == 1 and name
                yield from [] if bare else [self.number(abs(part)).lstrip("+")]
                yield from self.choose([[name], [name], ["*", name]] if name and not bare else [[name]])

    def limited(self, middle, low, high):
        at_most, at_least = self.choose(["<=", "<", "=<"]), self.choose([">=", ">", "=>"])
        forms = [
            [self.number(low), at_most, *middle, at_most, self.number(high)],
            [self.number(high), at_least, *middle, at_least, self.number(low)],
        ]
        forms += [[*middle, "=", self.number(low)]] * 4 * int(low == high)
        forms += [[*middle, at_least, self.number(low)]] * 4 * int(np.isinf(high))
        return self.choose(forms)

    def lines(self, lp):
        names = lp.column_names
        yield self.case(("max" if lp.maximize else "min") + self.choose(["", "imize", "imise", "imum"]))
        yield self.joined([self.choose(["", "obj:"]), *self.terms([*lp.c, lp.offset], [*names, ""])])
        yield self.case(self.choose(["subject to", "such that", "st", "s.t."]))
        for label, row, low, high in zip(
            lp.row_names, lp.A.toarray(), lp.row_lower, lp.row_upper, strict=True
        ):
            shift = self.choose([0, 2])
            terms = [f"0 {names[0]}", *self.terms([shift, *row], ["", *names])]
            yield self.joined([f"{label}:", *self.limited(terms, low + shift, high + shift)])
        yield self.case(self.choose(["bounds", "bound"]))
        for name, low, high in zip(names, lp.lower, lp.upper, strict=True):
            free = np.isinf(low) and np.isinf(high) and self.rng.random() < 0.5
            yield f" {name} {self.case('free')}" if free else self.joined(self.limited([name], low, high))
        yield self.case("end")

    def file(self, lp):
        text = "".join(line + self.choose(["\n", "\n\n", "\n\\* Bounds *\\\n"]) for line in self.lines(lp))
        text = self.choose([text, text.rstrip()]).replace("\n", self.choose(["\n", "\r\n", "\r"]))
        encoded = text.encode(self.choose(["utf-8", "utf-8-sig", "utf-16"]))
        return self.choose([bytes, bytes, gzip.compress])(encoded)


@pytest.mark.parametrize("naming", ["short", "long"])
def test_dialect_rules_hold_in_any_combination(naming):
    for seed in range(200):
        rng = random.Random(seed)
        lp = random_model(rng, naming)
        found = read(io.BytesIO(Dialect(rng).file(lp)), exact=seed % 2)
        assert contents(found) == contents(lp) and not found.warnings, seed


@pytest.mark.parametrize("naming", NAMINGS)
def test_the_writer_round_trips(naming, tmp_path):
    for seed in range(16):
        lp, warnings = random_model(random.Random(seed), naming), []
        lp.c /= 3
        path = tmp_path / f"model.LP{['', '.gz'][seed % 2]}"
        write(lp, path, warn=warnings.append)
        assert contents(read(path, exact=seed % 3 == 0)) == contents(lp), seed
        assert naming != "short" if warnings else naming in ("short", "long", "dollars"), seed


NAMES = ["a b", "a_b", "a-b", "1", ".5", "e1", "inf", "inflow", "End", "st", "free", "x" * 300, "x" * 301]
NAMES += [
    "",
    " ",
    "a\nb",
    "\x1b[2J",
    'q"\\',
    "é",
    "e",
    "名",
    "~constant",
    "~range0",
    "obj",
    "#",
    "a,b",
    "a",
    "b",
]


def awkward():
    n = len(NAMES)
    names = {"row_names": NAMES, "column_names": NAMES}
    return LinearProgram(np.arange(n), np.eye(n), 1, 2, offset=3, **names)


def test_any_name_comes_back(tmp_path):
    with pytest.warns(UserWarning, match="names that the LP format cannot hold are replaced"):
        write(awkward(), tmp_path / "model.lp")
    assert all(map(str.isprintable, (tmp_path / "model.lp").read_text("utf-8").split("\n")))
    assert contents(read(tmp_path / "model.lp")) == contents(awkward())


def test_names_that_cplex_or_gurobi_forbids_are_replaced(tmp_path):
    forbidden = ["e", "E9", "e1x", "eels", "e_1", "a|b", "scenario", "Bins", "s.c.", "g.c."]
    names = [*forbidden, "energy", "scenario1"]
    write(LinearProgram(np.ones(12), np.ones((1, 12)), 1, column_names=names), tmp_path / "a.lp", warn=len)
    bare = re.sub(r"\\.*", "", (tmp_path / "a.lp").read_text("utf-8"))
    assert set(read(io.BytesIO(bare.encode())).column_names) & set(names) == {"energy", "scenario1"}
    assert read(tmp_path / "a.lp").column_names == names


def test_a_common_replacement_is_noted_once(tmp_path):
    names = [*(f"{k}x[{k}]" for k in range(50)), "f(1)", "_7"]
    write(LinearProgram(np.ones(52), np.ones((1, 52)), 1, column_names=names), tmp_path / "a.lp", warn=len)
    assert (tmp_path / "a.lp").read_text("utf-8").count("sparselp:") == 4
    assert read(tmp_path / "a.lp").column_names == names


def test_an_edited_helper_stays_a_column(tmp_path):
    write(LinearProgram([1], [[1]], 1, 2), tmp_path / "model.lp")
    text = (tmp_path / "model.lp").read_text("utf-8").replace("- ~range0", "- 2 ~range0")
    assert read(io.BytesIO(text.encode())).A.toarray().tolist() == [[1, -2]]


def highs_optimum(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    return highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


def glpk_optimum(*arguments):
    command = ["glpsol", *arguments, "-o", "/dev/stdout"]
    log = subprocess.run(command, capture_output=True, text=True, errors="replace", check=True).stdout
    return float(re.search(r"Objective: .*= (\S+)", log)[1]) if re.search(r"Status: +OPTIMAL", log) else None


@needs_glpk
def test_highs_and_glpk_find_the_optimum_in_our_files_and_we_in_theirs(tmp_path):
    models = [random_model(random.Random(seed), [*NAMINGS][seed % 7]) for seed in range(42)]
    ours, theirs, reference = tmp_path / "ours.lp", tmp_path / "theirs.lp", tmp_path / "reference.mps"

    def optimum(lp):
        write(
            LinearProgram(
                lp.c,
                lp.A,
                lp.row_lower,
                lp.row_upper,
                lp.lower,
                lp.upper,
                offset=lp.offset,
                maximize=lp.maximize,
            ),
            reference,
        )
        return highs_optimum(reference)

    solvable = [(lp, value) for lp in [awkward(), *models] if (value := optimum(lp)) is not None]
    assert len(solvable) > 10
    for lp, value in solvable:
        write(lp, ours, warn=len)
        assert highs_optimum(ours) == pytest.approx(value)
        assert glpk_optimum("--lp", ours, "--wlp", theirs) == pytest.approx(value)
        assert optimum(read(theirs)) == pytest.approx(value)
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(str(reference))
        highs.writeModel(str(theirs))
        assert optimum(read(theirs)) == pytest.approx(value)


def test_a_mutated_file_gives_a_valid_model_or_a_one_line_error():
    rng = random.Random(0)
    cases = [path.read_bytes() for path in sorted((Path(__file__).parent / "fuzz" / "lp-cases").iterdir())]
    accepted = 0
    for _ in range(2000):
        data = mutated(rng, rng.choice(cases))
        try:
            lp = read(io.BytesIO(data), exact=True)
        except InputError as error:
            assert str(error).isprintable() and str(error).startswith("<stream>:"), data
            continue
        accepted += 1
        names = {"row_names": lp.row_names, "column_names": lp.column_names}
        LinearProgram(lp.c, lp.A, lp.row_lower, lp.row_upper, lp.lower, lp.upper, offset=lp.offset, **names)
        assert list(map(float, lp._decimals.values)) == lp.A.data.tolist(), data
        assert all(warning.isprintable() for warning in lp.warnings), data
    assert accepted > 100
