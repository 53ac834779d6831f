"""`sparselp convert`."""

import argparse
import threading

from sparselp.cli import exits, streams
from sparselp.cli.files import read_model
from sparselp.cli.signals import in_background
from sparselp.io.formats import format_of, write
from sparselp.io.output import check_writable, heeding
from sparselp.io.text import printable


def run(args: argparse.Namespace, stop: threading.Event) -> int:
    chosen = format_of(args.output, args.format)
    check_writable(args.output, inputs=[args.file])
    lp = in_background(lambda: read_model(args), lambda: None, stop.is_set)
    if lp is None:
        raise KeyboardInterrupt
    for message in lp.warnings:
        streams.warning(message)
    try:
        with heeding(stop):
            write(lp, args.output, format=chosen, portable=args.portable, warn=streams.warning)
    except BrokenPipeError:
        return exits.SUCCESS  # the reader has all that it wants
    if not args.quiet:
        m, n = lp.shape
        streams.err(printable(f"wrote {args.output}: {m:,} rows, {n:,} columns, {lp.A.nnz:,} nonzeros"))
    return exits.SUCCESS
