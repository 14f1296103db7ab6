"""Pools the replicas of many results into one, as if a single run had computed them all."""

import argparse
import sys
from pathlib import Path

from ..merging import write_merged
from .parser import Parser


def merge_and_report(arguments: argparse.Namespace) -> None:
    report = write_merged(arguments.results, arguments.output, arguments.overwrite)
    for line in report.warnings:
        print("eddywalk-merge: warning:", *line.splitlines(), file=sys.stderr)
    if report.run_attributes:
        print(f"Left out the attributes that describe one run: {', '.join(report.run_attributes)}")
    print(f"Pooled {report.replicas} replica{'s' * (report.replicas > 1)} into {arguments.output}")


def main() -> int:
    parser = Parser("eddywalk-merge", __doc__)
    parser.add_argument("results", nargs="+", type=Path, help="finished results of one problem")
    parser.option("output", "-o", type=Path, default="merged.h5", help="the result (merged.h5)")
    parser.option("overwrite", action="store_true", help="replace the output if it exists")
    return parser.run(merge_and_report)
