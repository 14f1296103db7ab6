"""Pools the replicas of many results into one, as if a single run had computed them all."""

import argparse
from pathlib import Path

from ..merging import pool_into
from .parser import Parser


def merge_files(arguments: argparse.Namespace) -> None:
    count = pool_into(arguments.results, arguments.output, arguments.overwrite)
    print(f"Pooled {count} replica{'s' * (count > 1)} into {arguments.output}")


def main() -> int:
    parser = Parser("eddywalk-merge", __doc__)
    parser.add_argument("results", nargs="+", type=Path, help="finished results of one problem")
    parser.option("output", "-o", type=Path, default="merged.h5", help="the pool (merged.h5)")
    parser.option("overwrite", action="store_true", help="replace the output if it exists")
    return parser.run(merge_files)
