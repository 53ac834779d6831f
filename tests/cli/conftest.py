import json

import pytest

from sparselp.cli import main
from tests.cli.workshop import workshop


@pytest.fixture
def cli(capfd, tmp_path, monkeypatch):
    """Runs a command line in a folder that holds the workshop as lp.mps; gives its status and output."""
    monkeypatch.chdir(tmp_path)
    workshop("lp.mps")

    def cli(line):
        try:
            status = main(line.split())
        except SystemExit as end:
            status = end.code
        out, err = capfd.readouterr()
        return status, json.loads(out, parse_constant=pytest.fail) if "--json" in line and out else out, err

    return cli
