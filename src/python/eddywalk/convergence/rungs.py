"""The runs of a ladder. They are kept under names that say what they are, so none is made twice."""

import fcntl
import hashlib
import json
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ..errors import BadInput, Stopped
from ..keywords import arguments_of
from ..solver import Listener, Log, Solver
from .knobs import Settings

CHECKPOINT_SECONDS = 60
LOCK_PATIENCE = 20  # seconds for which the solver of a killed ladder may linger


@dataclass(frozen=True)
class Rung:
    settings: Settings
    path: Path
    seconds: float


def digest(settings: Settings) -> str:
    return hashlib.sha256(repr(sorted(settings.items())).encode()).hexdigest()[:16]


def dry_run(solver: Solver, arguments: Sequence[str], turned: Settings) -> Log:
    return solver.run([*arguments, *arguments_of(turned), "-dry_run", "-overwrite", "-restart=off"])


def _await_lock(path: Path) -> None:
    for _ in range(10 * LOCK_PATIENCE):
        try:
            with open(f"{path}.lock", "r+b") as lock:
                fcntl.lockf(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return
        except (BlockingIOError, PermissionError):
            time.sleep(0.1)
        except OSError:
            return


@dataclass(frozen=True)
class Runner:
    solver: Solver
    arguments: Sequence[str]  # the user's
    folder: Path
    deadline: float | None  # on the monotonic clock
    listener: Listener | None

    def run(self, resolved: Settings, turned: Settings) -> Rung:
        """`turned` overrides the user's options, and so makes `resolved` what the solver runs."""
        settings = resolved | turned
        path = self.folder / f"{digest(settings)}.h5"
        record = path.with_suffix(".json")
        state = {"seconds": 0.0, "finished": False}
        with suppress(OSError, ValueError):
            state = json.loads(record.read_text())
        if not (state["finished"] and path.exists()):
            started = time.monotonic()
            try:
                self._solve(path, turned)
                state["finished"] = True
            except Stopped as stop:
                raise Stopped("stopped early; give the same command again to go on") from stop
            finally:
                state["seconds"] += time.monotonic() - started
                with suppress(OSError):
                    record.write_text(json.dumps(state))
        return Rung(settings, path, state["seconds"])

    def _solve(self, path: Path, turned: Settings) -> None:
        try:
            self.folder.mkdir(exist_ok=True)
        except OSError as error:
            raise BadInput(f"cannot make {self.folder}: {error.strerror}") from error
        _await_lock(path)
        left = None if self.deadline is None else max(self.deadline - time.monotonic(), 1e-3)
        own = {"output": path, "restart": True, "overwrite": False, "max_walltime": left}
        first = f"-checkpoint_every={CHECKPOINT_SECONDS}"
        self.solver.run([first, *self.arguments, *arguments_of(turned | own)], self.listener)
        for other in self.folder.glob(f"{path.stem}.*"):
            if other.suffix not in (".h5", ".json"):
                other.unlink()
