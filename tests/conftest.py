"""Fixtures that apply to every Python test."""

from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def work_in_an_empty_directory(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
