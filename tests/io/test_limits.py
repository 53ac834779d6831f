"""Models that are too large are refused by their counts, long before they fill the memory."""

import gzip
import io
import re

import pytest

from sparselp import InputError, read
from sparselp.cli import main
from sparselp.io import parsing

ROWS = b"min\n x\nst\n" + b"x>=1\n" * 2_000_000
SMALL = {  # two columns, and with the objective of MPS five entries or six
    5: b"min\n x + y\nst\n x + y >= 1\nend",
    6: b"ROWS\n N c\n G r\nCOLUMNS\n x c 1 r 1\n y c 1 r 1\nENDATA",
}


def test_short_rows_are_refused_as_soon_as_they_pass_the_budget(monkeypatch):
    monkeypatch.setattr(parsing, "default_budget", lambda: 2**27)
    with pytest.raises(InputError, match="too large for the memory budget of 128 MiB") as refusal:
        read(io.BytesIO(gzip.compress(ROWS, 1)))
    assert int(re.search(r"rows: ([\d,]+)", str(refusal.value))[1].replace(",", "")) < 500_000


def test_the_flag_sets_the_budget(tmp_path, capsys):
    (tmp_path / "rows.lp").write_bytes(ROWS)
    assert main(["solve", str(tmp_path / "rows.lp"), "--memory-limit", "150M"]) == 2
    assert "memory budget of 150 MiB" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("head", "line", "exact"),
    [(b"ROWS\n", b" L r%d\n", False), (b"min\n", b"+x%d\n", False), (b"min\n", b"+%d x\n", True)],
)
def test_rows_columns_and_decimals_all_count(head, line, exact, monkeypatch):
    monkeypatch.setattr(parsing, "ALWAYS_READ", 0)
    with pytest.raises(InputError, match="too large for the memory budget"):
        read(io.BytesIO(head + b"".join(line % k for k in range(20_000))), exact=exact, memory_limit=2**20)


def test_no_budget_refuses_a_small_model():
    assert read(io.BytesIO(SMALL[5]), memory_limit=1).shape == (1, 2)
    with pytest.raises(InputError, match="memory_limit must be a positive number"):
        read(io.BytesIO(SMALL[5]), memory_limit="4G")


@pytest.mark.parametrize("entries", SMALL)
def test_the_most_entries_that_an_index_can_count(entries, monkeypatch):
    monkeypatch.setattr(parsing, "MAX_ENTRIES", entries)
    assert read(io.BytesIO(SMALL[entries])).A.nnz == 2
    monkeypatch.setattr(parsing, "MAX_ENTRIES", entries - 1)
    with pytest.raises(InputError, match=r"more than 2\^31 - 1 entries"):
        read(io.BytesIO(SMALL[entries]))


def test_a_multi_objective_mps_file_is_called_that():
    with pytest.raises(InputError, match=":3: multiple objectives are not supported: row OBJ0"):
        read(io.BytesIO(b"NAME\nROWS\n N  OBJ0  2  1  1e-06  0\n N  OBJ1  1  1  0  0\n"))
