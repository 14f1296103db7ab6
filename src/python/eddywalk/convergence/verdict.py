"""The outcome of a refinement study: as attributes, JSON and a table, and stored in the result."""

import json
import math
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from .. import xdmf
from ..files import replacing
from ..layout import BIAS
from ..quantities import ERROR_ATTRIBUTE, VELOCITY, Quantity
from ..result import Result
from .estimate import Estimate
from .parameters import PARAMETERS, POPULATION, Settings, format_option
from .samples import after_start_up, sample_of
from .study import RefinementStudy

STUDY_ATTRIBUTE = "ladder"  # in a result, identifies the study that wrote it
ZERO_WITHIN_NOISE = 0.5  # a quantity with more relative noise has no meaningful relative error
CHAOS_WARNING = (
    "the flow is chaotic, or its phase is set by noise, so only its averages mean anything; "
)


@dataclass(frozen=True)
class Verdict:
    """The estimated errors of a run, as relative L2 norms. It also serves as the run's path.

    `error`, `noise` and `bias` are those of the last velocity.
    """

    output: Path
    settings: Settings
    estimates: dict[Quantity, Estimate]
    judged: Quantity  # the quantity whose error is compared with the tolerance
    is_chaotic: bool
    converges: bool
    warnings: list[str]
    seconds: float  # the wall time of the whole study
    cost: float  # that time over the base run's
    target_mean: float | None = None  # the value of the time mean, if one is judged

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
    def parameter(self) -> str:
        """The option to refine first. The noise counts towards the population, which lowers it."""
        estimate = self.estimates[self.judged]
        sizes = {parameter: estimate.bias_from(parameter) for parameter in PARAMETERS}
        sizes[POPULATION] = math.hypot(sizes[POPULATION], estimate.noise)
        return max(PARAMETERS, key=lambda parameter: sizes[parameter]).option(self.settings)

    knob = parameter  # the earlier name

    def as_dict(self) -> dict[str, Any]:
        """Returns what eddywalk-converge -json prints."""

        def errors(estimate: Estimate) -> dict[str, Any]:
            biases = {name: each.bias for name, each in estimate.contributions.items()}
            return {
                "error": estimate.error,
                "noise": estimate.noise,
                "bias": estimate.bias,
                "bias_by": biases,
            }

        others = {
            q.name: errors(estimate) for q, estimate in self.estimates.items() if q is not VELOCITY
        }
        if self.target_mean is not None:
            signal, start = self.judged.datasets[0], self.judged.start
            others["target"] |= {"signal": signal, "from": start, "mean": self.target_mean}
        used = ("dt", "blob", POPULATION.option(self.settings), "replicas")
        return (
            errors(self.estimates[VELOCITY])
            | others
            | {
                "parameter": self.parameter,
                "knob": self.parameter,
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
        titles = ("error", "noise", "bias", *(f"by {parameter.name}" for parameter in PARAMETERS))
        width = max(14, *(len(quantity.title) + 1 for quantity in self.estimates))
        lines = [" " * width + "".join(f"{title:>{max(len(title) + 2, 10)}}" for title in titles)]
        for quantity, estimate in self.estimates.items():
            biases = map(estimate.bias_from, PARAMETERS)
            cells = map(percent, (estimate.error, estimate.noise, estimate.bias, *biases))
            row = "".join(
                f"{cell:>{max(len(title) + 2, 10)}}" for cell, title in zip(cells, titles)
            )
            is_zero = (
                quantity.is_history or quantity.start is not None
            ) and estimate.noise > ZERO_WITHIN_NOISE
            lines.append(
                f"{quantity.title:{width}}" + ("  zero, within its noise" if is_zero else row)
            )
        if self.target_mean is not None:
            error = abs(self.target_mean) * self.estimates[self.judged].error
            value = f"{self.target_mean:.5g} ± {error:.2g}"
            lines.append(f"The {self.judged.title} from t = {self.judged.start:g} is {value}.")
        direction = "lower" if self.parameter in ("dt", "blob") else "raise"
        current = format_option(self.settings, self.parameter).replace(" ", " from ")
        advice = f"To do better, {direction} {current}."
        cost = f"The refinement study took {format_duration(self.seconds)}, "
        cost += f"{self.cost:.1f} times the run in {self.output}."
        return "\n".join([*lines, *[advice] * (not self.is_chaotic or self.converges), cost])


def percent(fraction: float) -> str:
    """Formats a fraction as a percentage with two significant digits, and 0 as a dash."""
    return f"{float(f'{100 * fraction:.2g}'):g} %" if fraction else "-"


def format_duration(seconds: float) -> str:
    for unit, length in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{float(f'{seconds / length:.2g}'):g} {unit}"
    return f"{seconds:.0f} s"


def _study_warnings(study: RefinementStudy) -> list[str]:
    warnings = []
    if study.is_chaotic:
        has_mean = study.target is not VELOCITY
        warnings.append(
            CHAOS_WARNING
            + (f"go by the {study.target.title}" if has_mean else "give -average_from")
        )
        if not has_mean:
            return warnings
    if not study.converges:
        warnings.append(
            "the refinement study is not converging, so the error may be larger than it says; use a"
            " smaller -dt and -blob and more particles, or give -to"
        )
    return warnings


def verdict_of(study: RefinementStudy, output: Path) -> Verdict:
    with Result(study.base.path) as result:
        warnings = result.warnings + _study_warnings(study)
        target = study.chosen_target
        mean = sample_of(result, target, result.time).values.item() if target else None
    return Verdict(
        output,
        study.settings,
        {quantity: study.estimate(quantity) for quantity in study.quantities},
        study.target,
        study.is_chaotic,
        study.converges,
        warnings,
        study.seconds,
        study.seconds / study.base.seconds,
        mean,
    )


def write_result(study: RefinementStudy, verdict: Verdict, study_id: str) -> None:
    """Copies the base run to the output, and adds its errors and a NAME_bias for each dataset."""
    with replacing(verdict.output) as draft:
        shutil.copyfile(study.base.path, draft)
        with h5py.File(draft, "r+", locking=False) as file:
            file.attrs.update(
                error=verdict.error, error_noise=verdict.noise, error_bias=verdict.bias
            )
            file.attrs[STUDY_ATTRIBUTE] = study_id
            file.attrs["output"] = str(verdict.output).encode(errors="replace").decode()
            file.attrs["warnings"] = "\n".join(verdict.warnings)
            for quantity, estimate in verdict.estimates.items():
                if quantity.start is not None:
                    file.attrs["target"] = json.dumps(verdict.as_dict()["target"])
                    continue
                for name, values in zip(quantity.datasets, estimate.field):
                    if quantity.is_history:
                        values = np.where(after_start_up(file["history/time"][()]), values, np.nan)
                    bias = file.create_dataset(name + BIAS, data=values)
                    bias.attrs["long_name"] = f"estimated bias of {name}"
                    bias.attrs[ERROR_ATTRIBUTE] = estimate.error
                    for dimension, scales in zip(bias.dims, list(file[name].dims)[-bias.ndim :]):
                        dimension.attach_scale(scales[0])
    with Result(verdict.output) as result:
        xdmf.describe(result)
