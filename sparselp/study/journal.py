"""runs.jsonl: a header, then a line for each finished run, on disk before the next is taken."""

from __future__ import annotations

import json
import math
import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

from sparselp.core.errors import InputError
from sparselp.core.version import __version__
from sparselp.platform.files import try_lock
from sparselp.study.settings import Settings

NAME = "runs.jsonl"
FORMAT, VERSION = "sparselp study", 1
ELSEWHERE = "give another --out, or delete the folder to begin again"

Record = dict[str, Any]


class Journal:
    """Open and locked until `close`. `records` is by problem name, the file's checksum and method."""

    def __init__(self, folder: Path, settings: Settings) -> None:
        self.path = folder / NAME
        self.records: dict[tuple[str, str, str], Record] = {}
        self._file = open(self.path, "a+b")  # noqa: SIM115
        try:
            self._load(asdict(settings))
        except BaseException:
            self.close()
            raise

    def add(self, record: Record) -> None:
        record = _finite(record)
        self._append(record)
        self._keep(record)

    def close(self) -> None:
        self._file.close()

    def _load(self, settings: dict[str, Any]) -> None:
        if not try_lock(self._file):
            raise InputError(f"{self.path}: another study is writing to it")
        self._file.seek(0)
        *lines, torn = self._file.read().split(b"\n")  # a kill may have cut the last line short
        # The release is recorded, here and in each run, but any release may resume the study.
        header = {"format": FORMAT, "version": VERSION, "settings": {"sparselp": __version__, **settings}}
        if lines or not json.dumps(header).encode().startswith(torn):
            self._check_header(lines[0] if lines else b"", settings)
        for number, line in enumerate(lines[1:], 2):
            try:
                self._keep(json.loads(line))
            except (ValueError, KeyError, TypeError):
                raise InputError(
                    f"{self.path}:{number}: damaged; delete the line to repeat its run"
                ) from None
        self._file.truncate(self._file.tell() - len(torn))
        if not lines:
            self._append(header)

    def _check_header(self, line: bytes, settings: dict[str, Any]) -> None:
        try:
            header = json.loads(line)
            version = {FORMAT: header["version"]}[header["format"]]
            theirs = dict(header["settings"]) if version == VERSION else {}
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{self.path}: this is not the journal of a study; give another --out") from None
        if version != VERSION:
            raise InputError(f"{self.path}: its format has version {version}, not {VERSION}; {ELSEWHERE}")
        for name, value in settings.items():
            if theirs.get(name) != value:
                cause = f"that study has {name.replace('_', ' ')} {theirs.get(name)}, not {value}"
                raise InputError(f"{self.path}: {cause}; {ELSEWHERE}")

    def _keep(self, record: Record) -> None:
        if not isinstance(record["status"], str):
            raise TypeError
        self.records[record["problem"], record["sha256"], record["method"]] = record

    def _append(self, record: Record) -> None:
        self._file.write(json.dumps(record, allow_nan=False).encode() + b"\n")
        self._file.flush()
        os.fsync(self._file.fileno())


def _finite(value: Any) -> Any:
    """What JSON will give back: lists for tuples, and null for a number that is not finite."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value
