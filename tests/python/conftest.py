import os
import subprocess

import pytest

import phistep


def pytest_configure(config):
    # A test must expect each doubt about a result.
    config.addinivalue_line("filterwarnings", f"error::{phistep.__name__}.AccuracyWarning")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    def run(*words):
        subprocess.run([os.environ["PHISTEP_COMMAND"], *words], check=True, capture_output=True)
    return run
