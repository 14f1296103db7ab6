"""Runs the levels of a refinement study, and caches each result under a hash of its settings."""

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
from ..solver import STOPPED_MESSAGE, Listener, Solver
from .parameters import Settings

CHECKPOINT_SECONDS = 60
LOCK_TIMEOUT = 20  # seconds for which the solver may outlive a study that was killed


@dataclass(frozen=True)
class Level:
    """A finished run, with its wall time summed over restarts."""

    settings: Settings
    path: Path
    seconds: float


def digest(settings: Settings) -> str:
    """Returns the cache key. It must not change, or the caches of earlier releases are lost."""
    return hashlib.sha256(repr(sorted(settings.items())).encode()).hexdigest()[:16]


def _await_lock(path: Path) -> None:
    """Waits until no solver holds the lock on the result at `path`, or until the timeout."""
    for _ in range(10 * LOCK_TIMEOUT):
        try:
            with open(f"{path}.lock", "r+b") as lock:
                fcntl.lockf(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return
        except (BlockingIOError, PermissionError):
            time.sleep(0.1)
        except OSError:
            return


@dataclass(frozen=True)
class LevelRunner:
    """Runs levels into the cache `folder`. It reuses finished ones and restarts the others."""

    solver: Solver
    arguments: Sequence[str]  # the user's
    folder: Path
    deadline: float | None  # on the monotonic clock
    listener: Listener | None

    def run(self, resolved: Settings, overrides: Settings) -> Level:
        """Runs the user's options with `overrides`, giving the settings `resolved | overrides`."""
        settings = resolved | overrides
        path = self.folder / f"{digest(settings)}.h5"
        record = path.with_suffix(".json")
        state = {"seconds": 0.0, "finished": False}
        with suppress(OSError, ValueError):
            state = json.loads(record.read_text())
        if not (state["finished"] and path.exists()):
            started = time.monotonic()
            try:
                self._solve(path, overrides)
                state["finished"] = True
            except Stopped as stop:
                raise Stopped(STOPPED_MESSAGE) from stop
            finally:
                state["seconds"] += time.monotonic() - started
                with suppress(OSError):
                    record.write_text(json.dumps(state))
        return Level(settings, path, state["seconds"])

    def _solve(self, path: Path, overrides: Settings) -> None:
        try:
            self.folder.mkdir(exist_ok=True)
        except OSError as error:
            raise BadInput(f"cannot make {self.folder}: {error.strerror}") from error
        _await_lock(path)
        time_left = None if self.deadline is None else max(self.deadline - time.monotonic(), 1e-3)
        control = {"output": path, "restart": True, "overwrite": False, "max_walltime": time_left}
        default = f"-checkpoint_every={CHECKPOINT_SECONDS}"
        self.solver.run(
            [default, *self.arguments, *arguments_of(overrides | control)], self.listener
        )
        for other in self.folder.glob(f"{path.stem}.*"):
            if other.suffix not in (".h5", ".json"):
                other.unlink()
