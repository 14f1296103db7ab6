"""A run that is killed at a random moment resumes to the same bits as an unbroken run."""

import random
import shutil
import signal
import time
from pathlib import Path

import pytest

from support import eddywalk, eddywalk_command, run
from support.runs import SCHEMES, assert_begins_like, assert_identical, attributes, datasets
from support.runs import kill, start_until

# With a checkpoint at every step, most kills land in a write.
WRITING = ("-checkpoint_every", 1e-6, "-restart")
KINDS = {"single": ("-output_particles",), "ensemble": ("-replicas", 3, "-t_end", 0.1)}

# How the lines of a log begin, in their order: any line, the banner, and 10 % to 70 % of progress.
LINES = ("", "eddywalk", " 1", " 3", " 5", " 7")
MAX_ATTEMPTS = 10


def has_finished() -> bool:
    return Path("eddywalk.h5").exists() and bool(attributes("eddywalk.h5")["finished"])


def check_what_is_left(kind: str) -> None:
    if not Path("eddywalk.h5").exists():
        return
    if has_finished():
        assert_identical("eddywalk.h5", "unbroken.h5")
    elif kind == "single":
        assert assert_begins_like("eddywalk.h5", "unbroken.h5") >= 1
    else:
        stored = datasets("eddywalk.h5")
        assert len(stored["u1"]) == len(stored["time"]) == 3 * (len(stored["replica"]) > 0)


def kill_under_way(kind: str, options: tuple, line: int, delay: float, ranks: int) -> None:
    """Kills a run `delay` seconds after it prints a line that begins with LINES[line].

    If the run has finished by then, its files are put back and it is killed earlier.
    """
    before = {path: path.read_bytes() for path in Path().glob("eddywalk.*")}
    for _ in range(MAX_ATTEMPTS):
        with start_until(LINES[line], *options, *WRITING, ranks=ranks) as process:
            time.sleep(delay)
            kill(process)
        check_what_is_left(kind)
        if not has_finished():
            assert process.returncode in (-signal.SIGKILL, 128 + signal.SIGKILL)
            return
        for path in Path().glob("eddywalk.*"):
            path.unlink()
        for path, content in before.items():
            path.write_bytes(content)
        line, delay = max(line - 1, 0), delay / 4
    pytest.fail(f"each of {MAX_ATTEMPTS} kills came after the run had finished")


def trial(scheme: str, kind: str, seed: int) -> None:
    rng = random.Random(seed)
    options = (*SCHEMES[scheme], *KINDS[kind], "-seed", seed)
    eddywalk(*options, "-output", "unbroken.h5")
    # The first kill comes at a random point of the run, and the second while it is recovering.
    for line in (rng.randrange(1, len(LINES)), 0):
        kill_under_way(kind, options, line, ranks=rng.randint(1, 3), delay=rng.uniform(0, 0.05))
    resumed = eddywalk(*options, "-restart", ranks=rng.randint(1, 3))
    assert "finished already" not in resumed.stdout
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
    """A random kill seldom falls between two writes of metadata, so strace injects each one."""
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
