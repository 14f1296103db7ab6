"""u1/exact at depth 1 and t = 0.2 on the paper's flow made periodic, for the paper's closures.

TABLE holds the values without noise or blob, by (h2, dt).
"""

from validation import exact
from validation.runs import solve

TABLE = {
    (0.05, 1e-3): {"none": 0.765, "printed": 0.790, "given": 0.970},
    (0.02, 1e-3): {"none": 0.765, "printed": 0.777, "given": 0.984},
    (0.005, 6.25e-5): {"none": 0.765, "printed": 0.768, "given": 0.996},
}
# The table is cut to three digits, and the blob, at half a row, still shifts θ a little.
BIAS = 0.002


def ratio(scheme, wall, h2, dt, copies, replicas, **how):
    """The ratio and its standard error. The flow is parallel, so one column will do."""
    run = solve(
        None,
        *("-nu", 0.15, "-define", f"U0={exact.SINE_SPEED}", "-omega0", "U0*cos(x2)"),
        *("-period", h2, "-blob", h2, "-lattice_h", f"{h2},{h2},{h2}"),
        *("-lattice_n", f"0,0,{round(2.2 / h2)}", "-scheme", scheme, "-copies", copies),
        *("-wall", wall, *(exact.SINE_THETA if wall == "given" else ())),
        *("-dt", dt, "-t_end", 0.2, "-output_every", 0.2, "-history_every", 0.2),
        *("-grid_x1", "0,0,1", "-grid_x2", "-1,0,2", "-velocity_tol", 0.01, "-replicas", replicas),
        **how,
    )
    truth = exact.sine(-1, 0.2, 0.15)
    return run.u1[-1, 0, 0] / truth, run.u1_stderr[-1, 0, 0] / truth
