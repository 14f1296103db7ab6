"""Gives the relative L2 error of a result against a reference, at the times that both have."""

import argparse
import json
from dataclasses import asdict, replace

from ..comparison import Comparison, compare, describe
from .parser import Parser, numbers


def as_json(comparison: Comparison) -> str:
    """The keys `fields` and `datasets` appear only when they have entries."""
    contents = asdict(
        comparison, dict_factory=lambda items: {key: value for key, value in items if value != {}}
    )
    return json.dumps(contents, indent=2)


def report(arguments: argparse.Namespace) -> None:
    comparison = compare(arguments.result, arguments.reference, arguments.datasets)
    if arguments.times:
        comparison = replace(comparison, frames=[comparison.at(time) for time in arguments.times])
    print(as_json(comparison) if arguments.json else describe(comparison))


def main() -> int:
    parser = Parser("eddywalk-compare", __doc__)
    parser.add_argument("result", help="the result to judge")
    parser.add_argument("reference", help="the result taken as the truth")
    parser.option("times", type=numbers, metavar="T1,T2", help="report only these frames")
    parser.option(
        "datasets",
        type=lambda text: text.split(","),
        default=(),
        metavar="PATH1,PATH2",
        help="also compare these over all times, as in history/energy,theta; or all",
    )
    parser.option("json", action="store_true", help="print JSON, with errors as fractions")
    return parser.run(report)
