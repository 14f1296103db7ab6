"""What the commands share: options spelt like the solver's, and its exit statuses."""

import argparse
import math
import re
import sys
from collections.abc import Callable
from typing import Any, NoReturn

from ..errors import BadInput, Error


def exit_status_of(command: str, work: Callable[[], None]) -> int:
    """Does the work, and says in one line why it failed."""
    try:
        work()
    except (Error, OSError) as error:
        print(f"{command}:", " ".join(str(error).splitlines()), file=sys.stderr)
        return error.status if isinstance(error, Error) else 1
    except KeyboardInterrupt:
        return 130
    return 0


class Parser(argparse.ArgumentParser):
    def __init__(self, name: str, description: str | None) -> None:
        super().__init__(prog=name, description=description, add_help=False)
        self.add_argument("-h", "-help", "--help", action="help", help="show this help")
        self._negative_number_matcher = re.compile(r"-\.?\d")  # -1e-3 is a value too

    def option(self, name: str, *aliases: str, **details: Any) -> None:
        self.add_argument(*aliases, f"-{name}", f"--{name}", dest=name, **details)

    def error(self, message: str) -> NoReturn:
        raise BadInput(message)

    def run(self, work: Callable[[argparse.Namespace], None]) -> int:
        """Does the work for the command line, and returns the exit status."""
        return exit_status_of(self.prog, lambda: work(self.parse_intermixed_args()))


def number(text: str) -> float:
    value = float(text)
    if not math.isfinite(value):
        raise ValueError(text)
    return value


def positive(text: str) -> float:
    if number(text) <= 0:
        raise ValueError(text)
    return number(text)


def numbers(text: str) -> list[float]:
    return [number(item) for item in text.split(",")]
