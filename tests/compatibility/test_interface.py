"""A program that was written against the first release keeps working."""

import json

import pytest

import sparselp
from tests.compatibility.interface import PARTS, RELEASED, find, signature

PROMISED = json.loads((RELEASED / "interface.json").read_text())


def broken(old, new, where=""):
    """Where `new` lacks something of `old`. It may have more."""
    if isinstance(old, dict) and isinstance(new, dict):
        lost = [f"{where}/{key} is gone" for key in old if key not in new]
        return lost + [f for key in old if key in new for f in broken(old[key], new[key], f"{where}/{key}")]
    if isinstance(old, list) and isinstance(new, list):
        return [f"{where}/{item} is gone" for item in old if item not in new]
    if where.endswith("/required") and not new:  # newer Pythons say so of any operand that may be left out
        return []
    return [] if old is None or old == new else [f"{where} was {old}, and is {new}"]


def newly_required(old, new):
    """Added parameters that a call must give. Bases of an exception are not parameters."""
    added = [name for name in new if name not in old and isinstance(new[name], dict)]
    return [name for name in added if "default" not in new[name] and not new[name].get("variadic")]


@pytest.mark.parametrize("path", PROMISED["signatures"])
def test_a_public_name_takes_the_calls_that_it_took(path):
    if library := path.partition(":")[0].partition("interfaces.")[2]:
        pytest.importorskip(library)
    old, new = PROMISED["signatures"][path], signature(find(path))
    if "default" in old.get("method", {}):
        old["method"]["default"] = None  # the solver's choice of method is its own
    assert broken(old, new) == []
    assert newly_required(old, new) == []


def test_a_star_import_gives_the_same_names():
    names = {path.removeprefix("sparselp:") for path in PROMISED["signatures"] if "." not in path}
    assert names <= set(sparselp.__all__)
    assert isinstance(sparselp.__version__, str)


@pytest.mark.parametrize("part", PARTS)
def test_nothing_is_taken_away(part):
    assert broken(PROMISED[part], PARTS[part]()) == []


def test_no_old_command_needs_a_new_argument():
    now = PARTS["commands"]()
    for command, old in PROMISED["commands"].items():
        assert [name for name, flag in now[command].items() if flag["required"] and name not in old] == []


def test_the_comparison_sees_a_loss():
    old = {"a": {"place": 0}, "b": ["x", "y"], "c": 1}
    assert len(broken(old, {"a": {"place": 1}, "b": ["x", "z"], "d": 1})) == 3


def test_keywords_and_keys_may_be_added_but_not_required():
    old = signature(lambda lp, *, log=None: None)
    new = signature(lambda lp, *, cutoff=None, log=None, **more: None)
    assert broken(old, new) == newly_required(old, new) == broken({"x": 1}, {"work": 2, "x": 1}) == []
    assert newly_required(old, signature(lambda lp, *, cutoff, log=None: None)) == ["cutoff"]
