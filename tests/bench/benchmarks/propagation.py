"""The 1997 paper's Table 1: contradictions that bounds alone reach one step at a time."""

from statistics import median

from bench.checker import WrongAnswer
from bench.daemon import running_daemon
from bench.problem import Json
from bench.report import Finding, print_table
from bench.settings import Settings
from bench.solvers.proviso import Proviso

MILLION = 1_000_000
TARGET_MILLISECONDS = 10


def _problem(constraints: list[str], **highest: int) -> Json:
    return {"variables": {name: {"min": 0, "max": high} for name, high in highest.items()}, "constraints": constraints}


def _problems(size: int) -> list[Json]:
    return [
        _problem(["2*x == u", "2*y == v", "u == v + 1"], x=size, y=size, u=2 * size, v=2 * size),
        _problem(["x < y", "y < x"], x=10 * size, y=10 * size),
    ]


def run(settings: Settings) -> list[Finding]:
    rows = []
    with running_daemon(settings.daemon) as daemon:
        for problem in _problems(MILLION) + _problems(MILLION * MILLION):
            name = ", ".join(problem["constraints"])
            runs = [Proviso(daemon).solve_document(problem, limits) for limits in settings.rounds(10)]
            if any(solved.status == "feasible" for solved in runs):
                raise WrongAnswer(f"wrong answer from Proviso: it solved {name}")
            seconds = median(solved.seconds if solved.proved else float("inf") for solved in runs)
            rows.append((f"`{name}`", f"{problem['variables']['x']['max']:,}", 1000 * seconds))
    print_table(
        "Propagation",
        "Median milliseconds for the whole request.",
        ["Constraints", "x and y up to", "To the proof"],
        [(name, size, f"{milliseconds:.2f}") for name, size, milliseconds in rows],
    )
    slowest = max(milliseconds for _, _, milliseconds in rows)
    work = "The 1997 paper's Table 1, also a million times wider"
    return [
        Finding(work, f"at most {slowest:.2f} ms", f"{TARGET_MILLISECONDS} ms each", slowest <= TARGET_MILLISECONDS)
    ]
