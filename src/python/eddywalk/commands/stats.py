"""Prints each signal's time mean, its standard error, its rms and its dominant frequency."""

import argparse
import json
import sys

from ..coefficients import reference_of
from ..time_statistics import compute_statistics
from .parser import Parser, add_reference_options, number


def report(arguments: argparse.Namespace) -> None:
    reference = reference_of(arguments.length, arguments.speed)
    found = compute_statistics(arguments.result, arguments.start, arguments.end, reference)
    for line in found.warnings:
        print("eddywalk-stats: warning:", line, file=sys.stderr)
    print(json.dumps(found.as_dict(), indent=2) if arguments.json else found)


def main() -> int:
    parser = Parser("eddywalk-stats", __doc__)
    parser.add_argument("result", help="a result, finished or not")
    add_reference_options(parser)
    parser.add_argument("-to", "--to", dest="end", type=number, metavar="T", help="end here")
    parser.option("json", action="store_true", help="print JSON, with C_p and C_f at each point")
    return parser.run(report)
