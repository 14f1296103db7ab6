"""Runs the solver with -report, and reads that document strictly."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NoReturn

from support import eddywalk


def read_report(path: str | Path) -> dict[str, Any]:
    """Rejects what Python's reader would let pass: NaN, Infinity and unpaired surrogates."""

    def reject(constant: str) -> NoReturn:
        raise ValueError(f"{constant} is not JSON")

    document = json.loads(Path(path).read_text(encoding="utf-8"), parse_constant=reject)
    json.dumps(document, ensure_ascii=False).encode("utf-8")
    return dict(document)


def report_of(*options: object, **run_options: Any) -> dict[str, Any]:
    with TemporaryDirectory() as folder:
        path = Path(folder, "report.json")
        eddywalk(*options, "-report", path, **run_options)
        return read_report(path)
