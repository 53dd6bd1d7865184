"""Markdown tables, and the verdicts on the targets."""

import os
import platform
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from bench.measure import Run, mean_seconds


@dataclass(frozen=True)
class Finding:
    work: str
    measured: str
    target: str = ""
    met: bool | None = None  # None where there is no target


def print_table(title: str, note: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = [[str(cell) for cell in row] for row in [header, *rows]]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    print(f"## {title}\n\n{note}\n")
    for line in lines:
        print("| " + " | ".join(cell.ljust(width) for cell, width in zip(line, widths)) + " |")
    print(flush=True)


def seconds_cell(runs: Sequence[Run], limit: float) -> str:
    stopped = sum(not run.proved for run in runs)
    return f"{mean_seconds(runs, limit):.3f}" + (f" ({stopped} stopped)" if stopped else "")


def processor(key: str) -> str:
    """A field of /proc/cpuinfo, or nothing."""
    for line in Path("/proc/cpuinfo").read_text().splitlines():
        name, _, value = line.partition(":")
        if name.strip() == key:
            return value.strip()
    return ""


def describe_machine() -> str:
    name = processor("model name") or platform.machine()
    return f"{name}, {len(os.sched_getaffinity(0))} cores, load {os.getloadavg()[0]:.1f} at the start"


def print_findings(findings: Iterable[Finding], note: str) -> None:
    verdicts = {True: "yes", False: "**no**", None: ""}
    rows = [(finding.work, finding.measured, finding.target, verdicts[finding.met]) for finding in findings]
    print_table("Summary", note, ("Work", "Measured", "Target", "Met"), rows)
