"""The catalogue, and downloads from a server on loopback. No test here can resolve another host."""

import csv
import dataclasses
import gzip
import hashlib
import io
import json
import os
import socket
import threading
import time
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

import sparselp
from sparselp import InputError
from sparselp.cli import main
from sparselp.netlib import catalogue, fetch
from sparselp.study.problems import fingerprint

MODEL = b"NAME toy\nROWS\n N cost\n G need\nCOLUMNS\n x cost 3 need 2\nRHS\n rhs need 5\nENDATA\n"
PACKED = gzip.compress(MODEL)


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch, tmp_path):
    resolve = socket.getaddrinfo

    def guarded(host, *rest, **more):
        if host != "127.0.0.1":
            pytest.fail(f"a test tried to reach {host}")
        return resolve(host, *rest, **more)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.delenv("SPARSELP_MIRROR", raising=False)
    monkeypatch.setenv("SPARSELP_CACHE", str(tmp_path / "cache"))


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        reply = self.server.replies.pop(0) if self.server.replies else "good"
        if reply == "hang up":
            return
        self.send_response_only(reply if isinstance(reply, int) else 200)
        for name, value in self.server.more_headers.items():
            self.send_header(name, value)
        if reply != "too long":
            self.send_header("Content-Length", str(len(PACKED)))
        self.end_headers()
        bodies = {"cut off": PACKED[:20], "stall": PACKED[:20], "wrong": PACKED[::-1], "too long": PACKED * 2}
        self.wfile.write(bodies.get(reply, PACKED))
        if reply == "stall":
            self.rfile.read(1)  # until the client gives up

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(monkeypatch):
    """It is the address of the only problem in the catalogue, `toy`, and first gives `server.replies`."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.replies, server.asked, server.url = [], [], f"http://127.0.0.1:{server.server_port}"
        server.more_headers = {}
        toy = catalogue.Entry(
            *("netlib", "toy", "toy.mps.gz", 1, 1, 1, "7.5", "algebra", len(PACKED)),
            sha256=hashlib.sha256(PACKED).hexdigest(),
            fingerprint=fingerprint(sparselp.read_mps(io.BytesIO(MODEL))),
            url=f"{server.url}/pinned/toy.mps.gz",
        )
        monkeypatch.setattr(catalogue, "entries", lambda: (toy,))
        monkeypatch.setattr(fetch, "PAUSES", (0, 0))
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_a_file_is_downloaded_once_and_again_if_damaged(server):
    path = fetch.locate("TOY")
    assert fetch.locate("toy") == path and server.asked == ["/pinned/toy.mps.gz"]
    path.write_bytes(PACKED[:-1])
    assert fetch.locate("toy").read_bytes() == PACKED and len(server.asked) == 2
    assert os.listdir(path.parent) == ["toy.mps.gz"]


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ("cut off", "ended after 20 of"),
        ("wrong", "wrong checksum"),
        ("too long", "wrong checksum"),
        ("hang up", "connection broke"),
        ("stall", "timed out"),
        (503, "answered 503"),
    ],
)
def test_a_bad_reply_is_retried_and_never_kept(server, monkeypatch, reply, cause):
    with monkeypatch.context() as impatient:
        if reply == "stall":
            impatient.setattr(fetch, "TIMEOUT", 0.2)
        server.replies = [reply] * 3
        with pytest.raises(InputError, match=cause):
            fetch.locate("toy")
    assert os.listdir(fetch.cache_folder()) == []
    server.replies = ["cut off" if reply == "stall" else reply] * 2
    assert fetch.locate("toy").read_bytes() == PACKED


@pytest.mark.parametrize("code", [403, 404])
def test_a_refusal_is_final(server, code):
    server.replies = [code]
    with pytest.raises(InputError, match=f"answered {code}"):
        fetch.locate("toy")
    assert len(server.asked) == 1


NOW = 1_000_000_000


@pytest.fixture
def waits(monkeypatch):
    """The pauses of a download, on a clock that stands at NOW."""
    clock = SimpleNamespace(sleep=(waits := []).append, time=lambda: NOW, monotonic=time.monotonic)
    monkeypatch.setattr(fetch, "time", clock)
    return waits


@pytest.mark.parametrize(
    ("code", "headers", "seconds"),
    [
        (429, {"Retry-After": "7"}, 7),
        (503, {"Retry-After": formatdate(NOW + 30, usegmt=True)}, 30),
        (503, {"Retry-After": time.asctime(time.gmtime(NOW + 20))}, 20),
        (429, {"Retry-After": formatdate(NOW + 9012), "Date": formatdate(NOW + 9000)}, 12),
        (429, {"Retry-After": formatdate(NOW - 30, usegmt=True)}, 0),
        *((429, {"Retry-After": text}, 0) for text in ("soon", "-5", "nan", "²", "")),
    ],
)
def test_retry_after_is_obeyed(server, waits, capsys, code, headers, seconds):
    server.replies, server.more_headers = [code], headers
    assert fetch.locate("toy").read_bytes() == PACKED
    assert waits == [seconds]
    assert (f"a wait of {seconds} s" in capsys.readouterr().err) == (seconds > 0)


@pytest.mark.parametrize("asked", ["61", "9" * 400, formatdate(NOW + 3600, usegmt=True)], ids=len)
def test_a_long_wait_ends_the_download_at_once(server, waits, asked):
    server.replies, server.more_headers = [429], {"Retry-After": asked}
    with pytest.raises(InputError, match="429 and asks for a wait of"):
        fetch.locate("toy")
    assert waits == [] and len(server.asked) == 1


def test_offline(server, monkeypatch, capsys):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("SPARSELP_MIRROR", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        assert main(["netlib", "fetch", "--quiet"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "offline" in line and "--data DIR" in line


def test_a_mirror_and_the_progress_bar(server, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setenv("SPARSELP_MIRROR", f"{server.url}/copies/")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr("sys.stderr", terminal := Terminal())
    assert main(["netlib", "fetch", "toy"]) == 0
    assert server.asked == ["/copies/toy.mps.gz"]
    assert f"{len(PACKED)}/{len(PACKED)} bytes" in terminal.getvalue()


def test_a_cache_that_cannot_be_made(server):
    fetch.cache_folder().write_text("a file")
    with pytest.raises(InputError, match="SPARSELP_CACHE"):
        fetch.locate("toy")


def test_solve_fetches_when_needed(server, capsys):
    assert main(["solve", "netlib:toy", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["objective"] == pytest.approx(7.5)


def test_a_study_fetches_and_takes_the_catalogues_optimum(server, tmp_path):
    assert (
        main(["netlib", "study", "--methods", "psda", "--no-baselines", "--out", str(tmp_path / "out")]) == 0
    )
    (row,) = csv.DictReader((tmp_path / "out/results.csv").read_text().splitlines())
    assert (row["problem"], row["reference_source"], row["solved"]) == ("toy", "algebra", "1")
    assert "David M. Gay" in (tmp_path / "out/report.html").read_text()


def test_list(capsys):
    assert main(["netlib", "list"]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert "afiro 27 32 83 -464.75314285714285714285714285714 Koch" in text
    assert all(name in text for name in ("David M. Gay", "Chinneck", "Wichmann", "Thorsten Koch", "7.113"))
    assert [len(catalogue.select([name])) for name in catalogue.CREDITS] == [94, 29, 15]
    for field in "name", "file", "fingerprint":
        assert len({getattr(entry, field) for entry in catalogue.entries()}) == 138


def test_an_unknown_name():
    with pytest.raises(InputError, match="did you mean afiro"):
        fetch.locate("afrio")


def test_the_catalogue_describes_the_files(shared):
    with open(shared / "lp/manifest.tsv") as file:
        manifest = {row["sha256"]: row for row in csv.DictReader(file, delimiter="\t")}
    for entry in catalogue.entries():
        row, ours = manifest[entry.sha256], dataclasses.asdict(entry)
        assert all(str(ours[key]) == row[key] for key in ("set", "rows", "nonzeros", "objective", "url"))
        assert (shared / "lp" / row["file"]).stat().st_size == entry.size
        if entry.nonzeros < 5000:
            assert fingerprint(sparselp.read_mps(shared / "lp" / row["file"])) == entry.fingerprint
