"""Collects the studies' text, tables, figures and verdicts into one page."""

import os
import re
from concurrent.futures import ThreadPoolExecutor

from eddywalk.drawing.style import new_figure

CORES = len(os.sched_getaffinity(0))


def each(function, items):
    """Applies a function to the items in parallel, and returns {item: result}."""
    items = list(items)
    with ThreadPoolExecutor(CORES) as pool:
        return dict(zip(items, pool.map(function, items)))


def percent(part, digits=2):
    return f"{100 * part:.{digits}f} %"


def count(number):
    return f"{round(number):,}"


def unindented(text):
    return "\n".join(line.strip() for line in text.strip().splitlines())


class Report:
    def __init__(self, docs):
        self.docs = docs
        self.blocks, self.failures, self.checks = [], [], 0

    def begin(self, study):
        self.blocks = [f"<!-- {study} -->"]

    def text(self, text):
        self.blocks.append(unindented(text))
        print(self.blocks[-1] + "\n", flush=True)

    def table(self, header, rows):
        lines = ["| " + " | ".join(map(str, row)) + " |" for row in (header, *rows)]
        self.text("\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]]))

    def check(self, shown, holds):
        """Returns the figure as it is to be shown, marked if it misses its bound."""
        self.checks += 1
        if not holds:
            self.failures.append(shown)
        return shown if holds else f"**{shown} (fails)**"

    def within(self, error, bound):
        return self.check(percent(error), abs(error) < bound)

    def quiet(self, runs):
        """A shipped case must draw no warning."""
        for run in runs:
            warnings = run.warnings.decode() if isinstance(run.warnings, bytes) else run.warnings
            shown = self.check(f"It warns: {warnings}", not warnings)
            if warnings:
                self.text(shown)

    def panels(self, columns):
        figure = new_figure(3.3 * columns, 2.9, "")
        return figure, figure.subplots(1, columns)

    def figure(self, figure, name, description):
        (self.docs / "figures").mkdir(exist_ok=True)
        figure.savefig(self.docs / "figures" / f"{name}.png", dpi=110, metadata={"Software": None})
        self.text(f"![{description}](figures/{name}.png)")

    def write(self, introduction, order):
        """Puts the latest study in its place on the page, and keeps the others as they are."""
        page = self.docs / "validation.md"
        stored = re.split(r"^(?=<!-- )", page.read_text(), flags=re.MULTILINE)[1:]
        sections = {text.split()[1]: text.strip() for text in (*stored, "\n\n".join(self.blocks))}
        kept = [sections[study] for study in order if study in sections]
        page.write_text("\n\n".join([unindented(introduction), *kept]) + "\n")
