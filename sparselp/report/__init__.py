"""HTML pages and plots, for one solve and for a study. A study hands its pages plain data."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sparselp.io.output import Path, write_whole

if TYPE_CHECKING:
    from sparselp.analysis.explanation import Explanation
    from sparselp.core.result import Result


def write_report(subject: Result | Explanation, path: Path) -> None:
    """Write one self-contained page on a solve, or on the explanation of a model with no optimum."""
    from sparselp.report.solve_page import page

    write_whole(path, page(subject))
