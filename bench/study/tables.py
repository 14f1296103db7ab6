"""Formats the results of the studies as Markdown tables."""

from collections.abc import Iterable, Sequence
from statistics import fmean

from study.model import COUNTS, Model
from study.simulation import Case, ScalingPoint
from study.workloads import Series


MISSED = " (missed)"


def checked(value: float, limit: float, spec: str) -> str:
    """Formats a value, and marks it if it exceeds its limit."""
    return format(value, spec) + ("" if value <= limit else MISSED)


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


def timings(all_series: Sequence[Series]) -> str:
    phases = list(all_series[0].profiles[0].phases)
    rows = []
    for series in all_series:
        for profile in series.profiles:
            seconds = profile.seconds
            efficiency = series.efficiency(profile.ranks, seconds, series.profiles[0].seconds)
            parts = [profile.mean(phase, "seconds") for phase in phases]
            parts.append(fmean(profile.totals("waiting")))
            figures = [profile.ranks, f"{seconds:.3g}", f"{efficiency:.2f}"]
            fractions = [f"{100 * part / seconds:.0f} %" for part in parts]
            rows.append([series.title, series.size or "-", *figures, *fractions])
    return markdown(["Run", "Particles", "Ranks", "Seconds", "Efficiency", *phases, "In MPI"], rows)


def counts(all_series: Sequence[Series], steps: int) -> str:
    rows = []
    for series in all_series:
        for profile in series.profiles:
            work = profile.totals("work")
            busiest = [f"{max(profile.totals(count)) / steps:.3g}" for count in COUNTS]
            imbalance = f"{max(work) / fmean(work):.2f}"
            rows.append([series.title, series.size, profile.ranks, *busiest, imbalance])
    header = ["Run", "Particles", "Ranks", "Work in τ", "Bytes", "Messages", "Collectives"]
    return markdown([*header, "Most / mean work"], rows)


def predictions(models: Sequence[Model], all_ranks: Sequence[int]) -> str:
    rows = []
    for model in models:
        for ranks in all_ranks:
            term, seconds = model.dominant(ranks), model.seconds(ranks)
            fit, fraction = model.fits[term], model.terms(ranks)[term] / seconds
            figures = [ranks, f"{1e3 * seconds:.3g}", f"{model.efficiency(ranks):.2f}"]
            dominant = [
                f"{' '.join(term)}, {100 * fraction:.0f} %",
                fit,
                f"{100 * fit.misfit:.0f} %",
            ]
            rows.append([model.series.title, *figures, *dominant])
    header = ["Model of", "Ranks p", "ms a step", "Efficiency"]
    return markdown([*header, "Dominant term", "Its count", "Misfit"], rows)


def simulated(curves: dict[Case, list[ScalingPoint]]) -> str:
    rows = [
        [case.title, f"{point.cost.particles:.2g}", point.ranks, f"{1e3 * point.cost.step:.3g}"]
        + [f"{point.efficiency:.2f}", f"{point.control:.2f}"]
        + [f"{point.cost.setup / point.cost.step:.0f}", f"{point.cost.bytes / 1e6:.3g}"]
        for case, points in curves.items()
        for point in points
    ]
    header = ["Run", "Particles", "Ranks", "ms a step", "Efficiency", "Control"]
    return markdown([*header, "Set-up, in steps", "MB on a rank"], rows)
