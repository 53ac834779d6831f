"""Downloads into a cache. A file enters it whole and with the right checksum, or not at all."""

from __future__ import annotations

import hashlib
import http.client
import math
import os
import sys
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC
from email.message import Message
from email.utils import parsedate_to_datetime
from pathlib import Path

from sparselp.core.errors import InputError
from sparselp.core.version import __version__
from sparselp.io.output import check_writable, write_whole
from sparselp.netlib import catalogue
from sparselp.netlib.catalogue import Entry
from sparselp.platform.files import user_cache

TIMEOUT = 20.0  # seconds of silence
DEADLINE = 600.0  # seconds for one attempt, however steady the trickle
PAUSES = (0.5, 2.0)  # seconds before each further attempt
LONGEST_WAIT = 60.0  # seconds; a server that asks for more is not tried again
WORTH_RETRYING = (408, 429, 500, 502, 503, 504)
OWN_COPIES = "if you have the files, give a file's path to solve, or --data DIR to a study"


class _Failure(Exception):
    def __init__(self, cause: str, final: bool = False, wait: float = 0.0) -> None:
        super().__init__(cause)
        self.final, self.wait = final, wait


def cache_folder() -> Path:
    if chosen := os.environ.get("SPARSELP_CACHE"):
        return Path(chosen)
    checkout = Path(__file__).resolve().parents[2]
    if (checkout / "netlib" / "README.md").is_file() and (checkout / "pyproject.toml").is_file():
        return checkout / "netlib" / "data"
    return user_cache() / "sparselp"


def address(entry: Entry) -> str:
    mirror = os.environ.get("SPARSELP_MIRROR")
    if mirror and not mirror.startswith(("http://", "https://")):
        raise InputError(f"SPARSELP_MIRROR must begin with http:// or https://, not be {mirror!r}")
    return f"{mirror.rstrip('/')}/{entry.file}" if mirror else entry.url


def is_cached(entry: Entry) -> bool:
    try:
        return hashlib.sha256((cache_folder() / entry.file).read_bytes()).hexdigest() == entry.sha256
    except OSError:
        return False


def locate(name: str, *, quiet: bool = False) -> Path:
    """The file of one problem, downloaded if need be."""
    for entry in catalogue.entries():
        if entry.name == name.lower():
            return fetch([entry], quiet=quiet)[0]
    raise catalogue.unknown(name)


def fetch(entries: Sequence[Entry], *, quiet: bool = False) -> list[Path]:
    """The problems' files. A missing or damaged one is downloaded."""
    folder = cache_folder()
    if missing := [entry for entry in entries if not is_cached(entry)]:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: {error.strerror}; SPARSELP_CACHE names another cache") from None
        check_writable(folder / missing[0].file)
        with _progress_bar(missing, quiet) as show:
            for entry in missing:
                _store(folder / entry.file, _download(entry, show, quiet))
    return [folder / entry.file for entry in entries]


def _store(path: Path, content: bytes) -> None:
    """`write_whole` would pack a .gz file a second time, so the file gets its name afterwards."""
    unnamed = path.with_name(f".{path.name}.{os.urandom(4).hex()}.part")
    try:
        write_whole(unnamed, content)
        unnamed.replace(path)
    finally:
        unnamed.unlink(missing_ok=True)


def _download(entry: Entry, show: Callable[[Entry, int], None], quiet: bool) -> bytes:
    url, pauses = address(entry), list(PAUSES)
    while True:
        try:
            return _attempt(entry, url, show)
        except _Failure as failure:
            if failure.final or not pauses:
                raise InputError(
                    f"cannot download {entry.name} from {url}: {failure}; {OWN_COPIES}"
                ) from None
            if failure.wait and not quiet and sys.stderr is not None:
                print(f"{entry.file}: {failure}", file=sys.stderr)
            time.sleep(max(pauses.pop(0), failure.wait))


def _attempt(entry: Entry, url: str, show: Callable[[Entry, int], None]) -> bytes:
    content, deadline = bytearray(), time.monotonic() + DEADLINE
    show(entry, 0)
    try:
        request = urllib.request.Request(url, headers={"User-Agent": f"sparselp/{__version__}"})
        with urllib.request.build_opener().open(request, timeout=TIMEOUT) as reply:
            while len(content) <= entry.size and (chunk := reply.read1(2**16)):
                content += chunk
                show(entry, len(content))
                if time.monotonic() > deadline:
                    raise TimeoutError
    except urllib.error.HTTPError as error:
        error.close()
        raise _refusal(error.code, error.headers) from None
    except urllib.error.URLError as error:
        cause = getattr(error.reason, "strerror", None) or error.reason
        raise _Failure(f"no connection ({cause}), so you may be offline") from None
    except TimeoutError:
        raise _Failure("the reply timed out") from None
    except (ValueError, http.client.InvalidURL) as error:
        raise _Failure(f"this is not a usable address ({error})", final=True) from None
    except (OSError, http.client.HTTPException):
        raise _Failure("the connection broke") from None
    if len(content) < entry.size:
        raise _Failure(f"the reply ended after {len(content):,} of {entry.size:,} bytes")
    if hashlib.sha256(content).hexdigest() != entry.sha256:
        raise _Failure("the reply has the wrong checksum")
    return bytes(content)


def _refusal(code: int, headers: Message) -> _Failure:
    wait = _retry_after(headers)
    cause = f"the server answered {code}" + (f" and asks for a wait of {wait:.6g} s" if wait else "")
    return _Failure(cause, final=code not in WORTH_RETRYING or wait > LONGEST_WAIT, wait=wait)


def _retry_after(headers: Message) -> float:
    """The seconds that Retry-After asks for, or 0. A date counts from the server's clock, if it tells it."""
    asked = headers.get("Retry-After", "").strip()
    if asked.isascii() and asked.isdigit():
        return float(asked)
    if (until := _timestamp(asked)) is None:
        return 0.0
    return max(0, math.ceil(until - (_timestamp(headers.get("Date", "")) or time.time())))


def _timestamp(date: str) -> float | None:
    try:
        moment = parsedate_to_datetime(date)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    except (ValueError, OverflowError):
        return None


@contextmanager
def _progress_bar(missing: Sequence[Entry], quiet: bool) -> Iterator[Callable[[Entry, int], None]]:
    """A function to call with the bytes received of a file. Off a terminal, it prints a line an attempt."""
    if quiet or sys.stderr is None or not sys.stderr.isatty():

        def announce(entry: Entry, received: int) -> None:
            if received == 0 and not quiet and sys.stderr is not None:
                print(f"downloading {entry.file} ({entry.size:,} bytes)", file=sys.stderr)

        yield announce
        return
    from rich.console import Console
    from rich.progress import BarColumn, DownloadColumn, Progress, TimeRemainingColumn

    columns = "{task.description:<16}", BarColumn(), DownloadColumn(), TimeRemainingColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=sum(entry.size for entry in missing))

        def advance(entry: Entry, received: int) -> None:
            earlier = sum(other.size for other in missing[: missing.index(entry)])
            bar.update(task, description=entry.file, completed=earlier + received)

        yield advance
