"""Makes a reference for the dipole with the spectral solver. In `tests`:

    python3 -m validation.dipole_reference RE T_END COLUMNS ROWS STEPS_A_ROW OUTPUT.h5

The history has a row every 0.001, and the one frame is the last. Refine in every direction before
trusting a new one.
"""

import sys

import h5py
import numpy as np

from validation.spectral import HalfPlane, dipole

PERIOD, DEPTH, ROW = 2.0, 2.5, 1e-3


def make(reynolds, t_end, columns, rows, steps_a_row, path):
    dt = ROW / steps_a_row
    flow = HalfPlane(dipole(), 1 / reynolds, PERIOD, DEPTH, columns, rows, dt)
    history = [(0, *flow.energy_enstrophy())]
    for row in range(1, round(t_end / ROW) + 1):
        for _ in range(steps_a_row):
            flow.step()
        history.append((row * ROW, *flow.energy_enstrophy()))
    x1, x2 = np.linspace(-0.5, 0.5, 101), np.linspace(-1.2, 0, 121)
    with h5py.File(path, "w") as file:
        method = f"Fourier x Chebyshev {columns} x {rows}, depth {DEPTH}, SBDF3, dt {dt:.3g}"
        file.attrs.update(method=method, nu=1 / reynolds, period=PERIOD)
        file.update(time=[t_end], x1=x1, x2=x2)
        for name, values in zip(("time", "energy", "enstrophy"), np.transpose(history)):
            file[f"history/{name}"] = values
        for name, values in zip(("u1", "u2", "omega"), flow.sample(x1, x2)):
            file.create_dataset(name, data=[values], dtype="f4", compression="gzip")
        file["theta"] = file["omega"][:, -1]


if __name__ == "__main__":
    make(*map(float, sys.argv[1:3]), *map(int, sys.argv[3:6]), sys.argv[6])
