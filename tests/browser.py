"""Headless Chromium, driven over a pipe with its DevTools protocol. It can resolve no host."""

import itertools
import json
import os
import select
import shutil
import signal
import subprocess
from contextlib import contextmanager, suppress

PROGRAM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync", "--no-proxy-server", "--disable-dev-shm-usage"),
    *("--host-resolver-rules=MAP * ~NOTFOUND", "--remote-debugging-pipe", "--window-size=1500,1000"),
]


class Page:
    def __init__(self, process, path):
        self.events, self._process, self._unread = [], process, b""
        self._numbers, self._session = itertools.count(1), {}
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in "Page", "Runtime", "Log", "Network":
            self.call(f"{domain}.enable")
        self.load(path)

    def load(self, path):
        self.events.clear()
        self.call("Page.navigate", url=path.as_uri())
        arrived = f"location.href == {json.dumps(path.as_uri())} && document.readyState == 'complete'"
        while not self.evaluate(f"{arrived} && !document.querySelector('[aria-busy]')"):
            assert "Runtime.exceptionThrown" not in [event["method"] for event in self.events], self.events
            select.select([self._process.stdout], [], [], 0.05)

    def call(self, method, **params):
        number = next(self._numbers)
        message = {"id": number, "method": method, "params": params, **self._session}
        self._process.stdin.write(json.dumps(message).encode() + b"\0")
        while (reply := self._receive()).get("id") != number:
            self.events.append(reply)
        assert "error" not in reply, reply
        return reply["result"]

    def _receive(self):
        while b"\0" not in self._unread:
            assert select.select([self._process.stdout], [], [], 180)[0], "the browser does not answer"
            chunk = self._process.stdout.read(2**20)
            assert chunk, "the browser has ended"
            self._unread += chunk
        message, self._unread = self._unread.split(b"\0", 1)
        return json.loads(message)

    def evaluate(self, expression):
        reply = self.call("Runtime.evaluate", expression=expression, returnByValue=True)
        assert "exceptionDetails" not in reply, reply
        return reply["result"].get("value")

    def click(self, selector):
        x, y = self.evaluate(
            f"""{{ const element = document.querySelector({json.dumps(selector)});
            element.scrollIntoView({{block: "center", inline: "center"}});
            const box = element.getBoundingClientRect();
            [box.x + box.width / 2, box.y + box.height / 2] }}"""
        )
        for kind in "mousePressed", "mouseReleased":
            self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=1)

    def assert_clean(self, path):
        """No error, no dialog, no breach of the page's policy, and no request but for the file itself."""
        trouble = "Runtime.exceptionThrown", "Log.entryAdded", "Page.javascriptDialogOpening"
        assert [event for event in self.events if event["method"] in trouble] == []
        sent = [event["params"] for event in self.events if event["method"] == "Network.requestWillBeSent"]
        urls = {params["request"]["url"] for params in sent}
        assert {url for url in urls if not url.startswith("data:")} == {path.as_uri()}


@contextmanager
def opened(path, profile):
    flags = [*FLAGS, f"--user-data-dir={profile}", *(["--no-sandbox"] if os.geteuid() == 0 else [])]
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", PROGRAM, *flags]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen(command, **pipes, start_new_session=True) as process:
        try:
            yield Page(process, path)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
