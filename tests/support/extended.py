"""Runs the test build of the command that mocks/extended_command.c describes."""

from unittest.mock import patch

from support import BUILD, Finished, eddywalk, environment


def extended(*options: object, ranks: int = 1, status: int = 0, **settings: str) -> Finished:
    """Further keywords are set in the environment."""
    with patch("support.BUILD", BUILD / "tests" / "extended"):
        return eddywalk(*options, ranks=ranks, status=status, env=environment() | settings)
