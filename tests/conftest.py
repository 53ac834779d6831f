from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def shared():
    """The folder of outside test data that may lie beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "lp" / "manifest.tsv").exists():
        pytest.skip("needs the public test problems in ../shared, which is absent")
    return folder
