"""Shortens the names and the warnings of runs, for legends, titles and messages."""

import re
from collections.abc import Mapping, Sequence

MAX_WARNINGS = 3
LONG_NUMBER = re.compile(r"(?<![\d.])\d+\.\d{6,}(?:e[-+]?\d+)?")


def with_short_numbers(labels: Sequence[str]) -> list[str]:
    """Rounds long decimals to four digits, or to as many more as keep the labels distinct."""
    for digits in range(4, 17):
        short = [LONG_NUMBER.sub(lambda n: f"{float(n[0]):.{digits}g}", text) for text in labels]
        if len(set(short)) == len(set(labels)):
            return short
    return list(labels)


def warning_lines(warnings: Mapping[str, Sequence[str]]) -> list[str]:
    """Returns the first clause of each warning of some runs, given by label.

    A line names its runs unless all have the warning. The last warnings, which are those of a
    refinement study, come first.
    """
    runs_of: dict[str, dict[str, None]] = {}
    for label, texts in warnings.items():
        for text in reversed(texts):
            runs_of.setdefault(re.split("; |, so ", text)[0], {})[label] = None
    lines = [
        f"warning{'' if len(runs) == len(warnings) else ' for ' + ', '.join(runs)}: {clause}"
        for clause, runs in runs_of.items()
    ]
    if len(lines) > MAX_WARNINGS:
        lines[MAX_WARNINGS - 1 :] = [f"and {len(lines) - MAX_WARNINGS + 1} more warnings"]
    return lines
