#!/usr/bin/env python3
"""The entry point of the tools: eddywalk-NAME links to this script, which runs commands/NAME."""

import os
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

SYSTEM_PYTHON = "/usr/bin/python3"
REQUIRED_MODULES = {
    "plot": ("h5py", "scipy", "matplotlib"),
    "compare": ("h5py", "scipy"),
    "merge": ("h5py",),
    "stats": ("h5py", "scipy"),
    "converge": ("h5py", "scipy", "matplotlib"),
}


def require(*modules: str) -> None:
    """Re-executes the tool with the system's Python if the current one lacks a module."""
    if all(find_spec(module) for module in modules):
        return
    if sys.executable != SYSTEM_PYTHON and os.access(SYSTEM_PYTHON, os.X_OK):
        os.execv(SYSTEM_PYTHON, [SYSTEM_PYTHON, *sys.argv])
    sys.exit(f"{Path(sys.argv[0]).name}: install the Python modules {', '.join(modules)}")


def main() -> int:
    command = Path(sys.argv[0]).name
    tool = command.rpartition("-")[2]
    if tool not in REQUIRED_MODULES:
        sys.exit(f"{command}: call this script as eddywalk-{', -'.join(REQUIRED_MODULES)}")
    require(*REQUIRED_MODULES[tool])
    sys.path[0] = str(Path(__file__).resolve().parents[1])
    sys.dont_write_bytecode = True  # leaves no __pycache__ in the installation
    return int(import_module(f"eddywalk.commands.{tool}").main())


if __name__ == "__main__":
    sys.exit(main())
