"""The `sparselp` command. No numerical library is imported until the arguments have been read."""

import gc
import os
import sys
import threading
from collections.abc import Sequence

from sparselp.cli import streams
from sparselp.cli.exits import BAD_INPUT, FAILED, INTERRUPTED
from sparselp.core.errors import InputError
from sparselp.platform import blas, console


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status. Without `argv`, the process is ours to set up and end."""
    if argv is not None:
        return _guarded(argv)
    # Importing SciPy makes many objects and no garbage. Searching them, then and at exit, is time lost.
    gc.set_threshold(200_000)
    console.use_utf8()
    status = _guarded(None)
    gc.freeze()
    if any(thread.daemon for thread in threading.enumerate()):
        # A stop left compiled code at work, and it would crash if the interpreter were torn down under it.
        # Nothing is lost: the files are closed, and the streams are flushed at every write.
        os._exit(status)
    return status


def _guarded(argv: Sequence[str] | None) -> int:
    try:
        from sparselp.cli.arguments import build_parser

        try:
            args = build_parser().parse_args(argv)
        finally:
            streams.out("", end="")  # flushes the text of --help
        if argv is None and getattr(args, "threads", None):
            blas.limit_from_the_start(args.threads)
        return args.run(args)
    except KeyboardInterrupt:
        streams.err("sparselp: interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        streams.discard(sys.stdout)
        return FAILED
    except (InputError, OSError) as error:
        streams.error(error)
        return BAD_INPUT
    except MemoryError as error:
        streams.error(error)
        return FAILED
