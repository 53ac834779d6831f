"""Seeded properties of MPS files: dialect rules combine, the writer round-trips, damage is handled."""

import bz2
import gzip
import io
import lzma
import random
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import highspy
import numpy as np
import pytest

from sparselp import InputError, LinearProgram, read_mps, write_mps

INF = np.inf
NAMINGS = {  # patterns for rows and for columns
    "short": ("r{}", "x{}"),
    "numbers": ("{}", "{}"),
    "spaces": ("ROW {}", "A B {}"),
    "accents": ("é€ {}", "Ö{}"),
    "dollars": ("US $ {}", "${}"),
    "keywords": ("RHS{}", "N*${}"),
    "long": ("balance[{},north]", "shipment(pallet,{})"),
}


def random_model(rng, naming):
    m, n = rng.randint(0, 5), rng.randint(1, 5)

    def numbers(count):
        return [rng.choice([0, rng.randint(-9, 9), rng.randint(-99, 99) / 8]) for _ in range(count)]

    def intervals(count):
        ends = [(low, low + abs(width)) for low, width in zip(numbers(count), numbers(count), strict=True)]
        return [rng.choice([-INF, a, a]) for a, _ in ends], [rng.choice([INF, b, b]) for _, b in ends]

    row, column = NAMINGS[naming]
    return LinearProgram(
        numbers(n),
        np.reshape(numbers(m * n), (m, n)),
        *intervals(m),
        *intervals(n),
        offset=numbers(1)[0],
        maximize=rng.random() < 0.5,
        row_names=map(row.format, range(m)),
        column_names=map(column.format, range(n)),
    )


def contents(lp):
    arrays = lp.c, lp.A.toarray(), lp.row_lower, lp.row_upper, lp.lower, lp.upper
    return [array.tolist() for array in arrays], lp.offset, lp.maximize, lp.row_names, lp.column_names


class Dialect:
    """Writes a model with a random choice of the liberties that docs/reference/mps.md allows."""

    def __init__(self, rng, naming):
        self.rng = rng
        self.fixed = " " in "".join(NAMINGS[naming]) or (naming != "long" and rng.random() < 0.5)
        self.gap = rng.choice([" ", "  ", "    ", "\t"])
        self.case = rng.choice([str.upper, str.lower])
        self.set_name = rng.choice(["", "B", "RHS", "SET 1" if self.fixed else "SET_1"])
        self.continued = self.fixed and rng.random() < 0.5

    def number(self, value):
        if np.isinf(value):
            return "-" * int(value < 0) + self.rng.choice(["1e30", "Inf", "INFINITY", "1D+31"])
        return self.rng.choice([f"{value:g}", f"{value:+.4f}", f"{value * 1000:.0f}d-3"])

    def line(self, kind, name, *entries):
        fields = [self.case(kind), name]
        for target, value in entries:
            fields += [target, "" if value is None else self.number(value)]
        if len(fields) < 6 and self.rng.random() < 0.2:
            fields.append("$ was 1 2")
        if self.fixed:
            return " {:2} {:8}  {:8}  {:>12}   {:8}  {:>12}".format(*fields, *[""] * 4)
        return self.gap + self.gap.join(filter(None, fields))

    def pairs(self, name, entries):
        self.rng.shuffle(entries)
        while entries:
            count = self.rng.randint(1, 2)
            yield self.line("", name, *entries[:count])
            name, entries = "" if self.continued else name, entries[count:]

    def lines(self, lp):
        rows, rhs, ranges = [], [("OBJ", -lp.offset)], []
        for name, low, high in zip(lp.row_names, lp.row_lower, lp.row_upper, strict=True):
            forms = [("G", low, high - low), ("L", high, low - high), ("E", low, high - low)]
            if np.isinf(high - low):
                forms = [("L", high, None)] if np.isinf(low) else [("G", low, None)]
            kind, side, width = self.rng.choice(forms)
            rows.append(self.line(kind, name))
            rhs.append((name, side))
            ranges += [] if width is None else [(name, width)]
        yield self.case("NAME")
        yield self.case("OBJSENSE" + self.rng.choice([" ", "\n  "]) + ("MAX" if lp.maximize else "MINIMIZE"))
        yield from [self.case("ROWS"), *rows, self.line("N", "OBJ"), self.line("N", "SPARE")]
        yield self.case("COLUMNS")
        for name, cost, column in zip(lp.column_names, lp.c, lp.A.toarray().T, strict=True):
            yield from self.pairs(
                name, [("OBJ", cost), ("SPARE", 1), *zip(lp.row_names, column, strict=True)]
            )
        yield from [self.case("RHS"), *self.pairs(self.set_name, rhs)]
        yield from [self.case("RANGES"), *self.pairs(self.set_name, ranges), self.case("BOUNDS")]
        for name, low, high in zip(lp.column_names, lp.lower, lp.upper, strict=True):
            for kind, word, value in ("LO", "MI", low), ("UP", "PL", high):
                bare = np.isinf(value) and self.rng.random() < 0.5
                yield self.line(word if bare else kind, self.set_name, (name, None if bare else value))
        yield self.case("ENDATA")

    def file(self, lp):
        choose = self.rng.choice
        text = "".join(line + choose(["\n", "\n", " \t\n", "\n\n", "\n* ROWS\n"]) for line in self.lines(lp))
        text = choose([text, text.rstrip()]).replace("\n", choose(["\n", "\r\n", "\r"]))
        encoded = text.encode(choose(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]))
        return choose([bytes] * 9 + [gzip.compress, bz2.compress, lambda b: lzma.compress(b, preset=0)])(
            encoded
        )


@pytest.mark.parametrize("naming", NAMINGS)
def test_dialect_rules_hold_in_any_combination(naming):
    for seed in range(120):
        rng = random.Random(seed)
        lp = random_model(rng, naming)
        read = read_mps(io.BytesIO(Dialect(rng, naming).file(lp)))
        assert contents(read) == contents(lp) and not read.warnings, seed


@pytest.mark.parametrize("naming", NAMINGS)
def test_the_writer_round_trips(naming, tmp_path):
    for seed in range(16):
        lp = random_model(random.Random(seed), naming)
        lp.c /= 3  # wider than a fixed field
        path = tmp_path / f"model.mps{['', '.gz', '.bz2', '.XZ'][seed % 4]}"
        write_mps(lp, path)
        assert path.read_bytes().startswith([b"NAME", b"\x1f\x8b", b"BZh", b"\xfd7z"][seed % 4])
        assert contents(read_mps(path)) == contents(lp), seed


@pytest.mark.parametrize("naming", ["short", "long"])
def test_highs_reads_what_we_write(naming, tmp_path):
    for seed in range(10):
        lp = random_model(random.Random(seed), naming)
        write_mps(lp, tmp_path / "model.mps")
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(str(tmp_path / "model.mps"))
        model = highs.getLp()
        theirs = model.col_cost_, model.row_lower_, model.row_upper_, model.col_lower_, model.col_upper_
        ours = lp.c, lp.row_lower, lp.row_upper, lp.lower, lp.upper
        assert all(map(np.array_equal, theirs, ours)) and model.offset_ == lp.offset, seed
        assert np.array_equal(model.a_matrix_.value_, lp.A.data), seed


def test_awkward_models_round_trip(tmp_path):
    awkward = LinearProgram(
        [0, 1], np.eye(2), [0.1, -1e-9], [0.3, 1e9], upper=[-1, INF], row_names=["COST", "$1"]
    )
    for lp in awkward, LinearProgram([]):
        write_mps(lp, tmp_path / "model.mps")
        assert contents(read_mps(tmp_path / "model.mps")) == contents(lp)


@pytest.mark.parametrize(
    "changes",
    [{"column_names": [name]} for name in ("a long name", " x", "a\nb", "")] + [{"row_lower": 2}],
)
def test_what_mps_cannot_hold_is_refused(changes, tmp_path):
    with pytest.raises(InputError, match="cannot"):
        write_mps(LinearProgram([1], [[1]], row_upper=1, **changes), tmp_path / "model.mps")
    assert not list(tmp_path.iterdir())


def test_threads_read_at_once():
    rng = random.Random(0)
    models = [random_model(rng, "spaces") for _ in range(20)]
    files = [io.BytesIO(Dialect(rng, "spaces").file(lp)) for lp in models]
    with ThreadPoolExecutor(4) as pool:
        assert list(map(contents, pool.map(read_mps, files))) == list(map(contents, models))


def mutated(rng, data):
    for _ in range(rng.randint(1, 3)):
        at, source = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        words = [b"", b" ", b"\n", b"\t", b"$", b"-", b"e400", b"inf", b"9" * 30, b"\x1b", b"%s"]
        insert = rng.choice([*words, rng.randbytes(1), data[source : source + 30]])
        data = data[:at] + insert + data[at + rng.choice([0, 0, 1, 8]) :]
    return data


def test_a_mutated_file_gives_a_valid_model_or_a_one_line_error():
    rng = random.Random(0)
    cases = [path.read_bytes() for path in sorted((Path(__file__).parent / "fuzz" / "mps-cases").iterdir())]
    accepted = 0
    for _ in range(4000):
        data = mutated(rng, rng.choice(cases))
        try:
            lp = read_mps(io.BytesIO(data), exact=True)
        except InputError as error:
            assert str(error).isprintable() and str(error).startswith("<stream>:"), data
            continue
        accepted += 1
        names = {"row_names": lp.row_names, "column_names": lp.column_names}
        LinearProgram(lp.c, lp.A, lp.row_lower, lp.row_upper, lp.lower, lp.upper, offset=lp.offset, **names)
        assert list(map(float, lp._decimals.values)) == lp.A.data.tolist(), data
        assert all(warning.isprintable() for warning in lp.warnings), data
    assert accepted > 100
