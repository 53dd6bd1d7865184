"""Steiner triples and social golfers, beside Gecode with the same set models and branching."""

import json
import re
import shutil
import subprocess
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
    seconds: float
    nodes: int
    failures: int
    posting_seconds: float = 0  # where they are counted apart


def _by_proviso(daemon: Daemon, design: Design, limits: Limits) -> Search:
    result = json.loads(daemon.request("POST", "/v1/solve", request_body(design.document(), limits), limits.seconds))
    statistics = result["statistics"]
    sets = result["solution"]["values"]["s"] if result["solution"] else []
    return Search(sets, statistics["seconds"], statistics["nodes"], statistics["failures"])


def _by_gecode(design: Design, limits: Limits) -> Search:
    command = [GECODE, "-s", "-time", str(round(1000 * limits.seconds)), "-"]
    output = subprocess.check_output(command, input=design.flatzinc(), text=True, timeout=limits.seconds + PATIENCE)
    statistics = dict(re.findall(r"%%%mzn-stat: (\w+)=(\S+)", output))
    listed = "".join(re.findall(r"^s = .*\[(.*)\]", output, re.MULTILINE))
    sets = [
        json.loads(f"[{members}]") if members else list(range(int(low), int(high) + 1))
        for members, low, high in re.findall(r"\{([^}]+)\}|(\d+)\.\.(\d+)", listed)
    ]
    counts = int(statistics["nodes"]), int(statistics["failures"])
    return Search(sets, float(statistics["solveTime"]), *counts, float(statistics["initTime"]))


def _cells(searches: list[Search]) -> list[str]:
    return [f"{1000 * median(s.seconds for s in searches):.2f}", str(searches[0].nodes), str(searches[0].failures)]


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
            ratio = median(s.seconds for s in theirs) / median(s.seconds for s in ours)
            posting = f"{1000 * median(s.posting_seconds for s in theirs):.2f}"
            rows.append([design.name, *_cells(ours), *_cells(theirs), posting, f"{ratio:.2f}"])
            findings.append(Finding(design.name, f"{ratio:.2f}× as fast as Gecode", "no slower", ratio >= 1))
    print_table(
        "Finite sets",
        "Median milliseconds to the first solution, by the solver's own count. Only Proviso's includes posting the "
        "constraints; Gecode's reading and posting are shown apart, and are not in the ratio.",
        ["Problem", "Proviso", "Nodes", "Failures", "Gecode", "Nodes", "Failures", "Posting", "Ratio"],
        rows,
    )
    return findings
