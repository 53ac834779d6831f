"""A table of any length. It travels as packed JSON, and assets/solve.js sets one page of it at a time."""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sparselp.io.text import printable
from sparselp.report.markup import note, text

MOST_LINES = 500_000  # a browser holds them all in memory


def table(name: str, columns: Mapping[str, Any], nonzero: str = "") -> str:
    """`columns` is by heading; one with nothing known is left out. A box hides the zeros of `nonzero`."""
    arrays = {heading: np.asarray(values, _type(values)) for heading, values in columns.items()}
    lines = len(next(iter(arrays.values())))
    if not lines:
        return note("None.")
    kept = {heading: values[:MOST_LINES] for heading, values in arrays.items() if _known(values)}
    content = ",".join(f"[{json.dumps(heading)},{_json(values)}]" for heading, values in kept.items())
    packed = base64.b64encode(zlib.compress(f"[{content}]".encode(), level=4)).decode()
    cut = f"These are the first {MOST_LINES:,} of {lines:,}; --table writes them all."
    return (
        f'<div class="table" id="{name}" data-nonzero="{text(nonzero)}" aria-busy="true">'
        f'<script type="text/plain">{packed}</script>'
        "<noscript>This table needs JavaScript.</noscript></div>" + note(cut if lines > MOST_LINES else "")
    )


def _type(values: Any) -> type | None:
    """NumPy's own strings would each take the room of the longest."""
    return object if len(values) and isinstance(values[0], str) else None


def _known(values: NDArray[Any]) -> bool:
    return not np.isnan(values).all() if values.dtype.kind == "f" else bool(values.any())


def _json(values: NDArray[Any]) -> str:
    if values.dtype == bool:
        return json.dumps(np.where(values, "yes", "").tolist())
    if values.dtype == object:
        return json.dumps([printable(value) for value in values])
    numbers = ",".join(map("{:.15g}".format, values.tolist()))
    return f"[{numbers.replace('inf', '1e999').replace('nan', 'null')}]"  # 1e999 is read as infinity
