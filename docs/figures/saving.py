"""Saves the guide's figures in this folder, as small PNG files.

`saving.py FILE...` stores the pictures that the guide's own commands draw, which are
wing-figure.png, schemes.png and uncertain-wing.png.
"""

import sys
from io import BytesIO
from pathlib import Path
from typing import Any

from PIL import Image  # type: ignore[import]

HERE = Path(__file__).resolve().parent


def store(picture: Path | BytesIO, name: str) -> None:
    """Writes NAME.png. A palette of 256 colours makes the file several times smaller."""
    image = Image.open(picture).convert("RGB").quantize(256, kmeans=2)
    image.save(HERE / f"{name}.png", optimize=True)


def save(figure: Any, name: str) -> None:
    picture = BytesIO()
    figure.savefig(picture, dpi=90, bbox_inches="tight")
    store(picture, name)


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:]):
        store(path, path.stem)
