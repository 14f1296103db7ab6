"""Reads what `eddywalk -profile F.csv` writes: a row for each rank and phase."""

import csv
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

from eddywalk.errors import BadInput

COLUMNS = ("seconds", "waiting", "work", "bytes", "messages", "collectives")
NOT_STEPPING = ("setup", "output")


@dataclass(frozen=True)
class Profile:
    """For each phase of the time step and each column, a value from every rank."""

    phases: dict[str, dict[str, list[float]]]

    @property
    def ranks(self) -> int:
        return len(self.totals("seconds"))

    @property
    def seconds(self) -> float:
        return max(self.totals("seconds"))

    def totals(self, column: str) -> list[float]:
        return [sum(rank) for rank in zip(*(phase[column] for phase in self.phases.values()))]

    def without(self, phase: str) -> "Profile":
        return Profile({name: columns for name, columns in self.phases.items() if name != phase})

    def mean(self, phase: str, column: str) -> float:
        return fmean(self.phases[phase][column])

    def busiest(self, phase: str, column: str) -> float:
        return max(self.phases[phase][column])


def read_profile(path: Path) -> Profile:
    phases: dict[str, dict[str, list[float]]] = {}
    try:
        with path.open(newline="") as file:
            for row in csv.DictReader(file):
                if row["phase"] not in NOT_STEPPING:
                    phase = phases.setdefault(row["phase"], {column: [] for column in COLUMNS})
                    for column in COLUMNS:
                        phase[column].append(float(row[column]))
    except OSError as error:
        raise BadInput(f"cannot read {path}: {error.strerror}") from error
    except (KeyError, TypeError, ValueError, csv.Error) as error:
        raise BadInput(f"{path} is not what eddywalk -profile writes") from error
    if not phases or Profile(phases).seconds <= 0:
        raise BadInput(f"{path} records no step")
    return Profile(phases)
