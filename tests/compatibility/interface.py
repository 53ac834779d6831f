"""The public interface of whichever sparselp is imported, as plain data.

`released/interface.json` is what this script printed under the first release.
"""

import argparse
import inspect
import io
import json
import tempfile
from contextlib import redirect_stdout
from importlib import import_module
from pathlib import Path

import sparselp
from sparselp import methods
from sparselp.cli import main
from sparselp.cli.arguments import build_parser
from sparselp.core.options import METHODS

RELEASED = Path(__file__).parent / "released"
MODEL = str(RELEASED / "mash.mps")


def find(path):
    module, _, name = path.partition(":")
    return getattr(import_module(module), name)


def signature(function):
    """For each parameter: its default, and its place if it may be given by position."""
    if inspect.isclass(function) and issubclass(function, Exception):
        return {base.__name__: "base" for base in function.__mro__}
    return {
        p.name: {"keyword": p.kind != p.POSITIONAL_ONLY}
        | ({"place": place} if p.kind <= p.POSITIONAL_OR_KEYWORD else {})
        | ({"variadic": True} if p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD) else {})
        | ({} if p.default is p.empty else {"default": repr(p.default)})
        for place, p in enumerate(inspect.signature(function).parameters.values())
        if not p.name.startswith("_")
    }


def commands(parser=None, words="sparselp"):
    """For each command, its flags and operands: whether each takes a value, and which."""
    found = {words: {}}
    for action in (parser or build_parser())._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, command in action.choices.items():
                found |= commands(command, f"{words} {name}")
            continue
        operand = f"operand {sum(name.startswith('operand') for name in found[words]) + 1}"
        for name in action.option_strings or [operand]:
            found[words][name] = {
                "values": 1 if action.nargs is None else action.nargs,
                "choices": sorted(action.choices or []),
            }
            found[words][name] |= {"required": action.required}
    return found


def method_options():
    return {name: {p.name: p.describe() for p in methods.load(name).PARAMETERS} for name in METHODS}


def shape(value):
    """The keys of JSON data at every depth, and the types of its values. A null stands for any type."""
    if isinstance(value, dict):
        return {key: shape(item) for key, item in value.items()}
    if isinstance(value, list):
        return {"last": shape(value[-1])} if value else {}
    return None if value is None else "number" if type(value) in (int, float) else type(value).__name__


def json_keys():
    with tempfile.TemporaryDirectory() as folder:
        lines = {
            "solve": [MODEL, "--method", "psda", "--quiet"],
            "start": [MODEL, "--method", "psda", "--quiet", "--compare", "--basis", f"{folder}/mash.bas"],
            "verify": [MODEL, str(RELEASED / "mash.sol")],
        }
        found = {}
        for command, arguments in lines.items():
            with redirect_stdout(io.StringIO()) as out:
                main([command, *arguments, "--json"])
            found[command] = shape(json.loads(out.getvalue()))
            if phases := found[command].get("seconds"):  # the others depend on the run
                found[command]["seconds"] = {name: phases[name] for name in ("read", "solve")}
    return found


def attributes():
    lp = sparselp.read_mps(MODEL)
    result = sparselp.solve(lp, "psda")
    objects = {
        "model": lp,
        "result": result,
        "basis": result.basis,
        "residuals": result.residuals,
        "iterations": result.iterations,
        "progress": result.history[-1],
        "solution": sparselp.read_solution(RELEASED / "mash.sol", lp),
    }
    found = {
        name: [a for a in dir(value) if a[0] != "_" and not callable(getattr(value, a))]
        for name, value in objects.items()
    }
    return found | {"linprog": sorted(sparselp.linprog([1], [[-1]], [-1]))}


PARTS = {part.__name__: part for part in (commands, method_options, json_keys, attributes)}

if __name__ == "__main__":
    paths = [f"sparselp:{name}" for name in sparselp.__all__]
    paths += ["sparselp.cli:main", "sparselp.interfaces.pulp:SparseLP", "sparselp.interfaces.cvxpy:SparseLP"]
    parts = {"signatures": {path: signature(find(path)) for path in paths}}
    parts |= {name: part() for name, part in PARTS.items()}
    lines = (
        f'"{name}": {{\n' + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in part.items()) + "\n}"
        for name, part in parts.items()
    )
    print("{" + ",\n".join(lines) + "}")
