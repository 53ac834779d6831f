"""Confines a test's subprocesses, and theirs, when this folder is on PYTHONPATH.

They can reach and listen on no host but loopback, and can open nothing under the folder that UNSEEN names.
"""

import os
import sys

UNSEEN = os.environ.get("UNSEEN")


def audit(event, arguments):
    if event == "open" and UNSEEN and not isinstance(arguments[0], int):
        if os.path.abspath(os.fsdecode(arguments[0])).startswith(UNSEEN):
            raise FileNotFoundError(2, "hidden from this process", arguments[0])
    elif event in ("socket.getaddrinfo", "socket.gethostbyname"):
        require_loopback(arguments[0])
    elif event in ("socket.bind", "socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        require_loopback(arguments[1][0])


def require_loopback(host):
    if host not in ("127.0.0.1", "localhost", "::1"):
        raise OSError(101, f"tests may not reach {host}")


sys.addaudithook(audit)
