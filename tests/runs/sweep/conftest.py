import pytest
from sweep_cases import Faults, disc

import brakefem


@pytest.fixture
def faults(tmp_path, monkeypatch):
    return Faults(tmp_path / "faults", monkeypatch)


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """The four speeds, solved undisturbed on two local workers. Copy it before changing it."""
    folder = tmp_path_factory.mktemp("finished")
    return brakefem.sweep(disc(folder), folder / "out", jobs=2).folder
