"""Runs the commands and snippets of a page of the docs, in their order."""

import re
import sys
from pathlib import Path

from support import environment, run

BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def guide_pages(docs: Path) -> list[Path]:
    """Returns the guide's pages in their order. A page may use the files of earlier ones."""
    return sorted((docs / "guide").glob("*.md"))


def run_page(
    page: Path, commands: object, package: Path | None, python: object = sys.executable
) -> int:
    """`commands` and `package` are the folders to find them in. Returns the count of blocks."""
    settings = environment() | {"MPLBACKEND": "agg", "PYTHONPATH": str(package or "")}
    settings |= {"PATH": f"{commands}:{settings['PATH']}", "EDDYWALK_BUILD": ""}
    blocks = BLOCK.findall(page.read_text())
    for language, code in blocks:
        code = re.sub(r"^tools/check.*", "", code, flags=re.MULTILINE)  # which runs this test
        interpreter = ("bash", "-e") if language == "sh" else (python,)
        run(*interpreter, "-c", code, env=settings, timeout=1200)
    return len(blocks)
