"""A set-up that takes seconds is announced, and a signal stops it."""

import signal
from pathlib import Path

import pytest

from support import SMALL_BODIES, eddywalk
from support.runs import attributes, start_until

CIRCLES = ";".join(f"circle({3 * i},{3 * j},0.5)" for i in range(7) for j in range(7))
ARRAY = ("-body", CIRCLES, "-stream", 1, "-nu", 0.01, "-blob", 0.05, "-particles", 2e4)
ONE_STEP = ("-dt", 0.005, "-t_end", 0.005, "-output_every", 0.005)


def test_a_short_setup_is_not_announced():
    assert "set-up" not in eddywalk(*SMALL_BODIES, "-dry_run").stdout


def stop_during_setup(*options):
    process = start_until("set-up", *ARRAY, *ONE_STEP, *options)
    process.send_signal(signal.SIGTERM)
    _, said = process.communicate(timeout=300)
    assert process.returncode == 75, said
    assert not list(Path().glob("*.checkpoint*"))
    return said


def test_a_signal_stops_a_single_run_before_any_step():
    assert "stopped during the set-up" in stop_during_setup()
    assert not Path("eddywalk.h5").exists()


def test_a_signal_stops_an_ensemble_before_any_step():
    assert "go on with -restart" in stop_during_setup("-replicas", 2)
    assert attributes("eddywalk.h5")["replicas"] == 0


@pytest.mark.long
def test_a_run_that_was_stopped_so_can_be_restarted():
    stop_during_setup()
    eddywalk(*ARRAY, *ONE_STEP, "-restart", ranks=2)
    assert attributes("eddywalk.h5")["finished"] == 1
