"""C includes and Cython's imports, which `lint-imports` does not read, follow the layers of .importlinter."""

import re
from configparser import ConfigParser
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = ROOT / "sparselp"
SOURCES = [
    path
    for suffix in ("c", "h", "pyx", "pxd")
    for path in PACKAGE.rglob(f"*.{suffix}")
    if path.name != "_cython.c"  # Cython writes it
]


def depths():
    settings = ConfigParser()
    settings.read(ROOT / ".importlinter")
    lines = settings["importlinter:contract:layers"]["layers"].splitlines()
    return {part: depth for depth, line in enumerate(lines) for part in re.findall(r"\w+", line)}


def headers(path):
    names = re.findall(
        r'^\s*(?:#\s*include|cdef extern from|include) "([^"*]+)"', path.read_text(), re.MULTILINE
    )
    return [(ROOT / name if name.startswith("sparselp/") else path.parent / name).resolve() for name in names]


def part(path):
    return path.relative_to(PACKAGE).parts[0]


def test_compiled_code_uses_only_its_own_part_and_those_below():
    depth, upward = depths(), []
    for path in SOURCES:
        imported = re.findall(r"^\s*(?:from|c?import) sparselp\.(\w+)", path.read_text(), re.MULTILINE)
        used = {*imported, *map(part, headers(path))} - {part(path)}
        upward += [(path, other) for other in used if depth[other] <= depth[part(path)]]
    assert SOURCES and upward == []


def test_no_headers_include_each_other():
    TopologicalSorter({path: headers(path) for path in SOURCES}).prepare()  # raises CycleError


def test_c_lives_in_native_folders():
    loose = [p for p in SOURCES if p.suffix in (".c", ".h") and "native" not in p.relative_to(PACKAGE).parts]
    assert loose == []
