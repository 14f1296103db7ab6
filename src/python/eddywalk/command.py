"""What the tools share as commands: options spelt like the solver's, errors, and safe output."""

import argparse
import math
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn


class BadInput(Exception):
    """Something that the user can put right. The message is one line."""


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
        try:
            work(self.parse_intermixed_args())
        except (BadInput, OSError) as error:
            print(f"{self.prog}:", " ".join(str(error).splitlines()), file=sys.stderr)
            return 2 if isinstance(error, BadInput) else 1
        except KeyboardInterrupt:
            return 130
        return 0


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


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a draft that takes the place of `path` once it is whole, and else is removed."""
    if path.exists() and not path.is_file():
        raise BadInput(f"cannot write {path}: it is not a plain file")
    draft = path.with_name(f".draft-{os.getpid()}{path.suffix}")
    try:
        draft.touch()
    except OSError as error:
        raise BadInput(f"cannot write {path}: {error.strerror}") from error
    try:
        yield draft
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
