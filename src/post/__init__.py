"""The earlier name of the package eddywalk, which keeps scripts that import it working."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "python"))
