import json
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from fracscope.plugin._cli import main

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=40,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("quick")

# Screenshots need a real window system; pytest-xvfb provides one.
if os.environ.get("QT_QPA_PLATFORM") == "offscreen":
    del os.environ["QT_QPA_PLATFORM"]


@pytest.fixture(autouse=True)
def _own_state_folder(tmp_path_factory, monkeypatch):
    """No test sees or leaves a user's autosaves."""
    monkeypatch.setenv("FRACSCOPE_STATE_DIR", str(tmp_path_factory.mktemp("state")))


@pytest.fixture(scope="session")
def data():
    """The folder of public test data."""
    default = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("FRACSCOPE_TEST_DATA", default))
    if not folder.is_dir():
        pytest.skip("The public test data are absent; set FRACSCOPE_TEST_DATA to their folder.")
    return folder


@pytest.fixture
def write(tmp_path):
    def write(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def run_json(capsys):
    """Run a command that must succeed, and return its JSON."""

    def run(*words):
        status = main([*map(str, words), "--json"])
        printed = capsys.readouterr()
        assert status == 0, printed.err
        return json.loads(printed.out)

    return run
