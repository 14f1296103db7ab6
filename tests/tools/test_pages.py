"""What the docs tell a user to type works as it is written."""

import re
from pathlib import Path

import pytest
from support import BUILD, CASES, ROOT, run
from support.pages import guide_pages, run_page

PAGES = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]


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


@pytest.mark.quick
def test_the_gallery_lists_every_case():
    gallery = (ROOT / "docs" / "guide" / "6-gallery.md").read_text()
    first_cells = " ".join(re.findall(r"^\|([^|]*)", gallery, re.MULTILINE))
    assert set(re.findall(r"`(.+?)`", first_cells)) == {case.stem for case in CASES.glob("*.opts")}


@pytest.mark.long
def test_the_guide_runs_in_order():
    Path("jobs").symlink_to(ROOT / "jobs")
    for page in guide_pages(ROOT / "docs"):
        run_page(page, BUILD, BUILD / "python")
    promised = "cylinder.png forces.csv wing-figure.png judged.h5 merged.h5 long.h5 schemes.png"
    promised += " uncertain-wing.png polar.png"
    assert set(promised.split()) <= {path.name for path in Path().iterdir()}


@pytest.mark.long
def test_the_readme_runs_in_a_clean_clone(monkeypatch):
    run("git", "clone", ROOT.as_uri(), "clone")
    monkeypatch.chdir("clone")
    assert run_page(Path("README.md"), Path("nowhere"), None) >= 2
    assert {"paper.png", "wing.png"} <= {path.name for path in Path().iterdir()}
    run("cmake", "--install", "build", "--prefix", "../prefix")


@pytest.mark.long
@pytest.mark.parametrize("page", ["tools", "python", "results", "initial-states", "statistics"])
def test_a_page_runs(page):
    Path("jobs").symlink_to(ROOT / "jobs")
    assert run_page(ROOT / "docs" / f"{page}.md", BUILD, BUILD / "python") > 0
