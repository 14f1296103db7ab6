"""Reads the JSON report that the solver writes with -report."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .errors import BadInput, Error, Stopped

REPORT_VERSION = 1
ERROR_CLASSES = {error_class.status: error_class for error_class in (BadInput, Stopped)}


def error_for(status: int, message: str) -> Error:
    """Returns the exception that corresponds to one of the solver's exit statuses."""
    return ERROR_CLASSES.get(status, Error)(message)


@dataclass(frozen=True)
class Setting:
    """One option's resolved value. `text` can be typed again, and holds numbers to the last bit."""

    value: Any
    text: str
    role: str
    given: bool


@dataclass(frozen=True)
class Report:
    """What one invocation of the solver did. src/cli/report.h describes the members."""

    ranks: int
    status: int
    outcome: str
    message: str
    output: Path
    warnings: list[str]
    settings: dict[str, Setting]
    options: list[str]

    @classmethod
    def read(cls, path: Path) -> "Report":
        document = json.loads(path.read_bytes())
        if document["report_version"] != REPORT_VERSION:
            raise Error(
                f"this package cannot read the report of eddywalk {document['version']};"
                " use the package that came with that solver"
            )
        return cls(
            document["ranks"],
            document["status"],
            document["outcome"],
            document["message"],
            Path(os.fsdecode(bytes.fromhex(document["output_hex"]))),
            document["warnings"],
            {
                name: Setting(entry["value"], entry["text"], entry["role"], entry["given"])
                for name, entry in document["settings"].items()
            },
            document["options"],
        )

    @property
    def result_settings(self) -> dict[str, str]:
        """The text of each setting that affects the results."""
        return {name: each.text for name, each in self.settings.items() if each.role != "control"}

    def raise_for_status(self) -> None:
        """Raises the solver's own message unless it succeeded."""
        if self.status:
            raise error_for(self.status, self.message)
