"""Runs several jobs side by side, each on its share of the ranks."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from queue import SimpleQueue
from typing import TypeVar

from .errors import BadInput
from .solver import Solver

Outcome = TypeVar("Outcome")


def default_concurrency(ranks: int) -> int:
    """Separate calls of mpirun would all fill the first host, so they must fit on this one."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    places_runs = os.environ.get("EDDYWALK_LAUNCHER") == "srun"
    return ranks if places_runs or ranks <= (cores or 1) else 1


def run_side_by_side(
    jobs: Sequence[Callable[[Solver], Outcome]], ranks: int, at_once: int | None
) -> list[Outcome]:
    """Returns the jobs' outcomes in order. After a failure, the running jobs end and no more start.
    An interruption stops them with checkpoints."""
    if at_once is not None and not (at_once == int(at_once) and 1 <= at_once <= ranks):
        raise BadInput(f"at_once must be a whole number from 1 to the {ranks} ranks")
    count = min(int(at_once or default_concurrency(ranks)), len(jobs))
    if count == 1:
        return [job(Solver(ranks)) for job in jobs]
    solvers = [Solver((ranks + number) // count, shares_cores=True) for number in range(count)]
    idle: SimpleQueue[Solver] = SimpleQueue()
    for solver in solvers:
        idle.put(solver)

    def run(job: Callable[[Solver], Outcome]) -> Outcome:
        solver = idle.get()
        try:
            return job(solver)
        finally:
            idle.put(solver)

    with ThreadPoolExecutor(count) as pool:
        futures = [pool.submit(run, job) for job in jobs]
        try:
            wait(futures, return_when=FIRST_EXCEPTION)
            pool.shutdown(cancel_futures=True)
        except KeyboardInterrupt:
            for solver in solvers:
                solver.stop()
            raise
    return [future.result() for future in futures]
