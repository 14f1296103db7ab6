"""Options and options files, as the command itself reads them."""

from pathlib import Path

import pytest

from support import eddywalk, environment

CASE = """# Écoulement de l'article
-nu 0.15
-t_end 0.01
-define U0 = 2
-u0_1 -U0 * sin(x2)
-period 2*pi
-box -pi, pi, pi
-particles 1e3
"""


def dry_run(*options: object, **run_options: object) -> list[str]:
    """Returns the settings that a dry run prints."""
    lines = eddywalk(*options, "-dry_run", **run_options).stdout.splitlines()
    return [line for line in lines if line.startswith("-")]


def test_help_shows_our_options_only() -> None:
    text = eddywalk("--help").stdout
    assert "-omega0_file FILE" in text and "petsc" not in text.lower()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_case_from_windows_gives_the_same_run(encoding: str) -> None:
    Path("case.opts").write_text(CASE)
    expected = dry_run("-options_file", "case.opts")
    Path("case.opts").write_bytes(CASE.replace("\n", "\r\n").encode(encoding))
    assert dry_run("-options_file", "case.opts") == expected


def test_petsc_settings_around_the_run_change_nothing() -> None:
    Path("case.opts").write_text(CASE)
    expected = dry_run("-options_file", "case.opts")
    Path(".petscrc").write_text("-seed 77\n")
    surroundings = environment() | {"PETSC_OPTIONS": "-dt 1e-5 -help"}
    assert dry_run("-options_file", "case.opts", env=surroundings) == expected


def test_files_are_found_beside_the_case_that_names_them() -> None:
    Path("cases").mkdir()
    Path("cases/common.opts").write_text("-nu 0.1\n-t_end 0.01\n-particles 1000\n")
    Path("cases/pair.csv").write_text("x1,x2,circulation\n-0.2,-1,1\n0.2,-1,-1\n")
    Path("cases/pair.opts").write_text("-options_file common.opts\n-omega0_file pair.csv\n")
    settings = dry_run("-options_file", "cases/pair.opts")
    assert "-nu 0.1" in settings and any("omega0_file_checksum" in line for line in settings)


def test_a_restart_lets_vortices_move_but_not_change() -> None:
    run = ("-nu", 0.1, "-dt", 0.01, "-particles", 500, "-restart", "-omega0_file")
    Path("old.csv").write_text("0,-1,1\n")
    eddywalk(*run, "old.csv", "-t_end", 0.01)
    Path("old.csv").rename("new.csv")
    eddywalk(*run, "new.csv", "-t_end", 0.02)
    Path("new.csv").write_text("0,-1,2\n")
    assert "omega0_file" in eddywalk(*run, "new.csv", "-t_end", 0.03, status=2).stderr


def test_a_result_of_terabytes_is_warned_of() -> None:
    Path("case.opts").write_text(CASE)
    grid = ("-grid_x1", "-1,1,2000", "-grid_x2", "-1,0,1000", "-output_every", 1e-7)
    assert "will take 4.8 TB" in eddywalk("-options_file", "case.opts", *grid, "-dry_run").stderr


@pytest.mark.parametrize("ranks", [1, 3])
def test_bad_input_is_one_line_and_no_file(ranks: int) -> None:
    Path("case.opts").write_text(CASE.replace("0.15", "0,15"))
    stderr = eddywalk("-options_file", "case.opts", ranks=ranks, status=2).stderr
    assert stderr.count("-nu (case.opts, line 2)") == 1
    assert ranks > 1 or len(stderr.splitlines()) == 1
    assert [path.name for path in Path().iterdir()] == ["case.opts"]
