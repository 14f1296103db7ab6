"""Python's values as the solver's options."""

import os
from collections.abc import Iterable, Mapping
from numbers import Integral, Real

import numpy as np

from .errors import BadInput
from .files import PathLike, free_path

FILES_FIRST = ("options_file", "options_file_yaml")  # so that the other keywords override them


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping))


def text_of(value: object, separator: str = ",") -> str:
    """A list of lists has semicolons between those."""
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


def _lists_shapes(name: str, value: object) -> bool:
    """Or points, each as a text."""
    are_texts = isinstance(value, (list, tuple)) and all(isinstance(item, str) for item in value)
    return are_texts and name in ("body", "probes")


def arguments_of(options: Mapping[str, object]) -> list[str]:
    """Each option is one word, so that no value can pass for another option."""
    words = []
    for name, value in sorted(options.items(), key=lambda item: item[0] not in FILES_FIRST):
        if not name.isidentifier():
            raise BadInput(f"{name!r} is not the name of an option")
        if value is None or (isinstance(value, Mapping) and not value):
            continue
        if name in FILES_FIRST and isinstance(value, (list, tuple)):
            words += [f"-{name}={text_of(path)}" for path in value]
        else:
            words.append(f"-{name}={text_of(value, ';' if _lists_shapes(name, value) else ',')}")
    if any("\0" in word for word in words):
        raise BadInput("a value has a NUL character in it; take that out")
    return words


def command_line(case: PathLike | None, options: Mapping[str, object]) -> list[str]:
    """A result that is given no name gets one that is free, unless it is to replace another."""
    reuses = options.get("overwrite") or options.get("restart")
    default = arguments_of({"output": None if reuses else free_path("eddywalk", ".h5")})
    return default + arguments_of({"options_file": case}) + arguments_of(options)
