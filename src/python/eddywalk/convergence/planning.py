"""The cheapest settings that should bring an error down to a goal."""

from dataclasses import dataclass

import numpy as np

from .estimate import Estimate
from .knobs import BLOB, KNOBS, POPULATION, Settings

MOST_COST = 1e6  # over that of the present run


@dataclass(frozen=True)
class Plan:
    turned: Settings
    cost: float  # over that of the present run


def _rounded(turned: Settings) -> Settings:
    """To two digits, for people to type."""
    return {
        name: text if "," in text else f"{float(f'{float(text):.2g}'):.15g}"
        for name, text in turned.items()
    }


def plan_for(goal: float, found: Estimate, settings: Settings) -> Plan | None:
    """None if it is out of reach.

    A step costs in proportion to the particles, and a quarter of that goes by the mesh's nodes. A
    smaller blob needs more particles, and lets more of their noise through.
    """
    factors = np.meshgrid(*(2 ** (-np.arange(n) / 4) for n in (33, 21, 61)), indexing="ij")
    step, blob, population = factors
    parts = [
        (share.bias, factor ** min(knob.order(settings), 2.5))
        for knob, factor in zip(KNOBS, factors)
        if (share := found.shares.get(knob.name)) and share.bias > 0
    ]
    whole = sum(bias**2 for bias, _ in parts) or 1.0
    left = np.sqrt(sum((bias * fall) ** 2 for bias, fall in parts) / whole)
    is_stratified = settings["noise"] == "stratified"
    noise = found.noise * population ** (0.75 if is_stratified else 0.5) / blob**0.3
    cost = (0.75 / population + 0.25 / blob**2) / step
    if "lattice_h" in settings:
        noise, cost = noise * blob, 1 / (population * blob**2 * step)
    meets = (np.hypot(found.bias * left, noise) <= goal) & (population <= blob) & (cost < MOST_COST)
    if not meets.any():
        return None
    best = np.unravel_index(np.argmin(np.where(meets, cost, np.inf)), cost.shape)
    turned = {name: settings[name] for name in ("dt", "step_slack", "blob") if name in settings}
    turned |= POPULATION.turned(settings, 1) | BLOB.turned(settings, 1)
    for knob, factor in zip(KNOBS, factors):
        if factor[best] < 1:
            turned |= _rounded(knob.turned(settings, float(factor[best])))
    if float(settings["velocity_tol"]) > goal:
        turned["velocity_tol"] = f"{goal:.1g}"
    return Plan(turned | {"adapt": settings["adapt"]}, float(cost[best]))
