"""The manual's examples run, and print what it says.

The blocks of a page run in order, in a fresh folder that holds a copy of examples/.

- `console`: commands after "$ ", each followed by its output, with or without standard error. If no output
  is shown, only the exit status counts.
- `python`: they share their names. A comment "# -> text" says what its line prints.
- `sh` is only parsed, by test_links.py, and `text` is left alone.

In expected output, "..." stands for anything, and the amount of white space does not matter.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from importlib.util import find_spec

import pytest

from tests.manual.pages import PAGES, ROOT, blocks

COMMAND = re.compile(
    r"""^\$\ (?P<command> (?:.*\\\n)* (?: .*<<\s*'?(?P<end>\w+)'?.*\n (?:.*\n)*? (?P=end) | .* ) )\n
    (?P<output> (?:(?!\$\ ).*\n)* )""",
    re.MULTILINE | re.VERBOSE,
)
VERDICTS = (0, 3, 4)  # the exit statuses of optimal, infeasible and unbounded
PROGRAMS = ("clp", "glpsol")  # optional, as are the modules, each with what shows that a block needs it
MODULES = {name: rf"\b{name}\b" for name in ("pulp", "cvxpy", "pyomo", "linopy", "pandas")}
MODULES["flint"] = "--exact|exact=True"


def matches(expected, output):
    parts = [re.escape("".join(part.split())) for part in expected.split("...")]
    return re.fullmatch(".*".join(parts), "".join(output.split())) is not None


def absent(code):
    programs = [name for name in PROGRAMS if re.search(rf"\b{name} ", code) and not shutil.which(name)]
    return programs + [
        name for name, sign in MODULES.items() if re.search(sign, code) and not find_spec(name)
    ]


def run_console(block, capture):
    python = shlex.quote(sys.executable)
    prelude = f'set -o pipefail; python() {{ {python} "$@"; }}; sparselp() {{ python -m sparselp "$@"; }}\n'
    assert block.startswith("$ ")
    for command, _, expected in COMMAND.findall(block):
        status = subprocess.run(["bash", "-c", prelude + command], stdin=subprocess.DEVNULL, timeout=100)
        out, err = capture.readouterr()
        seen = f"$ {command}\n{err}{out}"
        assert status.returncode in VERDICTS, seen
        assert not expected.strip() or any(matches(expected, text) for text in (out, err + out)), seen


def run_python(block, names, capture):
    exec(compile(block, "<manual>", "exec"), names)
    out = capture.readouterr().out
    assert matches("...".join(["", *re.findall(r"# -> (.*)", block), ""]), out), f"{block}\n{out}"


@pytest.mark.parametrize("page", [p for p in PAGES if {"console", "python"} & dict(blocks(p)).keys()])
def test_page(page, tmp_path, monkeypatch, capfd):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    names, missing = {"__name__": "__main__"}, []
    for language, block in blocks(page):
        if language in ("console", "python") and (needs := absent(block)):
            missing += needs
        elif language == "console":
            run_console(block, capfd)
        elif language == "python":
            run_python(block, names, capfd)
    if missing:
        pytest.skip(f"some blocks need {', '.join(sorted(set(missing)))}; the others passed")


@pytest.mark.parametrize("page", PAGES)
def test_every_block_says_what_it_is(page):
    assert {language for language, _ in blocks(page)} <= {"console", "python", "sh", "text", "json"}


def test_a_wrong_output_is_noticed(capfd):
    run_console("$ cat <<'END'\n$ a  1\nb 2\nEND\n...\nb 2\n$ echo \\\n  c\nc\n", capfd)
    for block in "$ echo 12\n1\n", "$ false\n":
        with pytest.raises(AssertionError):
            run_console(block, capfd)
    with pytest.raises(AssertionError):
        run_python("print(1)  # -> 2", {}, capfd)
