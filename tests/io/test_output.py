"""Output files are written whole or not at all."""

import os
import stat

import pytest

from sparselp import InputError
from sparselp.io import output
from sparselp.io.output import check_writable, write_whole

posix = pytest.mark.skipif(os.name != "posix", reason="needs links, modes or pipes of POSIX")


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old").write_text("old")
    return tmp_path / "old"


@pytest.mark.parametrize(
    ("failure", "raised"), [(OSError(28, "No space"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)]
)
def test_a_failure_halfway_leaves_the_old_file_alone(old, failure, raised):
    def lines():
        yield from ["new\n"] * 10_000
        raise failure

    with pytest.raises(raised):
        write_whole(old, lines())
    assert old.read_text() == "old" and list(old.parent.iterdir()) == [old]


@pytest.mark.parametrize("refusals", [2, 99])
def test_a_file_that_windows_finds_in_use(old, monkeypatch, refusals):
    replace, tries = os.replace, []

    def sharing_violation(*paths):
        tries.append(paths)
        if len(tries) > refusals:
            return replace(*paths)
        error = PermissionError(13, "Access is denied")
        error.winerror = 5
        raise error

    monkeypatch.setattr(os, "replace", sharing_violation)
    monkeypatch.setattr(output, "PAUSES", [0] * 4)
    if refusals == 2:
        write_whole(old, "new")
    else:
        with pytest.raises(InputError, match="another program has it open"):
            write_whole(old, "new")
    assert old.read_text() == ("new" if refusals == 2 else "old") and list(old.parent.iterdir()) == [old]


@posix
def test_links_and_permissions_are_kept(old):
    old.chmod(0o640)
    link = old.with_name("link")
    link.symlink_to(old)
    write_whole(link, "new")
    assert link.is_symlink() and old.read_text() == "new" and stat.S_IMODE(old.stat().st_mode) == 0o640


@pytest.mark.parametrize("name", ["-", "/dev/stdout", "/dev/fd/1"])
def test_standard_output_is_added_to(name, capfd):
    os.write(1, b"before ")
    check_writable(name, name)
    write_whole(name, "after")
    assert capfd.readouterr().out == "before after"


@posix
def test_a_named_pipe_stays_a_pipe(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    check_writable(tmp_path / "pipe")  # must not wait for a reader
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_whole(tmp_path / "pipe", b"through")
        assert reader.read() == b"through" and (tmp_path / "pipe").is_fifo()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk():
    with pytest.raises(InputError, match="^/dev/full: cannot be written: no space left on device$"):
        write_whole("/dev/full", "text")


@posix
def test_bad_paths_are_refused_beforehand(old, monkeypatch):
    monkeypatch.chdir(old.parent)
    os.symlink("old", "soft")
    os.link("old", "hard")
    refusals = [
        (["absent/out"], "directory does not exist"),
        (["."], "is a directory"),
        (["new/"], "is a directory"),
        (["old/out"], "not a directory"),
        (["n" * 300], "too long"),
        ([""], "not a file name"),
        (["soft"], "is an input file"),
        (["hard"], "is an input file"),
        (["new", None, "./new"], "another output"),
    ]
    for outputs, cause in refusals:
        with pytest.raises(InputError, match=cause):
            check_writable(*outputs, inputs=[old])
    check_writable("new", "old", None)
    assert sorted(os.listdir()) == ["hard", "old", "soft"] and old.read_text() == "old"
