"""Saving a run, and resuming it."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import sparselp
from sparselp.core.model import derive
from sparselp.driver import checkpoints
from sparselp.io import checkpoint as files
from tests.problems import banded, covering

BOTH = pytest.mark.parametrize("method", ["psda", "pdhg"])
RELEASED = Path(__file__).parent / "checkpoints"
LP = covering(4)


def cut_short(path, method, lp=LP, **settings):
    """Saves a run at about two thirds of its way, and gives the run that is not cut short."""
    whole = sparselp.solve(lp, method, crossover=False, **settings)
    limit = 2 * whole.iterations.outer // 3
    sparselp.solve(lp, method, crossover=False, iteration_limit=limit, checkpoint=path, **settings)
    return whole


@BOTH
def test_a_resumed_run_needs_only_the_rest(method, tmp_path):
    whole, lines = cut_short(path := tmp_path / "run.ckpt", method), []
    resumed = sparselp.solve(LP, method, crossover=False, checkpoint=path, log=lines.append)
    assert resumed.status == "near_optimal"
    assert resumed.objective == pytest.approx(whole.objective, rel=1e-5)
    assert resumed.iterations.outer <= 0.6 * whole.iterations.outer
    assert f"{method} resumes from {path}" in lines
    assert [file.name for file in tmp_path.iterdir()] == ["run.ckpt"]


@BOTH
def test_a_process_that_is_killed_has_saved_its_way(method, tmp_path):
    path, lines = tmp_path / "run.ckpt", []
    program = f"""
import os, sparselp
from sparselp.driver import checkpoints
from tests.problems import covering
checkpoints.SAVE_INTERVAL = checkpoints.SAVE_SPACING = 0
seen = []
def die(progress):
    seen.append(progress)
    if len(seen) == 4:
        os._exit(9)
sparselp.solve(covering(4), {method!r}, checkpoint={str(path)!r}, callback=die)
"""
    assert subprocess.run([sys.executable, "-c", program], cwd=Path(__file__).parents[2]).returncode == 9
    result = sparselp.solve(LP, checkpoint=path, log=lines.append)
    assert result.objective == pytest.approx(sparselp.solve(LP).objective)
    assert any(str(path) in line and "from" in line for line in lines)


@pytest.mark.parametrize(("first", "second"), [("psda", "pdhg"), ("pdhg", "psda"), ("psda", "psda")])
def test_another_method_or_another_presolve_starts_from_the_point(first, second, tmp_path):
    cut_short(path := tmp_path / "run.ckpt", first)
    result = sparselp.solve(LP, second, presolve=False, checkpoint=path, log=(lines := []).append)
    assert result.objective == pytest.approx(sparselp.solve(LP).objective)
    assert f"{second} starts from the point in {path}" in lines


@BOTH
def test_a_file_of_version_1_still_opens(method, tmp_path):
    (path := tmp_path / "run.ckpt").write_bytes((RELEASED / f"{method}-v1.ckpt").read_bytes())
    lp = sparselp.LinearProgram([3, 5, 4], [[2, 3, 1], [4, 1, 2], [3, 4, 2]], None, [5, 11, 8], maximize=True)
    result = sparselp.solve(lp, method, presolve=False, checkpoint=path, log=(lines := []).append)
    assert result.objective == pytest.approx(16)
    assert any(str(path) in line and "from" in line for line in lines)


def flipped(data):
    at = data.index(b"x.npy") + 300
    return data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]


@pytest.mark.parametrize(
    "damage", [flipped, lambda data: data[: len(data) // 2], lambda _: b"", lambda _: b"NAME"]
)
def test_a_damaged_file_is_refused_by_name_and_left_alone(damage, tmp_path):
    cut_short(path := tmp_path / "run.ckpt", "pdhg")
    path.write_bytes(before := damage(path.read_bytes()))
    with pytest.raises(sparselp.InputError, match=r"run\.ckpt: .*damaged"):
        sparselp.solve(LP, checkpoint=path)
    assert path.read_bytes() == before


@pytest.mark.parametrize("part", ["c", "row_lower", "upper", "A"])
def test_a_file_of_another_model_is_refused_and_left_alone(part, tmp_path):
    cut_short(path := tmp_path / "run.ckpt", "psda")
    before, changed = path.read_bytes(), getattr(LP, part).copy()
    (changed.data if part == "A" else changed)[-1] = 7.5
    with pytest.raises(sparselp.InputError, match=r"run\.ckpt: this checkpoint is from another model"):
        sparselp.solve(derive(LP, **{part: changed}), checkpoint=path)
    assert path.read_bytes() == before


def test_a_later_version_is_refused(tmp_path, monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(files, "VERSION", 2)
        cut_short(path := tmp_path / "run.ckpt", "pdhg")
    with pytest.raises(sparselp.InputError, match="version 2, which needs a newer sparselp"):
        sparselp.solve(LP, checkpoint=path)


def test_what_cannot_be_saved_is_refused_before_any_work(tmp_path):
    for settings, cause in (
        ({"checkpoint": tmp_path / "none" / "a"}, "its directory does not exist"),
        ({"checkpoint": tmp_path / "a.gz"}, "not compressed"),
        ({"checkpoint": tmp_path / "a", "method": "cone"}, "cone cannot save a checkpoint"),
        ({"checkpoint": tmp_path / "a", "method": "dual-simplex"}, "dual-simplex cannot save a checkpoint"),
    ):
        with pytest.raises(sparselp.InputError, match=cause):
            sparselp.solve(LP, **settings)


def test_a_failed_save_is_a_warning(tmp_path, monkeypatch):
    def full(*_):
        raise sparselp.InputError("no space left on device")

    monkeypatch.setattr(checkpoints, "write_checkpoint", full)
    result = sparselp.solve(LP, checkpoint=tmp_path / "run.ckpt")
    assert result.status == "optimal"
    assert result.warnings == ["the checkpoint was not saved: no space left on device"]


def test_the_fingerprint_does_not_depend_on_how_the_columns_are_cut(monkeypatch):
    lp = banded(50)
    whole = files.fingerprint(lp)
    monkeypatch.setattr(files, "BLOCK", 7)
    parts = [
        files.fingerprint_of_columns(
            derive(lp, c=lp.c[part], A=lp.A[:, part], lower=lp.lower[part], upper=lp.upper[part]), part.start
        )
        for part in (slice(0, 33), slice(33, 100))
    ]
    assert (files.fingerprint_of_rows(lp) + sum(parts)) % 2**64 == whole
    assert files.fingerprint(derive(lp, c=np.roll(lp.c, 1))) != whole
