"""What the docs tell a user to type works as it is written."""

import re
from pathlib import Path

import pytest
from support import BUILD, ROOT, run
from support.pages import run_page

PAGES = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]


def anchors_of(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.quick
def test_every_link_leads_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists() and (not anchor or anchor in anchors_of(target)), (
                page,
                path,
                anchor,
            )


@pytest.mark.long
def test_the_readme_runs_in_a_clean_clone(monkeypatch):
    run("git", "clone", ROOT.as_uri(), "clone")
    monkeypatch.chdir("clone")
    assert run_page(Path("README.md"), Path("nowhere"), None) >= 3
    assert {"paper.png", "vortex.png", "wing.png"} <= {path.name for path in Path().iterdir()}
    run("cmake", "--install", "build", "--prefix", "../prefix")


@pytest.mark.long
@pytest.mark.parametrize("page", ["tools", "python", "results", "initial-states"])
def test_a_page_runs(page):
    """test_install.py runs the tutorial."""
    Path("jobs").symlink_to(ROOT / "jobs")
    assert run_page(ROOT / "docs" / f"{page}.md", BUILD, BUILD / "python") > 0
