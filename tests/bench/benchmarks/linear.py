"""Time and memory for large linear models, which propagation alone solves."""

import json
import time
from random import Random
from statistics import median

from bench.checker import WrongAnswer
from bench.daemon import running_daemon
from bench.measure import Limits
from bench.report import Finding, print_table
from bench.settings import Settings
from bench.solvers.proviso import request_body

SIZES = (100_000, 1_000_000)
MEGABYTE = 1_000_000
TARGET_SECONDS, TARGET_MEGABYTES, MOST_GROWTH = 1, 200, 13
ROOM = ("--max-body-mb", "256", "--job-memory-mb", "4096")


def _measure(settings: Settings, size: int, limits: Limits) -> tuple[float, float]:
    """An equation ties each variable to the two before it, and the last constraints fix the first two."""
    random = Random(limits.seed)
    x = [random.randint(0, 100) for _ in range(size)]
    chain = [
        f"2*x[{i}] + 3*x[{i + 1}] - 5*x[{i + 2}] == {2 * x[i] + 3 * x[i + 1] - 5 * x[i + 2]}" for i in range(size - 2)
    ]
    document = {
        "variables": {"x": {"min": 0, "max": 100, "size": size}},
        "constraints": [*chain, f"x[0] == {x[0]}", f"x[1] == {x[1]}"],
    }
    body = request_body(document, limits)
    with running_daemon(settings.daemon, *ROOM) as daemon:
        began = time.perf_counter()
        answer = daemon.request("POST", "/v1/solve", body, limits.seconds)
        seconds = time.perf_counter() - began
        resident = daemon.peak_resident_bytes()
    result = json.loads(answer)
    if not result["solution"] or result["solution"]["values"]["x"] != x:
        raise WrongAnswer(f"Proviso missed the one solution of the linear model; its status is {result['status']}")
    return seconds, resident / MEGABYTE


def run(settings: Settings) -> list[Finding]:
    costs = []
    for size in SIZES:
        runs = [_measure(settings, size, limits) for limits in settings.rounds()]
        costs.append((median(seconds for seconds, _ in runs), max(megabytes for _, megabytes in runs)))
    print_table(
        "Large linear models",
        "As many equations as variables, of three terms each. The whole request, and the daemon's peak resident size.",
        ["Variables", "Median seconds", "Megabytes"],
        [(f"{size:,}", f"{seconds:.2f}", f"{megabytes:.0f}") for size, (seconds, megabytes) in zip(SIZES, costs)],
    )
    seconds, megabytes = costs[0]
    slower, larger = costs[1][0] / seconds, costs[1][1] / megabytes
    return [
        Finding(
            f"A linear model of {SIZES[0]:,} variables",
            f"{seconds:.2f} s and {megabytes:.0f} MB",
            f"{TARGET_SECONDS} s and {TARGET_MEGABYTES} MB",
            seconds <= TARGET_SECONDS and megabytes <= TARGET_MEGABYTES,
        ),
        Finding(
            "Ten times that size",
            f"{slower:.1f}× the time, {larger:.1f}× the memory",
            f"about 10×: at most {MOST_GROWTH}×",
            max(slower, larger) <= MOST_GROWTH,
        ),
    ]
