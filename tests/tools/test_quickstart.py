"""From a clean clone, one command gives a result and a picture."""

from pathlib import Path

import pytest
from support import ROOT, environment, run


def test_an_unknown_case_is_refused_with_the_known_ones():
    assert "paper" in run(ROOT / "tools/quickstart", "unheard-of", status=2).stderr


@pytest.mark.long
def test_a_second_run_keeps_the_first():
    run("git", "clone", ROOT.as_uri(), "a clone")
    settings = environment() | {"EDDYWALK_BUILD": ""}

    def quickstart(*arguments: object) -> None:
        run("a clone/tools/quickstart", *arguments, env=settings, timeout=1200)

    quickstart()
    first = Path("paper.h5").read_bytes()
    quickstart("paper", "-seed", 2)
    quickstart("-dry_run")
    quickstart("-output", "mine & yours.h5")
    assert Path("paper.h5").read_bytes() == first
    assert {path.stem for path in Path().glob("*.png")} == {"paper", "paper-2", "mine & yours"}
