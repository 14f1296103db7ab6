"""Flows with no exact solution, each given to eddywalk and to the reference solver."""

from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np

from validation.runs import solve
from validation.spectral import HalfPlane

X1, X2 = np.linspace(-1, 1, 81), np.linspace(-1.2, 0, 61)


def gaussian(x1, x2, radius):
    return f"exp(-((x1-({x1}))^2+(x2-({x2}))^2)/{radius}^2)"


@dataclass
class Flow:
    """The period is 2. eddywalk gets the force, and the reference solver its curl."""

    title: str
    nu: float
    t_end: float
    omega0: str = "0"
    force: tuple = ()
    curl: str = "0"

    def solve(self, *options, **how):
        force = ("-force_1", self.force[0], "-force_2", self.force[1]) if self.force else ()
        return solve(
            None,
            *("-nu", self.nu, "-period", 2, "-box", "-1,1,1.5", "-omega0", self.omega0, *force),
            *("-t_end", self.t_end, "-output_every", self.t_end),
            *("-grid_x1", "-1,1,81", "-grid_x2", "-1.2,0,61", *options),
            **how,
        )

    def reference(self, modes=256, rows=128, steps=2000):
        def function(formula):
            code = compile(formula.replace("^", "**"), "formula", "eval")
            names = {"exp": np.exp, "sin": np.sin}
            return lambda x1, x2, t=0: eval(code, names, {"x1": x1, "x2": x2, "t": t}) + 0 * x1

        source = function(self.curl) if self.force else None
        plane = HalfPlane(
            function(self.omega0), self.nu, 2, 2.5, modes, rows, self.t_end / steps, source
        )
        for _ in range(steps):
            plane.step()
        u1, u2, omega = (field[None] for field in plane.sample(X1, X2))
        return SimpleNamespace(time=np.array([self.t_end]), u1=u1, u2=u2, omega=omega)


JET = gaussian(-0.2, -0.45, 0.14) + "*(1+0.5*sin(7*t))"

FLOWS = {
    "vortex": Flow(
        "One vortex, with net circulation", 1e-3, 1.5, omega0=f"30*{gaussian(-0.3, -0.3, 0.12)}"
    ),
    "three": Flow(
        "Three unequal vortices",
        1e-3,
        1,
        omega0=f"60*{gaussian(-0.25, -0.6, 0.1)}-35*{gaussian(0.05, -0.7, 0.12)}"
        f"-20*{gaussian(0.45, -0.3, 0.08)}",
    ),
    "jet": Flow(
        "A slanted, pulsing force on fluid at rest",
        2e-3,
        1,
        force=(f"2*{JET}", f"5*{JET}"),
        curl=f"(-5*(x1+0.2)+2*(x2+0.45))*2/0.14^2*{JET}",
    ),
}
