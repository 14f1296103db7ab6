"""The check of the layers fails when it should."""

import shutil
import sys
from pathlib import Path

import pytest
from support import ROOT, run


@pytest.mark.parametrize(
    "file, line, words",
    [
        ("base/comm.c", '#include "scheme/solver.h"', "is not in or above base"),
        ("driver/replica.c", '#include "driver/resume.h"', "a cycle"),
        ("driver/single_replica.c", "Status run_plan(void) {", "defines run_plan"),
        ("extra/new.c", "", "no layer extra"),
    ],
)
def test_a_fault_is_named(file, line, words):
    shutil.copytree(ROOT / "src", "src")
    shutil.copytree(ROOT / "docs", "docs")
    check = (sys.executable, ROOT / "tools" / "support" / "layers.py")
    run(*check)
    Path("src", file).parent.mkdir(exist_ok=True)
    with Path("src", file).open("a") as source:
        source.write(line + "\n")
    assert words in run(*check, status=1).stderr
