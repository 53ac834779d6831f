"""Pictures of a model: where its nonzeros lie, and how large its numbers are."""

from __future__ import annotations

import base64
import struct
import zlib
from itertools import pairwise

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.core.model import LinearProgram
from sparselp.report.svg import BLUE, FAINT, HALF_WIDTH, Axis, Figure, stroke

PATTERN_WIDTH, PATTERN_HEIGHT = 480, 240  # the most pixels
LARGEST_CELL = 36  # pixels, for an entry of a tiny matrix


def density(A: sp.csc_array) -> NDArray[np.int64]:
    """The nonzeros in each cell of a grid over A, which has a cell for each entry if A is small."""
    m, n = A.shape
    down, across = min(m, PATTERN_HEIGHT), min(n, PATTERN_WIDTH)
    cell_of_row = np.arange(m) * down // m
    starts = A.indptr[np.arange(across + 1) * n // across]
    return np.column_stack(
        [np.bincount(cell_of_row[A.indices[a:b]], minlength=down) for a, b in pairwise(starts)]
    )


def pattern(A: sp.csc_array) -> str:
    """An image of a matrix that has a nonzero. A single one still shows, and a very flat one is stretched."""
    counts, (m, n) = density(A), A.shape
    opacity = np.where(counts > 0, 110 + 145 * np.log1p(counts) / np.log1p(counts.max()), 0)
    cell = min(PATTERN_WIDTH / n, PATTERN_HEIGHT / m, LARGEST_CELL)
    if cell >= 6:  # each entry is a square, with a gap around it
        opacity = np.kron(opacity, np.pad(np.ones((int(cell) - 2,) * 2), 1))
        height, width = opacity.shape
    else:
        width, height = (round(max(size * cell, 150)) for size in (n, m))
    source = base64.b64encode(_png(opacity.round().astype(np.uint8))).decode()
    return (
        f'<img class="pattern" alt="The nonzeros of the matrix" width="{width}" height="{height}" '
        f'src="data:image/png;base64,{source}">'
    )


def _png(opacity: NDArray[np.uint8]) -> bytes:
    """Blue on nothing, which suits either theme: colour k of the palette has opacity k."""
    height, width = opacity.shape
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 3, 0, 0, 0),
        b"PLTE" + bytes.fromhex(BLUE[1:]) * 256,
        b"tRNS" + bytes(range(256)),
        b"IDAT"
        + zlib.compress(np.pad(opacity, ((0, 0), (1, 0))).tobytes()),  # each line begins with filter 0
        b"IEND",
    )
    framed = (struct.pack(">I", len(c) - 4) + c + struct.pack(">I", zlib.crc32(c)) for c in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


def number_ranges(lp: LinearProgram) -> str:
    """For each kind of number, a histogram of its finite, nonzero sizes by their nearest power of ten."""
    kinds = {
        "matrix": lp.A.data,
        "costs": lp.c,
        "bounds": np.concatenate([lp.lower, lp.upper]),
        "row limits": np.concatenate([lp.row_lower, lp.row_upper]),
    }
    sizes = [np.abs(values[np.isfinite(values) & (values != 0)]) for values in kinds.values()]
    histograms = [np.unique(np.log10(values).round(), return_counts=True) for values in sizes]
    powers = np.concatenate([[-1, 1], *(found for found, _ in histograms)])
    x = Axis.exponents(powers.min() - 0.5, powers.max() + 0.5)
    figure = Figure("Sizes of the model's numbers", HALF_WIDTH)
    panel = figure.lanes(list(kinds), x, pitch=46, right=134)
    bar = stroke(BLUE, round(min(22, max(1, 0.8 * panel.box.width / (x.high - x.low))), 1))
    for k, (values, (found, counts)) in enumerate(zip(sizes, histograms, strict=True)):
        for power, count in zip(found, counts, strict=True):
            panel.line([(power, -k - 0.35), (power, -k - 0.29 + 0.64 * count / counts.max())], bar)
        ends = dict.fromkeys(map(_rounded, (values.min(), values.max()))) if len(values) else ["none"]
        panel.label(x.high, -k, " to ".join(ends), "start", 12, more=FAINT)
    return figure.svg()


def _rounded(size: float) -> str:
    if 1e-3 <= size < 1e5:
        return f"{float(f'{size:.3g}'):,g}"
    digits, power = f"{size:.1e}".split("e")
    return f"{digits.removesuffix('.0')}e{int(power)}"
