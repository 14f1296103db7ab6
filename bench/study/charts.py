"""Plots the results of the scaling studies, with a panel for each series."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from eddywalk.drawing.style import new_figure, styled
from study.model import COUNTS, Model
from study.simulation import Case, ScalingPoint
from study.workloads import Series


def _panels(all_series: Sequence[Series], title: str) -> tuple[Any, list[Any]]:
    """Makes a figure with strong scaling in the top row and weak scaling below."""
    names = list(dict.fromkeys(series.name for series in all_series))
    kinds = sorted({series.is_weak for series in all_series})
    figure = new_figure(3 * len(names) + 1.4, 2.8 * len(kinds), title)
    grid = figure.add_gridspec(len(kinds), len(names))
    panels = []
    for series in all_series:
        cell = grid[kinds.index(series.is_weak), names.index(series.name)]
        panels.append(figure.add_subplot(cell, title=series.title, xlabel="ranks"))
    return figure, panels


def _save(figure: Any, panels: list[Any], path: Path) -> None:
    last_of_top_row = max(panels, key=lambda axes: (axes.get_position().y0, axes.get_position().x0))
    last_of_top_row.legend(loc="upper left", bbox_to_anchor=(1.02, 1), ncols=1)
    figure.savefig(path, dpi=130)


def draw_timings(all_series: Sequence[Series], path: Path) -> None:
    """Draws the time of each phase. Under perfect scaling the bars are equally tall."""
    with styled():
        figure, panels = _panels(all_series, "Measured time by phase")
        for axes, series in zip(panels, all_series):
            labels = [str(profile.ranks) for profile in series.profiles]
            factors = [1 if series.is_weak else profile.ranks for profile in series.profiles]
            bottom = np.zeros(len(labels))
            for phase in series.profiles[0].phases:
                means = np.array([profile.mean(phase, "seconds") for profile in series.profiles])
                axes.bar(labels, means * factors, 0.6, bottom=bottom, label=phase)
                bottom = bottom + means * factors
            axes.set(ylabel="seconds" if series.is_weak else "seconds × ranks")
            axes.set_ylim(0, 1.08 * bottom.max())
        _save(figure, panels, path)


def draw_models(models: Sequence[Model], all_ranks: Sequence[int], path: Path) -> None:
    with styled():
        title = "A model, not a measurement: fitted to counts in the shaded range"
        figure, panels = _panels([model.series for model in models], title)
        for axes, model in zip(panels, models):
            terms = [model.terms(ranks) for ranks in all_ranks]
            totals = [model.seconds(ranks) for ranks in all_ranks]
            axes.loglog(all_ranks, totals, "k", linewidth=2, label="total")
            for count in COUNTS:
                seconds = [sum(at[term] for term in at if term[1] == count) for at in terms]
                axes.loglog(all_ranks, seconds, label=count)
            recorded = model.series.profiles
            axes.axvspan(recorded[0].ranks, recorded[-1].ranks, color="0.92", zorder=0)
            axes.set(ylabel="seconds a step", ylim=(1e-3 * min(totals), 2 * max(totals)))
            axes.set_xticks(all_ranks[::2], map(str, all_ranks[::2]))
            axes.set_xticks([], minor=True)
        _save(figure, panels, path)


def draw_simulated(curves: dict[Case, list[ScalingPoint]], path: Path) -> None:
    with styled():
        rows = (len(curves) + 2) // 3
        columns = min(len(curves), 3)
        figure = new_figure(3 * columns + 1.4, 2.6 * rows, "Simulated efficiency")
        panels = []
        for number, (case, points) in enumerate(curves.items(), 1):
            axes = figure.add_subplot(rows, columns, number, title=case.title.replace("`", ""))
            ranks = [point.ranks for point in points]
            axes.semilogx(ranks, [point.efficiency for point in points], "o-", label="eddywalk")
            axes.semilogx(ranks, [point.control for point in points], "k.--", label="control")
            axes.set(xlabel="ranks", ylim=(0, 1.1))
            axes.set_xticks(ranks, map(str, ranks))
            axes.set_xticks([], minor=True)
            panels.append(axes)
        _save(figure, panels, path)
