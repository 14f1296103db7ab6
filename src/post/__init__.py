"""Re-exports parts of the package eddywalk under its earlier name, for scripts that use it."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "python"))
