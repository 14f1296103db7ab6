"""Command-line parsing for the tools, with the solver's option syntax and exit statuses."""

import argparse
import math
import re
import sys
from collections.abc import Callable
from typing import Any, NoReturn

from ..errors import BadInput, Error


def exit_status_of(command: str, action: Callable[[], None]) -> int:
    """Calls `action` and returns the exit status. A failure is printed as one line."""
    try:
        action()
    except (Error, OSError) as error:
        print(f"{command}:", " ".join(str(error).splitlines()), file=sys.stderr)
        return error.status if isinstance(error, Error) else 1
    except KeyboardInterrupt:
        return 130
    return 0


class Parser(argparse.ArgumentParser):
    """An argument parser that accepts -name and --name, and raises BadInput on an error."""

    def __init__(self, name: str, description: str | None) -> None:
        super().__init__(prog=name, description=description, add_help=False)
        self.add_argument("-h", "-help", "--help", action="help", help="show this help")
        self._negative_number_matcher = re.compile(r"-\.?\d")  # -1e-3 is a value too

    def option(self, name: str, *aliases: str, **details: Any) -> None:
        self.add_argument(*aliases, f"-{name}", f"--{name}", dest=name, **details)

    def error(self, message: str) -> NoReturn:
        raise BadInput(message)

    def run(self, action: Callable[[argparse.Namespace], None]) -> int:
        """Calls `action` with the parsed command line, and returns the exit status."""
        return exit_status_of(self.prog, lambda: action(self.parse_intermixed_args()))


def number(text: str) -> float:
    """The argument type of a finite number."""
    value = float(text)
    if not math.isfinite(value):
        raise ValueError(text)
    return value


def positive(text: str) -> float:
    """The argument type of a finite, positive number."""
    if number(text) <= 0:
        raise ValueError(text)
    return number(text)


def numbers(text: str) -> list[float]:
    """The argument type of a comma-separated list of finite numbers."""
    return [number(item) for item in text.split(",")]


def add_reference_options(parser: Parser) -> None:
    """Adds the start of the time means, and the scales of the coefficients."""
    start = "average from here (-average_from, or else the second half)"
    parser.add_argument("-from", "--from", dest="start", type=number, metavar="T", help=start)
    parser.option("length", type=positive, metavar="L", help="the reference length of coefficients")
    parser.option("speed", type=positive, metavar="U", help="their reference speed")
