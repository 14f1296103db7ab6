"""Converts Python keyword arguments to the solver's command-line arguments."""

import os
from collections.abc import Iterable, Mapping
from numbers import Integral, Real

import numpy as np

from .errors import BadInput
from .files import PathLike, free_path

# These come first on the command line, so that the other keywords override them.
OPTIONS_FILES = ("options_file", "options_file_yaml")


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping))


def text_of(value: object, separator: str = ",") -> str:
    """Formats a value as an option's text. Semicolons separate the rows of a nested list."""
    if hasattr(value, "__array__"):
        value = np.asarray(value).tolist()
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, Real):
        return str(int(value)) if isinstance(value, Integral) else repr(float(value))
    if isinstance(value, (str, bytes, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return ",".join(f"{name}={text_of(item)}" for name, item in value.items())
    if not isinstance(value, Iterable):
        raise BadInput(f"{value!r} is not a number, a text or a list; write a formula as text")
    items = list(value)
    return (";" if any(map(_is_list, items)) else separator).join(map(text_of, items))


def _needs_semicolons(name: str, value: object) -> bool:
    """Whether the value is a list of shapes, points or laws, each given as a string."""
    are_strings = isinstance(value, (list, tuple)) and all(isinstance(item, str) for item in value)
    return are_strings and name in ("body", "probes", "random")


def arguments_of(options: Mapping[str, object]) -> list[str]:
    """Returns one -name=value argument per option, so no value is mistaken for an option."""
    arguments = []
    for name, value in sorted(options.items(), key=lambda item: item[0] not in OPTIONS_FILES):
        if not name.isidentifier():
            raise BadInput(f"{name!r} is not the name of an option")
        if value is None or (isinstance(value, Mapping) and not value):
            continue
        if name in OPTIONS_FILES and isinstance(value, (list, tuple)):
            arguments += [f"-{name}={text_of(path)}" for path in value]
        else:
            arguments.append(
                f"-{name}={text_of(value, ';' if _needs_semicolons(name, value) else ',')}"
            )
    if any("\0" in argument for argument in arguments):
        raise BadInput("a value has a NUL character in it; take that out")
    return arguments


def reuses_output(options: Mapping[str, object]) -> bool:
    """Whether the keywords ask to replace or continue an existing result."""
    return bool(options.get("overwrite") or options.get("restart"))


def command_line(case: PathLike | None, options: Mapping[str, object]) -> list[str]:
    """Returns the solver's arguments. The default output is an unused name, unless it is reused."""
    default = arguments_of(
        {"output": None if reuses_output(options) else free_path("eddywalk", ".h5")}
    )
    return default + arguments_of({"options_file": case}) + arguments_of(options)
