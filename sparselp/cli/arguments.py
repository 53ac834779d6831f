"""The commands and their flags."""

import argparse
import re
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any, NoReturn

from sparselp.cli import explain, netlib, streams
from sparselp.cli.exits import BAD_INPUT
from sparselp.core.options import CHOICES, METHODS
from sparselp.core.version import __version__
from sparselp.io.limits import MAX_LINE, MAX_SIZE
from sparselp.platform.launcher import launched_rank

EXIT_STATUSES = (
    "exit status: 0 optimal or near-optimal, 1 stopped at a limit or by a numerical failure, "
    "2 bad input or usage, 3 infeasible, 4 unbounded, 130 interrupted"
)


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(**{"allow_abbrev": False, **settings})

    def error(self, message: str) -> NoReturn:
        if "--distributed" in sys.argv and launched_rank():
            self.exit(0)  # rank 0 reports it, and the launcher would kill that rank if another failed first
        streams.error(ValueError(f"{message} (see {self.prog} --help)"))
        self.exit(BAD_INPUT)


def build_parser() -> Parser:
    parser = Parser(
        prog="sparselp",
        description="Solve large sparse linear programs to a verified optimal vertex.",
        epilog=EXIT_STATUSES,
    )
    parser.add_argument("--version", action="version", version=f"sparselp {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    _add_solve(commands)
    _add_explain(commands)
    _add_start(commands)
    _add_verify(commands)
    _add_convert(commands)
    netlib.add_parser(commands)
    return parser


def _add_solve(commands: Any) -> None:
    parser = _command(commands, "solve", "solve a model", "FILE [options]", EXIT_STATUSES)
    group = _add_method(parser, CHOICES)
    group.add_argument(
        "--no-crossover", action="store_true", help="return the method's point, without a vertex or a basis"
    )
    group.add_argument(
        "--exact", action="store_true", help="prove the status and the optimum in rational arithmetic"
    )
    group.add_argument(
        "--start", metavar="FILE", help="warm start from a solution, basis, --json or --table file"
    )
    group.add_argument(
        "--feasibility-tolerance",
        metavar="T",
        type=float,
        help="the violation that is allowed in a row or a bound (default 1e-7)",
    )
    group.add_argument(
        "--checkpoint", metavar="FILE", help="save the solve as it goes, and resume it if FILE is there"
    )
    group.add_argument(
        "--distributed", action="store_true", help="run pdhg on all the ranks that mpiexec has started"
    )
    group = _add_limits(parser)
    group.add_argument(
        "--iteration-limit", metavar="N", type=int, help="stop after N iterations of the method"
    )
    group.add_argument(
        "--pivot-limit", metavar="N", type=int, help="use the simplex method, and stop after N pivots"
    )
    group.add_argument(
        "--cutoff", metavar="Z", type=float, help="stop once the optimum is proved to be no better than Z"
    )
    group = _add_output(parser, basis_required=False)
    group.add_argument("--exact-solution", metavar="OUT", help="write the exact solution; implies --exact")
    group.add_argument(
        "--show",
        metavar="PATTERN",
        nargs="?",
        const="",
        help="print the columns and rows, or those whose names contain PATTERN or match it with * and ?",
    )
    group.add_argument("--table", metavar="OUT.csv", help="write the columns and rows for a spreadsheet")
    group.add_argument(
        "--ranging",
        action="store_true",
        help="find how far each cost and right-hand side may move before the basis changes",
    )
    _add_report(group)
    _add_reading(parser)


def _add_explain(commands: Any) -> None:
    purpose = "say why a model is infeasible or unbounded, and how to repair it"
    parser = _command(commands, "explain", purpose, "FILE [options]", EXIT_STATUSES)
    parser.set_defaults(method=CHOICES[0], option=[], tolerance=None, no_presolve=False)
    explain.add_flags(parser)
    _add_limits(parser)
    group = _add_printing(parser)
    group.add_argument("--all", action="store_true", help="print every list and every row in full")
    _add_report(group)
    _add_reading(parser)


def _add_start(commands: Any) -> None:
    purpose = "write a starting basis for any simplex code, by crossover alone"
    parser = _command(commands, "start", purpose, "FILE --basis OUT [options]", EXIT_STATUSES)
    group = _add_method(parser, METHODS)
    group.add_argument(
        "--from",
        dest="point",
        metavar="SOLUTION",
        help="run crossover from this point, in place of a method's",
    )
    _add_limits(parser)
    group = _add_output(parser, basis_required=True)
    group.add_argument(
        "--compare",
        action="store_true",
        help="run HiGHS's simplex from scratch and from the basis, and compare",
    )
    _add_reading(parser)


def _add_verify(commands: Any) -> None:
    purpose = "verify a solution file from any solver against the model"
    statuses = "exit status: 0 the solution holds, 1 it does not, 2 bad input or usage, 130 interrupted"
    parser = _command(commands, "verify", purpose, "FILE SOLUTION [options]", statuses)
    parser.add_argument(
        "solution",
        metavar="SOLUTION",
        help="a solution file: ours, or that of HiGHS, Clp, Cbc, GLPK, SCIP, CPLEX or Gurobi",
    )
    strictness = parser.add_mutually_exclusive_group()
    strictness.add_argument(
        "--tolerance",
        metavar="T",
        type=float,
        default=1e-6,
        help="the primal and dual infeasibility that is allowed (default 1e-6)",
    )
    strictness.add_argument(
        "--exact", action="store_true", help="check an exact solution or a basis, with no tolerance"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    _add_reading(parser)


def _add_convert(commands: Any) -> None:
    purpose = "write a model in the LP or the MPS format"
    statuses = "exit status: 0 written, 2 bad input or usage, 130 interrupted"
    parser = _command(commands, "convert", purpose, "FILE OUT [options]", statuses)
    parser.add_argument(
        "output",
        metavar="OUT",
        help="ends in .lp or .mps, then perhaps .gz, .bz2 or .xz; - for standard output",
    )
    parser.add_argument(
        "--format", choices=("lp", "mps"), help="the format to write, if the name of OUT does not give it"
    )
    parser.add_argument(
        "--portable",
        action="store_true",
        help="write MPS that Clp and GLPK read correctly: a minimisation, with the constant as a column",
    )
    parser.add_argument("--quiet", action="store_true", help="show no progress")
    _add_reading(parser)


def _command(commands: Any, name: str, purpose: str, usage: str, epilog: str) -> Parser:
    description = f"{purpose[0].upper()}{purpose[1:]}."
    parser = commands.add_parser(
        name, help=purpose, description=description, usage=f"%(prog)s {usage}", epilog=epilog
    )
    parser.add_argument(
        "file",
        metavar="FILE",
        help="an MPS or LP file, perhaps compressed; - for standard input; netlib:NAME",
    )
    parser.set_defaults(run=_deferred(name))
    return parser


def _deferred(name: str) -> Callable[[argparse.Namespace], int]:
    """A command's `run`, imported once Ctrl-C is in our hands: NumPy turns one into an ImportError."""

    def run(args: argparse.Namespace) -> int:
        from sparselp.cli.signals import catching_interrupts

        module = "distributed" if getattr(args, "distributed", False) else name
        with catching_interrupts() as stop:
            return import_module(f"sparselp.cli.{module}").run(args, stop)

    return run


def _add_method(parser: Parser, methods: tuple[str, ...]) -> Any:
    group = parser.add_argument_group("method")
    group.add_argument(
        "--method",
        metavar="M",
        choices=methods,
        default=methods[0],
        help=f"{', '.join(methods)} (default {methods[0]})",
    )
    group.add_argument(
        "--option",
        metavar="NAME=VALUE",
        type=_assignment,
        action="append",
        default=[],
        help="an option of the method; may be repeated",
    )
    group.add_argument(
        "--tolerance",
        metavar="T",
        type=float,
        help="the relative residuals and gap at which the method stops",
    )
    group.add_argument("--no-presolve", action="store_true", help="skip presolve")
    return group


def _add_limits(parser: Parser) -> Any:
    group = parser.add_argument_group("limits")
    group.add_argument(
        "--time-limit", metavar="S", type=float, help="stop after S seconds, counting the time to read FILE"
    )
    group.add_argument(
        "--threads", metavar="N", type=int, help="use at most N threads (the default, or 0, is all cores)"
    )
    return group


def _add_printing(parser: Parser) -> Any:
    group = parser.add_argument_group("output")
    group.add_argument("--json", action="store_true", help="print one JSON object in place of the summary")
    group.add_argument("--quiet", action="store_true", help="show no progress")
    return group


def _add_report(group: Any) -> None:
    group.add_argument("--report", metavar="OUT.html", help="write one self-contained page about the answer")


def _add_output(parser: Parser, basis_required: bool) -> Any:
    group = _add_printing(parser)
    group.add_argument(
        "--basis",
        metavar="OUT",
        required=basis_required,
        help="write the basis: in the MPS basis format if OUT ends in .bas, else in HiGHS's",
    )
    group.add_argument("--solution", metavar="OUT", help="write the solution, in HiGHS's format")
    return group


def _add_reading(parser: Parser) -> None:
    group = parser.add_argument_group("reading")
    sense = group.add_mutually_exclusive_group()
    for flag, value in ("--maximize", True), ("--minimize", False):
        sense.add_argument(
            flag,
            dest="maximize",
            action="store_const",
            const=value,
            help=f"{flag[2:]} the objective, whatever FILE says",
        )
    group.add_argument(
        "--max-line", metavar="BYTES", type=_bytes, help=f"refuse a longer line (default {MAX_LINE >> 20}M)"
    )
    group.add_argument(
        "--max-size",
        metavar="BYTES",
        type=_bytes,
        help=f"refuse a larger file, once unpacked (default {MAX_SIZE >> 30}G)",
    )
    group.add_argument(
        "--memory-limit",
        metavar="BYTES",
        type=_bytes,
        help="the memory budget for reading and solving, such as 4G (default 80%% of the machine's)",
    )


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name.strip() and equals):
        raise argparse.ArgumentTypeError(f"write NAME=VALUE, not {text!r}")
    return name.strip(), value


def _bytes(text: str) -> int:
    match = re.fullmatch(r"([0-9]+(?:\.[0-9]*)?(?:E[0-9]+)?) ?(?:([KMGT])I?)?B?", text.upper())
    size = float(match[1]) * 1024 ** " KMGT".index(match[2] or " ") if match else 0
    if not 1 <= size < 2**62:
        raise argparse.ArgumentTypeError(f"write a number of bytes, such as 5000, 64M or 200G, not {text!r}")
    return int(size)
