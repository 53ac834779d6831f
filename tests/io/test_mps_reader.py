"""The MPS dialect, one rule at a time, and the files that must be refused."""

import bz2
import csv
import gzip
import io
import lzma
import math
import random
import tarfile
import zipfile
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from sparselp import InputError, read_mps

INF = math.inf
CASES = Path(__file__).parent / "fuzz" / "mps-cases"
PLAIN = "NAME p\nROWS\n N z\n L r\nCOLUMNS\n x z 1 r 2\n y r 3\nRHS\n b r 4\nENDATA\n"


def read(content, **options):
    return read_mps(io.BytesIO(content.encode() if isinstance(content, str) else content), **options)


def ending(sections):
    return PLAIN.replace("ENDATA", f"{sections}\nENDATA")


def test_fixed_format():
    lp = read_mps(CASES / "fixed.mps")
    assert (lp.name, lp.objective_name, lp.maximize, lp.offset) == ("SAW MILL", "NET GAIN", True, 7)
    assert (lp.row_names, lp.column_names) == (["SAW 1", "KILN 2", "LOGS"], ["OAK 2X4", "ASH 1X6"])
    assert lp.c.tolist() == [1.25, -2] and lp.A.toarray().tolist() == [[5, 0], [0, 3], [1, 1]]
    assert lp.row_lower.tolist() == [-INF, 0, 4] and lp.row_upper.tolist() == [40, INF, 6]
    assert lp.lower.tolist() == [0, -INF] and lp.upper.tolist() == [1, -1]
    facts = ["relaxation", "[0, 1] (OAK 2X4)", "infinity (ASH 1X6)", "TUE AM", "N row", "*SENSE"]
    assert all(fact in warning for fact, warning in zip(facts, lp.warnings, strict=True))


def test_free_format():
    lp = read_mps(CASES / "free.mps")
    assert (lp.row_names, lp.column_names) == (["$cap", "größe", "mix[1,2]"], list("abcde"))
    assert lp.A.nnz == 3 and lp.A.has_sorted_indices and lp.A.indices.dtype == lp.A.indptr.dtype == np.int32
    assert lp.row_lower.tolist() == [-INF, -3, 0] and lp.row_upper.tolist() == [INF, -0.5, INF]
    assert lp.lower.tolist() == [-INF, 3, 0, -2, -INF] and lp.upper.tolist() == [INF, 3, 1, 7, 4]
    assert lp.warnings[-1] == "the text after ENDATA is ignored (signed off)"


@pytest.mark.parametrize(
    ("records", "bounds"),
    [
        (" UP b x 0", (0, 0)),
        (" UP b x -1", (-INF, -1)),
        (" UP b x -1\n LO b x 0", (0, -1)),
        (" UP x 5\n MI x", (-INF, 5)),
        (" FR x 0", (-INF, INF)),
        (" FR y x", (-INF, INF)),
        (" LO b x -1e30\n UP b x 9.9e29", (-INF, 9.9e29)),
        (" UP b y 1\n UP other x 2", (0, INF)),
    ],
)
def test_bounds(records, bounds):
    lp = read(ending(f"BOUNDS\n{records}"))
    assert (lp.lower[0], lp.upper[0]) == bounds


def test_sense_is_taken_from_the_caller_then_the_section_then_the_comment():
    commented = "*SENSE:Maximize\n" + PLAIN
    assert read(commented).maximize
    for lp in read(commented, maximize=False), read(commented.replace("ROWS", "OBJSENSE\n MIN\nROWS")):
        assert not lp.maximize and not lp.warnings
    assert not read("OBJSENSE MAX\n" + PLAIN, maximize=False).maximize


def test_numbers_are_correctly_rounded():
    rng = random.Random(1)
    texts = ["9007199254740993", "2.2250738585072011e-308", "4.9e-324", "1.7976931348623157e308", "1e23"]
    for _ in range(3000):
        digits = str(rng.randrange(10 ** rng.randint(1, 25)))
        cut = rng.randint(0, len(digits))
        texts.append(f"{rng.choice('+-')}{digits[:cut]}.{digits[cut:]}e{rng.randint(-35, 35)}")
    columns = "".join(f" x{j} z {text}\n" for j, text in enumerate(texts))
    assert read(f"ROWS\n N z\nCOLUMNS\n{columns}ENDATA").c.tolist() == list(map(float, texts))


def test_exact_decimals():
    text = (
        "ROWS\n N z\n G a\n L b\n E c\nCOLUMNS\n x b .3 a 1D-1\n x z 0.10000000000000000001 c 0e999999999\n"
        " y c 1\nRHS\n a .1 z .7\n b 1e30\nRANGES\n a .2 c -.1\nBOUNDS\n UP x -.1\n BV y\nENDATA\n"
    )
    lp, tenth = read(text, exact=True), Fraction(1, 10)
    exact = lp._decimals
    assert (exact.c, exact.offset) == ([tenth + Fraction(1, 10**20), 0], -7 * tenth)
    assert exact.values == [tenth, 3 * tenth, 1] and lp.A.data.tolist() == [0.1, 0.3, 1]
    assert (exact.row_lower, exact.row_upper) == ([tenth, None, -tenth], [3 * tenth, None, 0])
    assert (exact.lower, exact.upper) == ([None, 0], [-tenth, 1])
    assert read(text)._decimals is None


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("r 3", "r 3,5", ":7: 3,5 is not a number"),
        ("r 3", "r NaN", ":7: NaN is not a number"),
        ("r 3", "r 0x10", ":7: 0x10 is not a number"),
        ("r 3", "r 1e", ":7: 1e is not a number"),
        ("r 3", "r 1e999", ":7: the coefficient 1e999 of column y is not finite"),
        ("r 3", "r", ":7: expected a column and"),
        ("r 3", "r 3 z 1 q 2", ":7: expected a column and"),
        ("r 3", "r 3 r 0", ":7: duplicate entry for column y in row r"),
        ("r 3", "r 3\n x z 1", ":8: column x appears again"),
        ("r 3", "\x1b[2J 3", r":7: row \x1b[2J is not declared"),
        ("r 3", "r 3\n m 'MARKER' 'SOSORG'", ":8: marker 'SOSORG' (special ordered sets)"),
        ("L r", "L z", ":4: row z is declared twice"),
        ("L r", "X r", ":4: row type X"),
        ("r 4", "r 4 r 5", ":9: duplicate RHS entry"),
        ("r 4", "r -inf", ":9: row r has an infinite right-hand side"),
        ("r 4", "z inf", ":9: the objective constant"),
        ("r 4", "r inf\nRANGES\n r 1", ":11: row r has a finite range on an infinite"),
        ("r 4", "r 4\nBOUNDS\n UP b w 1", ":11: column w in BOUNDS is not declared"),
        ("r 4", "r 4\nBOUNDS\n UP b x", ":11: bound type UP needs a column and a value"),
        ("r 4", "r 4\nBOUNDS\n LO b x 1e30", ":11: column x has the infinite bound"),
        ("r 4", "r 4\nBOUNDS\n sc b x 1", ":11: bound type sc (semi-continuous)"),
        ("r 4", "r 4\nBOUND", ":10: BOUND is not an MPS section"),
        ("r 4", "r 4\nROWS", ":10: there is a second ROWS"),
        ("r 4", "r 4\nQCMATRIX r", ":10: QCMATRIX (quadratic constraints) is not supported"),
        ("ENDATA", "ENDATA\nNAME p\nQUADOBJ", ":12: QUADOBJ"),
        ("ENDATA\n", "", ":9: the file ends without ENDATA"),
        ("NAME p", "OBJSENSE\n BIG", ":2: OBJSENSE must be MAX or MIN"),
        ("NAME p", "OBJSENSE", ":2: OBJSENSE has no MAX or MIN"),
        ("NAME p", "OBJNAME r", ":1: OBJNAME names r, which is not an N row"),
    ],
)
def test_a_bad_line_is_named(old, new, message):
    with pytest.raises(InputError) as caught:
        read(PLAIN.replace(old, new))
    assert str(caught.value).startswith(f"<stream>{message}")


def archived(kind):
    stream = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(stream, "w") as archive:
            archive.writestr("p.mps", PLAIN)
    else:
        with tarfile.open(fileobj=stream, mode="w:gz") as archive:
            archive.addfile(tarfile.TarInfo("p.mps"))
    return stream.getvalue()


NOT_MPS = {
    "is empty": b"",
    "empty but for comments": b"\n* nothing\n",
    "binary data": bytes(range(256)),
    "binary data, not text": bytes(range(1, 256)),
    "UTF-16 text that is damaged": PLAIN.encode("utf-16")[:-1],
    "CPLEX LP-format": b"\\* plan *\\\nMaximize\n obj: x\nSubject To\n c: x <= 1\nEnd\n",
    "emps.*netlib fetch": b"NAME          TINY\n   3   2   0   4   1   2   0   0\n   0   0   5\nN!\n",
    "zip archive": archived("zip"),
    "tar archive": archived("tar"),
}


@pytest.mark.parametrize("cause", NOT_MPS)
def test_what_is_not_mps_is_named(cause):
    with pytest.raises(InputError, match=cause):
        read(NOT_MPS[cause])


def test_sources(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="is a directory"):
        read_mps(tmp_path)
    with pytest.raises(InputError, match=r"absent\.mps: no such file"):
        read_mps(tmp_path / "absent.mps")
    with pytest.raises(InputError, match="binary mode"):
        read_mps(io.StringIO(PLAIN))
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(PLAIN.encode()))))
    assert read_mps("-").shape == (1, 2)


@pytest.mark.parametrize("packer", [gzip, bz2, lzma])
def test_damaged_archives(packer):
    packed = packer.compress(PLAIN.encode())
    with pytest.raises(InputError, match="archive is cut off"):
        read(packed[:-5])
    with pytest.raises(InputError, match="archive is corrupt"):
        read(packed[:-6] + bytes([packed[-6] ^ 0xFF]) + packed[-5:])


def test_a_bad_checksum_is_reported_rather_than_the_garbled_line():
    packed = gzip.compress((PLAIN + "*\n" * 300_000).encode(), compresslevel=0)
    with pytest.raises(InputError, match="gzip archive is corrupt"):
        read(packed.replace(b"y r 3", b"y q 3"))


def test_limits():
    text = PLAIN.replace("RHS", "*" * 100 + "\nRHS")
    assert read(text, max_line=100, max_size=len(text)).shape == (1, 2)
    with pytest.raises(InputError, match=":8: the line is longer than 99 bytes; --max-line"):
        read(text, max_line=99)
    with pytest.raises(InputError, match="--max-size"):
        read(gzip.compress(text.encode()), max_size=len(text) - 1)


def test_a_bomb_is_refused_long_before_its_end():
    bomb = io.BytesIO(gzip.compress(b"A" * 2**20) * 2048)  # one line of 2 GB
    with pytest.raises(InputError, match=":1: the line is longer"):
        read_mps(bomb)
    assert bomb.tell() < len(bomb.getvalue()) / 10


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_chunks_may_end_anywhere(encoding, monkeypatch):
    monkeypatch.setattr("sparselp.io.source.CHUNK", 1)
    text = ("*" * 600 + "\n" + PLAIN.replace("r 4", "größe😀 4")).replace("\n", "\r\n")
    with pytest.raises(InputError, match=":10: row größe😀 is not"):
        read(text.encode(encoding))


def test_the_dialect_samples(shared):
    folder = shared / "mps-forms"
    with open(folder / "expected.tsv", encoding="utf-8") as table:
        samples = list(csv.DictReader(table, delimiter="\t"))
    for sample in samples:
        if sample["outcome"] == "error":
            with pytest.raises(InputError, match=f":{sample['note'].split()[1]} "):
                read_mps(folder / sample["file"])
            continue
        lp = read_mps(folder / sample["file"])
        sign = -1 if lp.maximize else 1
        rows = LinearConstraint(lp.A, lp.row_lower, lp.row_upper) if lp.shape[0] else None
        solved = milp(sign * lp.c, constraints=rows, bounds=Bounds(lp.lower, lp.upper))
        assert solved.status == {"optimal": 0, "infeasible": 2, "unbounded": 3}[sample["outcome"]], sample
        if solved.success:
            assert sign * solved.fun + lp.offset == pytest.approx(float(sample["objective"])), sample
        assert lp.warnings or not sample["note"].startswith("warn:"), sample
