"""Fails on an include that goes against the layers, and on modules that depend on each other.

Usage: layers.py [ROOT]. The layers are the rows of the first table in docs/architecture.md. A
module is a header with its source file, and only that source may define what the header declares.
"""

import re
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

INCLUDE = re.compile(r'^#include "(.+/.+)\.h"', re.MULTILINE)
DEFINITION = re.compile(
    r"^(?!(?:\w+ )?static|ALWAYS_INLINE)\w[\w *]*?(\w+)\([^;{]*\) \{", re.MULTILINE
)


def read_layers(root: Path) -> list[str]:
    table = (root / "docs" / "architecture.md").read_text().split("\n## ")[1]
    return re.findall(r"^\| `(\w+)` \|", table, re.MULTILINE)


def defined_elsewhere(source: Path, text: str) -> list[str]:
    """The functions that a source file exports, though its own header does not declare them."""
    header = source.with_suffix(".h")
    declared = header.read_text() if header.exists() else ""
    names = DEFINITION.findall(text) if source.suffix == ".c" else []
    public = [name for name in names if name != "main" and not name.startswith("eddywalk_")]
    return [name for name in public if not re.search(rf"\b{name}\(", declared)]


def find_faults(root: Path) -> list[str]:
    layers, faults = read_layers(root), []
    uses: dict[str, set[str]] = {}
    for path in sorted((root / "src").rglob("*.[ch]")):
        name, text = path.relative_to(root / "src"), path.read_text()
        module, layer = str(name.with_suffix("")), name.parts[0]
        if layer not in layers:
            faults.append(f"src/{name}: docs/architecture.md has no layer {layer}")
            continue
        for used in INCLUDE.findall(text):
            if used.split("/")[0] not in layers[: layers.index(layer) + 1]:
                faults.append(f"src/{name} includes {used}.h, which is not in or above {layer}")
            if used != module:
                uses.setdefault(module, set()).add(used)
        for function in defined_elsewhere(path, text):
            faults.append(f"src/{name} defines {function}, which its own header does not declare")
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as cycle:
        faults.append("a cycle: " + " includes ".join(reversed(cycle.args[1])))
    return faults


def main() -> int:
    faults = find_faults(Path(sys.argv[1] if len(sys.argv) > 1 else "."))
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
