"""The page of one solve: the verdict and the answer first, then how it was reached, and the model."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from sparselp.analysis.explanation import Explanation
from sparselp.analysis.noise import readable_tables
from sparselp.core.errors import InputError
from sparselp.core.model import LinearProgram
from sparselp.core.result import Point, Result, Table
from sparselp.core.version import __version__
from sparselp.report import markup, model_plots, no_optimum, solve_plots
from sparselp.report.data_table import table
from sparselp.report.markup import count, figure, note, paragraph, section, side_by_side, text
from sparselp.verify.check import check

NO_OPTIMUM = ("infeasible", "unbounded")
MEANINGS = {
    "optimal": "Checked on the original model: the point satisfies every row and bound, and its dual values "
    "prove that no point does better.",
    "near_optimal": "The point is close to optimal, with these errors. It is not a proved optimal vertex.",
    "infeasible": "No point satisfies all the rows and bounds. The proof was checked on the original model.",
    "unbounded": "The objective is unbounded. A feasible point and an improving ray were checked on the "
    "original model.",
    "time_limit": "The time limit was reached before the solve had finished.",
    "iteration_limit": "The iteration limit was reached before the solve had finished.",
    "cutoff": "The optimum is proved to be no better than the cutoff.",
    "interrupted": "The solve was interrupted before it had finished.",
    "numerical_error": "No answer passed verification on the original model.",
}
ERRORS = ("Largest violation of a row or bound", "Largest dual infeasibility", "Duality gap")
HEADINGS = {
    "cost_lower": "cost from",
    "cost_upper": "cost to",
    "rhs_lower": "rhs from",
    "rhs_upper": "rhs to",
}
COST_RANGES = "The solution stays optimal while one cost moves within its range."
RHS_RANGES = "A dual value is the objective's change per unit of the right-hand side, within its range."
DEGENERATE = " A degenerate row's range ends at its right-hand side, so its dual may hold one way only."


def page(subject: Result | Explanation) -> str:
    result, explanation = (subject.result, subject) if isinstance(subject, Explanation) else (subject, None)
    if not isinstance(result, Result) or result._model is None:
        raise InputError("a report needs the result of a solve, or an explanation")
    lp = result._model
    warnings = dict.fromkeys([*result.warnings, *(explanation.warnings if explanation else ())])
    parts = [
        section("", _verdict(result), *(f'<p class="warning">{text(words)}</p>' for words in warnings)),
        *(no_optimum.sections(result, explanation) if result.status in NO_OPTIMUM else ()),
        *_tables(result, explanation),
        side_by_side(*_progress(result), *_work(result, explanation), *_model(lp)),
        note(f"Written by sparselp {__version__}."),
    ]
    return markup.document("solve", lp.name or "Linear program", _sizes(lp), parts)


def _sizes(lp: LinearProgram) -> str:
    sizes = map(count, (*lp.shape, lp.A.nnz), ("row", "column", "nonzero"))
    return " · ".join(["Maximise" if lp.maximize else "Minimise", *sizes])


def _verdict(result: Result) -> str:
    headline = f'<span class="badge {result.status}">{result.status.replace("_", " ")}</span>'
    facts = {}
    if result.objective is not None and result.status not in NO_OPTIMUM:
        headline += f'<span class="note">objective</span><strong>{_number(result.objective)}</strong>'
    if result.bound is not None and result.status not in ("optimal", *NO_OPTIMUM):
        facts["Proved bound"] = _number(result.bound)
    if result.exact_objective is not None:
        from sparselp.verify.exact import decimal_text

        facts["Exact optimum"] = f"{decimal_text(result.exact_objective)}, proved in rational arithmetic"
    words = f'<div class="verdict">{headline}</div>{paragraph(_meaning(result))}{markup.facts(facts)}'
    return side_by_side(f"<div>{words}</div>", _errors(result))


def _meaning(result: Result) -> str:
    meaning = MEANINGS[result.status]
    if result.x is None or result.status in ("optimal", "near_optimal", *NO_OPTIMUM):
        return meaning
    if check(result._model, result.status, Point(result.x)).feasible:
        return f"{meaning} The point shown is feasible, but may not be the best."
    return f"{meaning} The point shown violates some constraints, so its objective may be out of reach."


def _number(value: float) -> str:
    return f"{value + 0.0:,.12g}".replace("-", "−")


def _errors(result: Result) -> str:
    """What the check of the point measured. An unbounded model has no duals to measure."""
    if result.residuals is None or result.status == "infeasible":
        return ""
    measured = zip(ERRORS, result.violations or (None,) * 3, result.residuals, strict=True)
    lines = [
        f"<tr><td>{name}</td>{_error(absolute)}{_error(relative)}</tr>"
        for name, absolute, relative in list(measured)[: 1 if result.status == "unbounded" else 3]
        if relative is not None
    ]
    head = "<thead><tr><th></th><th>absolute</th><th>relative</th></tr></thead>"
    return f'<div class="scroll"><table id="errors">{head}<tbody>{"".join(lines)}</tbody></table></div>'


def _error(value: float | None) -> str:
    return f'<td class="number">{"" if value is None else f"{value:.1e}" if value else "0"}</td>'


def _progress(result: Result) -> Iterator[str]:
    if result.history and result.status not in NO_OPTIMUM:
        overtaken = result.fallback is not None
        remark = note("These are the method's iterations, before the fallback took over." * overtaken)
        if chart := solve_plots.closing_in(result.history):
            yield section("Objective and bound", figure(chart), remark)
        if chart := solve_plots.errors(result.history):
            yield section("Gap and infeasibility", figure(chart))


def _work(result: Result, explanation: Explanation | None) -> Iterator[str]:
    work = result.iterations
    facts = {
        "Method": result.method,
        "Fallback": result.fallback or "",
        "Iterations": f"{work.outer:,}",
        "Factorizations": f"{work.factorizations:,}",
        "Crossover pushes": f"{work.pushes:,}",
        "Simplex pivots": f"{work.simplex:,}",
        "Solve time": solve_plots.duration(result.seconds["solve"]) if "solve" in result.seconds else "",
    }
    yield section("Work", markup.facts({name: words for name, words in facts.items() if words}))
    later = explanation.seconds if explanation else {}
    if chart := solve_plots.phases(result.seconds, later):
        yield section("Time by phase", figure(chart))


def _model(lp: LinearProgram) -> Iterator[str]:
    if lp.A.nnz:
        filled = f"{100 * lp.A.nnz / lp.shape[0] / lp.shape[1]:.3g}% of the entries are nonzero."
        yield section("Matrix", model_plots.pattern(lp.A), note(f"Rows run down, columns across. {filled}"))
    caption = note("How many lie near each power of ten, without zeros and infinities.")
    yield section("Sizes of the numbers", figure(model_plots.number_ranges(lp)), caption)


def _tables(result: Result, explanation: Explanation | None) -> Iterator[str]:
    remarks = "", ""
    if result.ranging is not None:
        remarks = COST_RANGES, RHS_RANGES + DEGENERATE * bool(result.ranging.degenerate.any())
    if result.status in NO_OPTIMUM:
        x, remark = result.x, "The values are those of a feasible point."
        if result.status == "infeasible":
            x, remark = explanation.x if explanation else None, "The values fit the repaired model."
        result = replace(result, x=x, row_duals=None, reduced_costs=None, basis=None)
        if x is not None:
            remarks = (
                remark,
                "A negative slack is what the repair makes up." * (result.status == "infeasible"),
            )
    columns, rows = readable_tables(result)
    yield section("Columns", table("columns", _headed("column", columns), "value"), note(remarks[0]))
    yield section("Rows", table("rows", _headed("row", rows), "dual"), note(remarks[1]))


def _headed(kind: str, columns: Table) -> Table:
    headings = HEADINGS | {"name": kind}
    return {headings.get(key, key.replace("_", " ")): values for key, values in columns.items()}
