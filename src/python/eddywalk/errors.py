"""What goes wrong. Each message is one line, and each class has the solver's exit status for it."""


class Error(Exception):
    """A failure such as a blow-up or a full disk, and the base of the others."""

    status = 1


class BadInput(Error):
    """Something that the user can put right."""

    status = 2


class Stopped(Error):
    """A run has stopped early, with a checkpoint."""

    status = 75


class SolverWarning(UserWarning):
    """A doubt about a result."""
