"""The checkpoint file: NumPy's .npz, which is a zip archive and so has a checksum for each array.

format, version   "sparselp checkpoint" and 1
model             the fingerprint of the model, as a minimisation
x, y              a point of that minimisation, from which any method of any release can start
method, stage     the method that wrote the file, and the fingerprint of the LP that it was working on
state/...         that method's own arrays, which only it reads, and only on that very LP
"""

import io
import os
import zipfile
import zlib
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparselp.core.errors import InputError
from sparselp.core.method import Snapshot
from sparselp.core.model import LinearProgram, Vector
from sparselp.io.output import PACKERS, Path, check_writable, write_whole
from sparselp.io.text import printable

FORMAT, VERSION = "sparselp checkpoint", 1
STATE = "state/"
MOST_VECTORS = 64  # of the model's size in a checkpoint; a file that unpacks to more is another model's
BLOCK = 1 << 18  # entries that are hashed at once


class Checkpoint(NamedTuple):
    model: int
    x: Vector
    y: Vector
    method: str
    stage: int
    state: Snapshot


def write_checkpoint(path: Path, saved: Checkpoint) -> None:
    """The old file is replaced in one step, or stays as it is."""
    arrays = {
        "format": FORMAT,
        "version": VERSION,
        "model": np.uint64(saved.model),
        "x": saved.x,
        "y": saved.y,
    }
    arrays |= {"method": saved.method, "stage": np.uint64(saved.stage)}
    arrays |= {STATE + name: array for name, array in saved.state.items()}
    np.savez(archive := io.BytesIO(), **arrays)  # type: ignore[arg-type]
    write_whole(path, archive.getvalue())


def read_checkpoint(path: Path, model: int, shape: tuple[int, int]) -> Checkpoint | None:
    """None if there is no such file yet. Raises InputError unless one can be saved there and resumed from."""

    def refusal(reason: str) -> InputError:
        return InputError(printable(f"{os.fspath(path)}: {reason}; the file was left alone"))

    check_writable(path)
    if os.path.splitext(path)[1].lower() in PACKERS:
        raise refusal("a checkpoint is not compressed, so its name cannot end like this")
    if os.fspath(path) == "-" or (os.path.exists(path) and not os.path.isfile(path)):
        raise refusal("a checkpoint must be a regular file")
    if not os.path.exists(path):
        return None
    try:
        arrays = _arrays(path, most_bytes=8 * MOST_VECTORS * sum(shape) + 2**20)
        if arrays is None:
            raise refusal("this is not a checkpoint of this model: it holds far too much")
        if str(arrays.get("format")) != FORMAT:
            raise refusal("this is not a sparselp checkpoint")
        if (version := int(arrays["version"])) > VERSION:
            raise refusal(f"this checkpoint has format version {version}, which needs a newer sparselp")
        if int(arrays["model"]) != model:
            raise refusal("this checkpoint is from another model")
        x, y = (np.asarray(arrays[name], float) for name in "xy")
        if (y.shape, x.shape) != ((shape[0],), (shape[1],)):
            raise ValueError("its point has the wrong size")
        state = {name.removeprefix(STATE): array for name, array in arrays.items() if name.startswith(STATE)}
        return Checkpoint(model, x, y, str(arrays["method"]), int(arrays["stage"]), state)
    except InputError:
        raise
    except (OSError, EOFError, KeyError, ValueError, TypeError, RuntimeError, zipfile.BadZipFile, zlib.error):
        raise refusal("this is not a sparselp checkpoint, or it is damaged") from None


def _arrays(path: Path, most_bytes: int) -> dict[str, np.ndarray] | None:
    """Each member is read whole, so that its checksum is tested before NumPy believes its header."""
    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > most_bytes:
            return None
        return {
            name.removesuffix(".npy"): np.lib.format.read_array(
                io.BytesIO(archive.read(name)), allow_pickle=False
            )
            for name in archive.namelist()
        }


def fingerprint(lp: LinearProgram) -> int:
    """Of every number in a minimisation, and of no name. It guards against accidents, not against forgery."""
    return (fingerprint_of_rows(lp) + fingerprint_of_columns(lp)) % 2**64


def fingerprint_of_rows(lp: LinearProgram) -> int:
    parts = lp.row_lower, lp.row_upper, np.array([lp.offset])
    return sum(_vector_hash(vector, kind, 0) for kind, vector in enumerate(parts)) % 2**64


def fingerprint_of_columns(lp: LinearProgram, first: int = 0) -> int:
    """A sum over the columns, so that it can be taken in parts. These are the model's from `first` on."""
    A = lp.A
    total = sum(
        _vector_hash(vector, kind, first) for kind, vector in enumerate((lp.c, lp.lower, lp.upper), 3)
    )
    for start in range(0, A.nnz, BLOCK):
        end = min(start + BLOCK, A.nnz)
        left, right = np.searchsorted(A.indptr, np.array([start, end - 1], A.indptr.dtype), side="right")
        counts = np.diff(A.indptr[left - 1 : right + 1].clip(start, end))
        columns = np.repeat(np.arange(first + left - 1, first + right), counts)
        total += _hash(A.data[start:end], (A.indices[start:end].astype(np.int64) + 6 << 32) + columns)
    return total % 2**64


def _vector_hash(vector: Vector, kind: int, first: int) -> int:
    blocks = ((start, vector[start : start + BLOCK]) for start in range(0, len(vector), BLOCK))
    return sum(_hash(block, (kind << 32) + first + start + np.arange(len(block))) for start, block in blocks)


def _hash(values: Vector, places: NDArray[np.int64]) -> int:
    return int(_mix((values + 0.0).view(np.uint64) ^ _mix(places.view(np.uint64))).sum())


def _mix(bits: np.ndarray) -> np.ndarray:
    """The finaliser of SplitMix64."""
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB
    return bits ^ bits >> 31
