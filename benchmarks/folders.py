"""The MPS files that a benchmark runs on."""

from collections.abc import Iterable
from pathlib import Path


def models(paths: Iterable[Path]) -> list[tuple[str, Path]]:
    """The name and path of each file that is given, and of each MPS file in a folder that is."""
    files = [file for path in paths for file in (sorted(path.glob("*.mps*")) if path.is_dir() else [path])]
    return [(file.name.partition(".mps")[0], file) for file in files]
