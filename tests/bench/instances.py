"""The suites: published instances from ../shared/data, and generated ones."""

import csv
import gzip
import json
import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from bench.formats import READERS
from bench.problem import BenchError, Json, Problem, read_problem
from bench.workshops import SHAPES, workshop

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


@dataclass(frozen=True)
class Instance:
    name: str
    format: str
    text: str
    lower: int | None = None  # known bounds on the least makespan
    upper: int | None = None

    @cached_property
    def document(self) -> Json:
        content: Json = json.loads(self.text) if self.format == "json" else READERS[self.format](self.text)
        return {"name": self.name, **content}

    @cached_property
    def problem(self) -> Problem:
        return read_problem(self.document)

    @property
    def shop_size(self) -> tuple[int, int]:
        """Jobs and machines."""
        return len({task.get("group") for task in self.document["tasks"]}), len(self.problem.resources)


def random_shop(jobs: int, machines: int, seed: int) -> Instance:
    """Each job visits every machine once, in a random order, for 1 to 99 units."""
    draw = random.Random(seed).random  # the one method whose sequence Python promises to keep
    lines = [f"{jobs} {machines}"]
    for _ in range(jobs):
        route = sorted(range(machines), key=lambda _: draw())
        lines.append(" ".join(f"{machine} {1 + int(99 * draw())}" for machine in route))
    return Instance(f"random{jobs}x{machines}-{seed}", "jobshop", "\n".join(lines) + "\n")


GENERATED: dict[str, Callable[[], list[Instance]]] = {
    "random-14x14": lambda: [random_shop(14, 14, seed) for seed in range(1, 11)],
    "workshops": lambda: [
        Instance(name, "json", json.dumps(workshop(shape, seed)))
        for seed, (name, shape) in enumerate(SHAPES.items(), 1)
    ],
}


def _listed() -> list[dict[str, str]]:
    with open(SHARED / "data" / "suites.tsv", encoding="utf-8") as table:
        return list(csv.DictReader(table, delimiter="\t"))


def _published(row: dict[str, str]) -> Instance:
    path = SHARED / "data" / row["file"]
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    lower, upper = (int(row[key]) if row[key] else None for key in ("lower", "upper"))
    return Instance(path.name.split(".")[0], row["format"], content.decode(), lower, upper)


def suite_names() -> list[str]:
    return sorted({row["suite"] for row in _listed()} | GENERATED.keys())


def load_suite(name: str) -> list[Instance]:
    if name not in suite_names():
        raise BenchError(f"there is no suite {name}; there are {', '.join(suite_names())}")
    return GENERATED[name]() if name in GENERATED else [_published(row) for row in _listed() if row["suite"] == name]
