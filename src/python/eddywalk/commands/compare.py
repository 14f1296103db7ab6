"""Gives the relative L2 error of a result against a reference, at the times that both have."""

import argparse
import json
from dataclasses import asdict, replace

from ..comparison import compare, describe
from .parser import Parser, numbers


def report(arguments: argparse.Namespace) -> None:
    comparison = compare(arguments.result, arguments.reference)
    if arguments.times:
        comparison = replace(comparison, frames=[comparison.at(time) for time in arguments.times])
    print(json.dumps(asdict(comparison), indent=2) if arguments.json else describe(comparison))


def main() -> int:
    parser = Parser("eddywalk-compare", __doc__)
    parser.add_argument("result", help="the result to judge")
    parser.add_argument("reference", help="the result taken as the truth")
    parser.option("times", type=numbers, metavar="T1,T2", help="report only these frames")
    parser.option("json", action="store_true", help="print JSON, with errors as fractions")
    return parser.run(report)
