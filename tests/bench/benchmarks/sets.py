"""Steiner triples and social golfers, beside Gecode with the same set models and branching."""

import json
import re
import shutil
import subprocess
import time
from dataclasses import dataclass
from itertools import combinations
from statistics import median

from bench.benchmarks.classics import GECODE
from bench.checker import WrongAnswer
from bench.daemon import PATIENCE, Daemon, running_daemon
from bench.measure import Limits
from bench.problem import BenchError, Json
from bench.report import Finding, print_table
from bench.settings import Settings
from bench.solvers.proviso import request_body


@dataclass(frozen=True)
class Design:
    """Blocks of `size` points, of which no two share more than one. The blocks of a round share none."""

    name: str
    points: int
    size: int
    rounds: int
    blocks_per_round: int

    @property
    def blocks(self) -> range:
        return range(self.rounds * self.blocks_per_round)

    def pairs(self, together: bool) -> list[tuple[int, int]]:
        each = self.blocks_per_round
        return [(i, k) for i, k in combinations(self.blocks, 2) if (i // each == k // each) == together]

    def check(self, sets: list[list[int]], solver: str) -> None:
        if not (
            len(sets) == len(self.blocks)
            and all(len(set(block) & set(range(1, self.points + 1))) == len(block) == self.size for block in sets)
            and all(not set(sets[i]) & set(sets[k]) for i, k in self.pairs(True))
            and all(len(set(sets[i]) & set(sets[k])) <= 1 for i, k in self.pairs(False))
        ):
            raise WrongAnswer(f"wrong answer from {solver}: {sets}")

    def document(self) -> Json:
        return {
            "variables": {"s": {"type": "set", "min": 1, "max": self.points, "size": len(self.blocks)}},
            "constraints": [
                *(f"card(s[{i}]) == {self.size}" for i in self.blocks),
                *(f"disjoint(s[{i}], s[{k}])" for i, k in self.pairs(True)),
                *(f"card(intersect(s[{i}], s[{k}])) <= 1" for i, k in self.pairs(False)),
            ],
            "search": {
                "strategy": "depth_first",
                "branch": [{"variables": ["s"], "select": "input_order", "value": "min"}],
            },
        }

    def flatzinc(self) -> str:
        kind = f"var set of 1..{self.points}"
        names = ", ".join(f"s{i}" for i in self.blocks)
        apart = self.pairs(False)
        lines = [
            *(f"{kind}: s{i}" for i in self.blocks),
            *(f"{kind}: both{i}_{k} :: var_is_introduced" for i, k in apart),
            *(f"var 0..1: n{i}_{k} :: var_is_introduced" for i, k in apart),
            f"array [1..{len(self.blocks)}] of {kind}: s :: output_array([1..{len(self.blocks)}]) = [{names}]",
            *(f"constraint set_card(s{i}, {self.size})" for i in self.blocks),
            *(f"constraint disjoint(s{i}, s{k})" for i, k in self.pairs(True)),
            *(f"constraint set_intersect(s{i}, s{k}, both{i}_{k})" for i, k in apart),
            *(f"constraint set_card(both{i}_{k}, n{i}_{k})" for i, k in apart),
            "solve :: set_search(s, input_order, indomain_min, complete) satisfy",
        ]
        return "".join(f"{line};\n" for line in lines)


DESIGNS = (Design("Steiner triples of order 9", 9, 3, 12, 1), Design("Social golfers 8-4-5", 32, 4, 5, 8))


@dataclass(frozen=True)
class Search:
    sets: list[list[int]]
    seconds: float  # as the solver counts them
    whole_seconds: float  # with reading and posting
    nodes: int
    failures: int


def _by_proviso(daemon: Daemon, design: Design, limits: Limits) -> Search:
    body = request_body(design.document(), limits)
    began = time.perf_counter()
    answer = daemon.request("POST", "/v1/solve", body, limits.seconds)
    whole = time.perf_counter() - began
    result = json.loads(answer)
    statistics = result["statistics"]
    sets = result["solution"]["values"]["s"] if result["solution"] else []
    return Search(sets, statistics["seconds"], whole, statistics["nodes"], statistics["failures"])


def _by_gecode(design: Design, limits: Limits) -> Search:
    command = [GECODE, "-s", "-time", str(round(1000 * limits.seconds)), "-"]
    output = subprocess.check_output(command, input=design.flatzinc(), text=True, timeout=limits.seconds + PATIENCE)
    statistics = dict(re.findall(r"%%%mzn-stat: (\w+)=(\S+)", output))
    listed = "".join(re.findall(r"^s = .*\[(.*)\]", output, re.MULTILINE))
    sets = [
        json.loads(f"[{members}]") if members else list(range(int(low), int(high) + 1))
        for members, low, high in re.findall(r"\{([^}]+)\}|(\d+)\.\.(\d+)", listed)
    ]
    seconds = float(statistics["solveTime"])
    whole = seconds + float(statistics["initTime"])
    return Search(sets, seconds, whole, int(statistics["nodes"]), int(statistics["failures"]))


def _medians(searches: list[Search]) -> tuple[float, float]:
    return median(s.seconds for s in searches), median(s.whole_seconds for s in searches)


def _cells(searches: list[Search]) -> list[str]:
    times = [f"{1000 * seconds:.2f}" for seconds in _medians(searches)]
    return [*times, str(searches[0].nodes), str(searches[0].failures)]


def run(settings: Settings) -> list[Finding]:
    if not shutil.which(GECODE):
        raise BenchError(f"{GECODE} is not installed; Debian's package is flatzinc")
    rows, findings = [], []
    with running_daemon(settings.daemon) as daemon:
        for design in DESIGNS:
            ours, theirs = [], []
            for limits in settings.rounds():
                ours.append(_by_proviso(daemon, design, limits))
                theirs.append(_by_gecode(design, limits))
                design.check(ours[-1].sets, "Proviso")
                design.check(theirs[-1].sets, "Gecode")
                if ours[-1].sets != theirs[-1].sets:
                    raise WrongAnswer(f"Proviso and Gecode took different branches on {design.name}")
            rows.append([design.name, *_cells(ours), *_cells(theirs)])
            for clock, mine, other in zip(("own counts", "whole"), _medians(ours), _medians(theirs), strict=True):
                measured = f"{other / mine:.2f}× as fast as Gecode"
                findings.append(Finding(f"{design.name}, {clock}", measured, "no slower", mine <= other))
    print_table(
        "Finite sets",
        "Median milliseconds to the first solution. First the solver's own count, of which only Proviso's includes "
        "posting the constraints. Then the whole: Proviso's HTTP request, and Gecode's reading, posting and search.",
        ["Problem", "Proviso", "Whole", "Nodes", "Failures", "Gecode", "Whole", "Nodes", "Failures"],
        rows,
    )
    return findings
