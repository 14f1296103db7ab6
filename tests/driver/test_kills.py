"""Runs are killed at random moments, and end as if they had not been."""

import random
import shutil
import time
from pathlib import Path

import pytest

from support import eddywalk, eddywalk_command, run
from support.runs import SCHEMES, assert_begins_like, assert_identical, attributes, datasets
from support.runs import kill, start_until

# With a checkpoint at every step, most kills land in a write.
WRITING = ("-checkpoint_every", 1e-6, "-restart")
KINDS = {"single": ("-output_particles",), "ensemble": ("-replicas", 3, "-t_end", 0.1)}


def check_what_is_left(kind: str) -> None:
    if not Path("eddywalk.h5").exists():
        return
    if attributes("eddywalk.h5")["finished"]:
        assert_identical("eddywalk.h5", "unbroken.h5")
    elif kind == "single":
        assert assert_begins_like("eddywalk.h5", "unbroken.h5") >= 1
    else:
        stored = datasets("eddywalk.h5")
        assert len(stored["u1"]) == len(stored["time"]) == 3 * (len(stored["replica"]) > 0)


def trial(scheme: str, kind: str, seed: int) -> None:
    dice = random.Random(seed)
    options = (*SCHEMES[scheme], *KINDS[kind], "-seed", seed)
    eddywalk(*options, "-output", "unbroken.h5")
    # The first kill comes at a random point of the run, and the second while it is recovering.
    for line in (dice.choice(["eddywalk", " 1", " 3", " 5", " 7"]), ""):
        with start_until(line, *options, *WRITING, ranks=dice.choice([1, 2, 3])) as process:
            time.sleep(dice.uniform(0, 0.05))
            kill(process)
        check_what_is_left(kind)
    resumed = eddywalk(*options, "-restart", ranks=dice.choice([1, 2, 3]))
    assert "passing over" not in resumed.stderr and "damaged" not in resumed.stderr
    assert_identical("eddywalk.h5", "unbroken.h5")
    assert not list(Path().glob("*.lock"))


@pytest.mark.parametrize(
    "scheme, kind", [("stratified", "single"), ("1", "ensemble"), ("2", "single")]
)
def test_a_few_kills(scheme: str, kind: str) -> None:
    trial(scheme, kind, seed=100 + len(scheme))


@pytest.mark.long
@pytest.mark.parametrize("seed", range(50))
def test_fifty_trials(seed: int) -> None:
    trial(list(SCHEMES)[seed % 3], "ensemble" if seed % 4 == 3 else "single", seed)


@pytest.mark.long
@pytest.mark.skipif(not shutil.which("strace"), reason="needs strace")
def test_a_kill_before_each_write_to_the_result() -> None:
    """Chance seldom finds the microseconds between two writes of metadata."""
    options = (*SCHEMES["stratified"], "-t_end", 0.1, "-output_particles", "-overwrite")
    eddywalk(*options, "-output", "unbroken.h5")
    trace = ("strace", "-y", "-o", "trace", "-e", "trace=pwrite64")
    run(*trace, *eddywalk_command(*options))
    writes = [line for line in Path("trace").read_text().splitlines() if line.startswith("pwrite")]
    frames = []
    for number, write in enumerate(writes, 1):
        if "/eddywalk.h5>" in write:
            inject = f"inject=pwrite64:signal=KILL:when={number}"
            run(*trace, "-e", inject, *eddywalk_command(*options), status=-9)
            frames.append(assert_begins_like("eddywalk.h5", "unbroken.h5"))
    assert frames == sorted(frames) and set(frames) == {1, 2, 3}
