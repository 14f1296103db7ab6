"""The package's exceptions. Each has a one-line message and the matching exit `status`."""


class Error(Exception):
    """A failure such as a blow-up or a full disk, and the base class of the other errors."""

    status = 1


class BadInput(Error):
    """Input that was refused, and that the user can correct."""

    status = 2


class Stopped(Error):
    """A run has stopped early, with a checkpoint."""

    status = 75


class SolverWarning(UserWarning):
    """A warning from the solver, usually about the accuracy of a result."""
