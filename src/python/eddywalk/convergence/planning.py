"""Chooses the cheapest step, blob and population that should meet a tolerance, by a grid search."""

from dataclasses import dataclass

import numpy as np

from .estimate import Estimate
from .parameters import BLOB, PARAMETERS, POPULATION, Settings

MAX_COST = 1e6  # relative to the current base run


@dataclass(frozen=True)
class Plan:
    """The options of a refined run, and its predicted cost."""

    overrides: Settings
    cost: float  # relative to the current base run


def _rounded(overrides: Settings) -> Settings:
    """Rounds each single number to two significant digits, so that it is easy to type."""
    return {
        name: text if "," in text else f"{float(f'{float(text):.2g}'):.15g}"
        for name, text in overrides.items()
    }


def plan_refinement(tolerance: float, estimate: Estimate, settings: Settings) -> Plan | None:
    """Returns None if the tolerance cannot be met within MAX_COST.

    Three quarters of a step's cost scale with the particles, and one quarter with the mesh nodes.
    A smaller blob needs more particles, and filters out less of their noise.
    """
    factors = np.meshgrid(*(2 ** (-np.arange(n) / 4) for n in (33, 21, 61)), indexing="ij")
    step, blob, population = factors
    biases = [
        (estimate.bias_from(parameter), factor ** min(parameter.nominal_order(settings), 2.5))
        for parameter, factor in zip(PARAMETERS, factors)
        if estimate.bias_from(parameter) > 0
    ]
    sum_of_squares = sum(bias**2 for bias, _ in biases) or 1.0
    bias_ratio = np.sqrt(sum((bias * ratio) ** 2 for bias, ratio in biases) / sum_of_squares)
    is_stratified = settings["noise"] == "stratified"
    noise = estimate.noise * population ** (0.75 if is_stratified else 0.5) / blob**0.3
    cost = (0.75 / population + 0.25 / blob**2) / step
    if "lattice_h" in settings:
        noise, cost = noise * blob, 1 / (population * blob**2 * step)
    is_feasible = (
        (np.hypot(estimate.bias * bias_ratio, noise) <= tolerance)
        & (population <= blob)
        & (cost < MAX_COST)
    )
    if not is_feasible.any():
        return None
    best = np.unravel_index(np.argmin(np.where(is_feasible, cost, np.inf)), cost.shape)
    overrides = {name: settings[name] for name in ("dt", "step_slack", "blob") if name in settings}
    overrides |= POPULATION.scaled(settings, 1) | BLOB.scaled(settings, 1)
    for parameter, factor in zip(PARAMETERS, factors):
        if factor[best] < 1:
            overrides |= _rounded(parameter.scaled(settings, float(factor[best])))
    if float(settings["velocity_tol"]) > tolerance:
        overrides["velocity_tol"] = f"{tolerance:.1g}"
    return Plan(overrides | {"adapt": settings["adapt"]}, float(cost[best]))
