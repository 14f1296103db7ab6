"""Draws readme.png beside itself. It needs the package on PYTHONPATH, as ../python.md says."""

from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib.pyplot as plt

import eddywalk
from eddywalk.drawing.style import styled

HERE = Path(__file__).resolve().parent
CASES = HERE.parents[1] / "jobs" / "cases"
PANELS = (
    ("The paper's flow, below its wall", "paper-converged", "streamlines", (-9, 9, -9, 0)),
    ("A cylinder at Re 3000", "cylinder-3000", "vorticity", (-1.6, 2.8, -1.3, 1.3)),
)


def main() -> None:
    with TemporaryDirectory() as scratch, styled():
        figure, axes = plt.subplots(1, 2, figsize=(11, 2.9), layout="constrained")
        for ax, (title, case, what, zoom) in zip(axes, PANELS):
            flow = eddywalk.run(
                CASES / f"{case}.opts",
                particles=4e5,
                grid_x1=(*zoom[:2], 401),
                grid_x2=(*zoom[2:], 241),
                output=Path(scratch, f"{case}.h5"),
            )
            eddywalk.plot(flow, what, ax=ax)
            ax.set_title(title)
        figure.savefig(HERE / "readme.png", dpi=90, bbox_inches="tight")


if __name__ == "__main__":
    main()
