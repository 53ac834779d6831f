"""What `solve` and `start` share: read, compute and deliver, under one clock and one stop signal."""

import argparse
import math
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

from sparselp import io, methods
from sparselp.cli import exits, report, streams
from sparselp.cli.display import Display
from sparselp.cli.files import NETLIB, STANDARD_OUTPUT, check_replacement, limits, read_model
from sparselp.cli.signals import in_background
from sparselp.core.errors import InputError
from sparselp.core.model import LinearProgram
from sparselp.core.options import Options, resolve
from sparselp.core.result import Point, Result, Status
from sparselp.io.output import same_file

T = TypeVar("T")

ANSWERS = ("optimal", "near_optimal")


class Job:
    def __init__(self, args: argparse.Namespace, stop: threading.Event, **settings: Any) -> None:
        """Checks the settings, so that a slip in them shows before a large file is read."""
        self.args, self.stop = args, stop
        self.display = Display(args.quiet, stop)
        self.warnings: list[str] = []
        self._settings: dict[str, Any] = settings | {
            "method": args.method,
            "presolve": not args.no_presolve,
            "tolerance": args.tolerance,
            "time_limit": args.time_limit,
            "threads": args.threads,
            "memory_limit": args.memory_limit,
            "options": dict(args.option),
        }
        options = Options(**self._settings)
        self._method = options.own_method
        if options.options:
            resolve(self._method, methods.load(self._method).PARAMETERS, options.options)
        self._began = time.perf_counter()
        self._deadline = self._began + (math.inf if args.time_limit is None else args.time_limit)
        self._reading_seconds = 0.0
        self._write_failed = False
        self._start: str | None = None  # a file that only an answer may replace
        self._status: Status | None = None
        self.output_taken = False  # by a file, so that the summary must go to standard error

    def stopped(self) -> Status | None:
        if self.stop.is_set():
            return "interrupted"
        return "time_limit" if time.perf_counter() >= self._deadline else None

    def remaining(self) -> float | None:
        """The seconds left of the time limit, if there is one."""
        return None if self.args.time_limit is None else max(0.0, self._deadline - time.perf_counter())

    def read_model(self, exact: bool = False) -> LinearProgram | None:
        lp = self._read(self.args.file, lambda: read_model(self.args, exact))
        if lp is not None:
            self.display.warn(lp.warnings)
        return lp

    def read_point(self, path: str | None, lp: LinearProgram | None, reader: Callable[..., T]) -> T | None:
        self._start = path
        if path is None or lp is None:
            return None
        point = self._read(path, lambda: reader(path, lp, warn=self.warnings.append, **limits(self.args)))
        self.display.warn(self.warnings)
        if isinstance(point, Point):
            check_replacement(self.args, path)
        return point

    def _read(self, path: str, reader: Callable[[], T]) -> T | None:
        """None if a stop comes first. A reader may be waiting on a pipe, so it is abandoned, not asked."""
        shown = not path.startswith(NETLIB)  # a download draws its own bar
        with self.display.activity(f"reading {path}" if shown else None):
            value = in_background(reader, self.display.tick, self.stopped)
        self._reading_seconds = time.perf_counter() - self._began
        if value is None:
            self.warnings.append(f"stopped while reading {path}")
        return value

    def unread(self) -> Result:
        """The result of a job that was stopped before it had a model."""
        return Result(self.stopped() or "interrupted", self._method, seconds={"solve": 0.0})

    def compute(self, function: Callable[..., Result], lp: LinearProgram, **arguments: Any) -> Result:
        """Call `solve` or `advanced_start` with the time that reading has left."""
        arguments |= self._settings | {"stop": self.stop}
        if self.args.time_limit is not None:
            arguments["time_limit"] = self.remaining()
        if not self.args.quiet:
            arguments["log"] = self.display.log
        return self.wait("solving", lambda: function(lp, **arguments))

    def wait(self, activity: str, work: Callable[[], T]) -> T:
        """The value of work that heeds the stop signal itself."""
        with self.display.activity(activity):
            value = in_background(work, self.display.tick)
        assert value is not None
        return value

    def save(self, result: Result) -> None:
        self._status = result.status
        args, warn = self.args, self.warnings.append
        self.write(
            args.solution, "model", result._model, lambda path: io.write_solution(result, path, warn=warn)
        )
        self.write(args.basis, "basis", result.basis, lambda path: io.write_basis(result, path, warn=warn))

    def write(self, path: str | None, what: str, content: object, writer: Callable[[str], object]) -> None:
        """One failure must not cost the other files or the printed result."""
        if path is None:
            return
        if content is None:
            self.warnings.append(f"{path} was not written: there is no {what}")
            return
        if self._start and self._status not in ANSWERS and same_file(path, self._start):
            self.warnings.append(
                f"{path} is kept as it was: it is the start, and the status is {self._status}"
            )
            return
        self.output_taken |= path in STANDARD_OUTPUT
        try:
            writer(path)
        except BrokenPipeError:
            pass  # the reader has all that it wants
        except (InputError, OSError) as error:
            streams.error(error)
            self._write_failed = True
        else:
            self.display.log(f"wrote {path}")

    def settle(self, result: Result) -> None:
        """Add the job's own seconds and warnings to the result, show the warnings, and end the display."""
        result.seconds = {"read": self._reading_seconds, **result.seconds}
        result.warnings = list(dict.fromkeys([*result.warnings, *self.warnings]))
        self.display.warn(result.warnings)
        self.display.close()

    def exit_status(self, status: Status) -> int:
        return exits.BAD_INPUT if self._write_failed else exits.BY_STATUS[status]

    def finish(self, result: Result, fields: dict[str, Any] | None = None, lines: report.Lines = ()) -> int:
        """Print the result, with a command's own JSON fields or summary lines, and give the exit status."""
        self.settle(result)
        if self.args.json:
            report.print_json(report.fields(result) | (fields or {}))
        else:
            report.print_lines([*report.summary(result), *lines], aside=self.output_taken)
        return self.exit_status(result.status)
