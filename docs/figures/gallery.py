"""Runs the cases in jobs/cases, and draws the guide's contact sheets beside itself.

Usage: gallery.py FOLDER. The results stay in FOLDER, so a second call only redraws them. It needs
the package on PYTHONPATH, as ../python.md says.
"""

import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from saving import HERE, save

import eddywalk
from eddywalk.drawing.style import styled

CASES = HERE.parents[1] / "jobs" / "cases"
SHARED_PICTURES = {"dipole-625-fine", "uncertain-wing"}  # dipole-625's, and one of the guide


@dataclass(frozen=True)
class Panel:
    case: str
    what: str
    changes: dict[str, float] = field(default_factory=dict)  # options that shorten the run
    window: tuple[float, float, float, float] | None = None  # replaces the case's output grid


DIPOLE_WINDOW = (-0.4, 0.4, -0.5, 0)
CYLINDER_WINDOW = (-1.5, 3.9, -1.7, 1.7)
SHEETS = {
    "walls": [
        Panel("paper", "streamlines"),
        Panel("paper-scheme-2", "streamlines"),
        Panel("paper-converged", "streamlines"),
        Panel("sine", "u1"),
        Panel("impulsive", "u1"),
        Panel("oscillating", "u1"),
        Panel("manufactured", "streamlines"),
        Panel("lamb-oseen", "vorticity"),
        Panel("plate", "vorticity"),
    ],
    "confined": [
        Panel("dipole-625", "vorticity", {}, DIPOLE_WINDOW),
        Panel("dipole-1250", "vorticity", {}, DIPOLE_WINDOW),
        Panel("dipole-2500", "vorticity", {"particles": 5e5}, DIPOLE_WINDOW),
        Panel("dipole-box", "vorticity", {"particles": 1e5}),
        Panel("cavity-100", "streamlines", {"particles": 3e4}),
        Panel("cavity-1000", "streamlines", {"particles": 3e4, "t_end": 25}),
        Panel("couette", "u1", {"particles": 2e4}),
        Panel("poiseuille", "u1", {"particles": 2e4}),
        Panel("circular-couette", "streamlines", {"particles": 3e4}),
    ],
    "bodies": [
        Panel("cylinder-40", "streamlines", {"particles": 3e4, "t_end": 60}),
        Panel("cylinder-100", "vorticity", {"particles": 3e4, "t_end": 200}),
        Panel("naca0012", "vorticity", {"particles": 5e4, "t_end": 4}),
        Panel("cylinder-550", "vorticity", {}, CYLINDER_WINDOW),
        Panel("cylinder-3000", "vorticity", {}, CYLINDER_WINDOW),
        Panel("two-bodies", "vorticity", {"particles": 1e5}, (-1.5, 8, -2.5, 3.5)),
    ],
}


def run(panel: Panel, folder: Path) -> eddywalk.Solution:
    options: dict[str, Any] = dict(panel.changes)
    if panel.window:
        options |= {"grid_x1": (*panel.window[:2], 241), "grid_x2": (*panel.window[2:], 151)}
    case, output = CASES / f"{panel.case}.opts", folder / f"{panel.case}.h5"
    return eddywalk.run(case, output=output, restart=True, progress=False, **options)


def draw(panel: Panel, flow: eddywalk.Solution, ax: Any) -> None:
    """The title records each option that differs from the shipped case's, but for the grid."""
    times = flow.fields.time.values
    shown = times[[1, len(times) // 2, -1]] if panel.what == "u1" else times[-1]
    eddywalk.plot(flow, panel.what, ax=ax, times=shown)
    changes = " ".join(f"-{name} {value:g}" for name, value in panel.changes.items())
    ax.set_title(f"{panel.case}, t = {times[-1]:g}\n{changes or 'as shipped'}")


def main(folder: Path) -> None:
    drawn = {panel.case for panels in SHEETS.values() for panel in panels} | SHARED_PICTURES
    if missing := {path.stem for path in CASES.glob("*.opts")} - drawn:
        sys.exit(f"SHEETS has no panel for {', '.join(sorted(missing))}")
    folder.mkdir(exist_ok=True)
    for name, panels in SHEETS.items():
        flows = [run(panel, folder) for panel in panels]
        rows = len(panels) // 3
        with styled():
            figure = plt.figure(figsize=(12, 2.8 * rows), layout="constrained")
            for panel, flow, part in zip(panels, flows, figure.subfigures(rows, 3).flat):
                draw(panel, flow, part.subplots())
            save(figure, f"gallery-{name}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
