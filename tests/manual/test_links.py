"""What the manual points to exists: pages, headings, files, benchmarks, commands and flags."""

import re
import shlex

import pytest

from sparselp.cli.arguments import build_parser
from tests.manual.pages import PAGES, ROOT, anchors, blocks, inline, links


@pytest.mark.parametrize("page", PAGES)
def test_links(page):
    dead = [(path, to) for path, to in links(page) if not path.exists() or (to and to not in anchors(path))]
    assert dead == []


def test_every_page_and_picture_can_be_reached_from_the_readme():
    reached, waiting = set(), [ROOT / "README.md"]
    while waiting:
        reached.add(page := waiting.pop())
        if page.suffix == ".md" and page.exists():
            waiting += [path for path, _ in links(page) if path not in reached]
    assert [path for path in ROOT.glob("docs/**/*.*") if path not in reached] == []


@pytest.mark.parametrize("page", PAGES)
def test_files_and_benchmarks_that_are_named(page):
    code = "\n".join([text for _, text in blocks(page)] + [t.content for t in inline(page, "code_inline")])
    paths = re.findall(r"(?<![\w/.])(?:sparselp|examples|benchmarks|tests)/[\w/.{},*-]*", code)
    paths += [module.replace(".", "/") + "*" for module in re.findall(r"-m (benchmarks[\w.]+)", code)]
    assert [path for path in paths if not any(ROOT.glob(re.sub(r"\{.*\}", "*", path).rstrip("/.,")))] == []


@pytest.mark.parametrize("page", PAGES)
def test_commands_that_are_not_run_are_at_least_understood(page, capsys):
    script = "".join(text for language, text in blocks(page) if language == "sh").replace("\\\n", " ")
    for line in re.findall(r"^sparselp ([^|>;&\n]*)", script, re.MULTILINE):
        try:
            build_parser().parse_args(shlex.split(line, comments=True))
        except SystemExit as end:
            assert end.code == 0, f"sparselp {line}: {capsys.readouterr().err}"
