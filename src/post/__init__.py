"""An alias of the package eddywalk, which keeps `from post.compare import compare` working."""

from pathlib import Path

__path__ = [str(Path(__file__).resolve().parents[1] / "python" / "eddywalk")]
