"""The time to name two clashing deadlines among 1,000 tasks that all have one."""

import json
import time

from bench.checker import WrongAnswer
from bench.daemon import Daemon, running_daemon
from bench.instances import random_shop
from bench.measure import Limits
from bench.problem import Json
from bench.report import Finding, print_table
from bench.settings import Settings
from bench.solvers.proviso import request_body
from bench.workshops import SHAPES, workshop

TASKS = 1000
TARGET_SECONDS = 1
LOOSE_DEADLINE = 100_000


def _shapes(seed: int) -> dict[str, Json]:
    return {
        "Job shop, 100 x 10": random_shop(100, 10, seed).document,
        "Job shop, 50 x 20": random_shop(50, 20, seed).document,
        "One machine": random_shop(TASKS, 1, seed).document,
        **{f"Workshop, {name}": workshop(shape, seed, TASKS) for name, shape in SHAPES.items()},
    }


def _with_clash(document: Json) -> tuple[Json, set[str]]:
    """Two tasks that each need the first machine for 10 of the same 15 units of time, and the conflict's pointers."""
    tasks: list[Json] = [{**task, "deadline": LOOSE_DEADLINE} for task in document["tasks"]]
    places = (TASKS // 3, 2 * TASKS // 3)
    for place in places:
        uses = {document["resources"][0]["id"]: 1}
        tasks.insert(place, {"id": f"rush{place}", "duration": 10, "uses": uses, "release": 100, "deadline": 115})
    return {**document, "tasks": tasks}, {"/resources/0", *(f"/tasks/{place}/deadline" for place in places)}


def _seconds(daemon: Daemon, name: str, document: Json, limits: Limits) -> float:
    problem, expected = _with_clash(document)
    body = request_body(problem, limits)
    began = time.perf_counter()
    result = json.loads(daemon.request("POST", "/v1/solve", body, limits.seconds))
    seconds = time.perf_counter() - began
    named = {member["pointer"] for member in result["conflict"] or []}
    if not result.get("conflict_minimal"):
        return float("inf")
    if named != expected:
        raise WrongAnswer(f"wrong answer from Proviso on {name}: the conflict is {sorted(named)}")
    return seconds


def run(settings: Settings) -> list[Finding]:
    slowest: dict[str, float] = {}
    with running_daemon(settings.daemon) as daemon:
        for limits in settings.rounds():
            for name, document in _shapes(limits.seed).items():
                slowest[name] = max(slowest.get(name, 0), _seconds(daemon, name, document, limits))
    print_table(
        "Conflicts",
        "The whole request, until the conflict is proved minimal; the slowest of any seed.",
        ["Problem", "Seconds"],
        [(name, f"{seconds:.2f}") for name, seconds in slowest.items()],
    )
    worst = max(slowest.values())
    title = "Two clashing deadlines among 1,000 tasks"
    return [Finding(title, f"{worst:.2f} s", f"{TARGET_SECONDS} s", worst <= TARGET_SECONDS)]
