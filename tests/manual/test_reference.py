"""The reference pages name the whole public interface."""

import inspect
import re
from dataclasses import fields

import sparselp
from tests.compatibility.interface import commands
from tests.manual.pages import PAGES, blocks, inline


def code_words(*pages):
    code = [token.content for page in pages for token in inline(page, "code_inline")]
    code += [text for page in pages for _, text in blocks(page)]
    return set(re.findall(r"[\w-]+", " ".join(code)))


def test_every_public_name_setting_and_attribute():
    names = {*sparselp.__all__, *inspect.signature(sparselp.solve).parameters}
    names |= {field.name for field in fields(sparselp.Result) if not field.name.startswith("_")}
    assert names - code_words("docs/reference/python.md") == set()


def test_every_edit_of_a_model():
    edits = {name for name in dir(sparselp.Model) if not name.startswith("_")}
    assert edits - code_words("docs/how-to/resolve.md", "docs/how-to/simplex.md") == set()


def test_every_flag():
    flags = {flag for command in commands().values() for flag in command if flag.startswith("--")}
    assert flags - code_words(*PAGES) - {"--help", "--version"} == set()
