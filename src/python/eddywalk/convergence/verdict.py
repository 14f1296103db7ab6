"""What a ladder has found: as numbers, in words, and written into the result."""

import math
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from .. import xdmf
from ..files import replacing
from ..result import BIAS, Result
from .estimate import Estimate
from .knobs import KNOBS, POPULATION, Settings, as_typed
from .ladder import Ladder
from .samples import VELOCITY, Quantity, counted_rows

CHAOTIC = "the flow is chaotic, or its phase is set by noise, so only its averages mean anything; "


@dataclass(frozen=True)
class Verdict:
    """It serves as the path of the run too. The errors are relative L2 norms."""

    output: Path
    settings: Settings
    estimates: dict[Quantity, Estimate]
    judged: Quantity
    is_chaotic: bool
    converges: bool
    warnings: list[str]
    seconds: float  # of the whole ladder
    cost: float  # that, over the run's own

    @property
    def error(self) -> float:
        return self.estimates[VELOCITY].error

    @property
    def noise(self) -> float:
        return self.estimates[VELOCITY].noise

    @property
    def bias(self) -> float:
        return self.estimates[VELOCITY].bias

    @property
    def knob(self) -> str:
        """The option to turn first. More particles cure the noise too."""
        found = self.estimates[self.judged]
        sizes = {k: found.shares[k.name].bias if k.name in found.shares else 0 for k in KNOBS}
        sizes[POPULATION] = math.hypot(sizes[POPULATION], found.noise)
        return max(KNOBS, key=lambda knob: sizes[knob]).option(self.settings)

    def as_dict(self) -> dict[str, Any]:
        def errors(found: Estimate) -> dict[str, Any]:
            shares = {name: share.bias for name, share in found.shares.items()}
            return {
                "error": found.error,
                "noise": found.noise,
                "bias": found.bias,
                "bias_by": shares,
            }

        others = {q.name: errors(found) for q, found in self.estimates.items() if q is not VELOCITY}
        used = ("dt", "blob", POPULATION.option(self.settings), "replicas")
        return (
            errors(self.estimates[VELOCITY])
            | others
            | {
                "knob": self.knob,
                "converges": self.converges,
                "chaotic": self.is_chaotic,
                "warnings": self.warnings,
                "output": str(self.output),
                "settings": {name: float(self.settings[name]) for name in used},
                "seconds": self.seconds,
                "cost": self.cost,
            }
        )

    def __fspath__(self) -> str:
        return str(self.output)

    def __str__(self) -> str:
        titles = ("error", "noise", "bias", *(f"by {knob.name}" for knob in KNOBS))
        lines = [f"{'':14}" + "".join(f"{title:>{max(len(title) + 2, 10)}}" for title in titles)]
        for quantity, found in self.estimates.items():
            parts = [found.shares[k.name].bias if k.name in found.shares else 0 for k in KNOBS]
            cells = map(percent, (found.error, found.noise, found.bias, *parts))
            row = "".join(
                f"{cell:>{max(len(title) + 2, 10)}}" for cell, title in zip(cells, titles)
            )
            is_zero = quantity.is_history and found.noise > 0.5
            lines.append(f"{quantity.title:14}" + ("  zero, within its noise" if is_zero else row))
        way = "lower" if self.knob in ("dt", "blob") else "raise"
        advice = f"To do better, {way} {as_typed(self.settings, self.knob).replace(' ', ' from ')}."
        cost = f"The ladder took {duration(self.seconds)}, "
        cost += f"{self.cost:.1f} times the run in {self.output}."
        return "\n".join([*lines, *[advice] * (not self.is_chaotic or self.converges), cost])


def percent(part: float) -> str:
    return f"{float(f'{100 * part:.2g}'):g} %" if part else "-"


def duration(seconds: float) -> str:
    for unit, length in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{float(f'{seconds / length:.2g}'):g} {unit}"
    return f"{seconds:.0f} s"


def _doubts(ladder: Ladder) -> list[str]:
    doubts = []
    if ladder.is_chaotic:
        has_mean = ladder.judged is not VELOCITY
        doubts.append(CHAOTIC + ("go by the mean velocity" if has_mean else "give -average_from"))
        if not has_mean:
            return doubts
    if not ladder.converges:
        doubts.append(
            "the ladder is not converging, so the error may be larger than it says; use a smaller"
            " -dt and -blob and more particles, or give -to"
        )
    return doubts


def verdict_of(ladder: Ladder, output: Path) -> Verdict:
    with Result(ladder.run.path) as result:
        warnings = result.warnings + _doubts(ladder)
    return Verdict(
        output,
        ladder.settings,
        {quantity: ladder.estimate(quantity) for quantity in ladder.quantities},
        ladder.judged,
        ladder.is_chaotic,
        ladder.converges,
        warnings,
        ladder.seconds,
        ladder.seconds / ladder.run.seconds,
    )


def publish(ladder: Ladder, verdict: Verdict, case: str) -> None:
    """Copies the run to the output, with its errors. `case` tells the ladder that made it."""
    with replacing(verdict.output) as draft:
        shutil.copyfile(ladder.run.path, draft)
        with h5py.File(draft, "r+", locking=False) as file:
            file.attrs.update(
                error=verdict.error, error_noise=verdict.noise, error_bias=verdict.bias
            )
            file.attrs.update(
                ladder=case, output=str(verdict.output).encode(errors="replace").decode()
            )
            file.attrs["warnings"] = "\n".join(verdict.warnings)
            for quantity, found in verdict.estimates.items():
                for name, values in zip(quantity.datasets, found.field):
                    if quantity.is_history:
                        values = np.where(counted_rows(file["history/time"][()]), values, np.nan)
                    twin = file.create_dataset(name + BIAS, data=values)
                    twin.attrs["long_name"] = f"estimated bias of {name}"
                    for own, other in zip(twin.dims, list(file[name].dims)[-twin.ndim :]):
                        own.attach_scale(other[0])
    with Result(verdict.output) as result:
        xdmf.describe(result)
