"""A breakdown or a rush order in a plan of 1,000 tasks, beside a solve of the changed problem from nothing."""

import json
import time
from collections.abc import Callable
from dataclasses import dataclass
from statistics import geometric_mean, median

from bench.checker import WrongAnswer, checked_objective
from bench.daemon import Daemon, running_daemon
from bench.instances import random_shop
from bench.measure import Limits
from bench.problem import Json, read_problem
from bench.report import Finding, print_table
from bench.settings import Settings
from bench.solvers.proviso import request_body
from bench.workshops import SHAPES, workshop

TASKS = 1000
SECONDS = 5
BREAKDOWN = 120  # units of time: two or three tasks
PLAN = "/v1/plans/bench"
TARGET_MILLISECONDS = 200
TARGET_EXCESS = 1.0  # percent


@dataclass(frozen=True)
class Outcome:
    milliseconds: float  # to the first schedule
    ratio: float  # of the objective to that of the solve from nothing
    moved: int
    moved_from_nothing: int


def _shapes(seed: int) -> dict[str, Json]:
    return {
        "Job shop, 100 x 10": random_shop(100, 10, seed).document,
        "Job shop, 50 x 20": random_shop(50, 20, seed).document,
        **{f"Workshop, {name}": workshop(SHAPES[name], seed, TASKS) for name in ("flexible", "crew")},
    }


def _breakdown(document: Json, schedule: Json) -> list[Json]:
    """The first machine stops a tenth of the way in."""
    machine = document["resources"][0]
    start = max(placed["end"] for placed in schedule.values()) // 10
    spans = [*machine.get("unavailable", []), [start, start + BREAKDOWN]]
    return [{"update_resource": {"id": machine["id"], "unavailable": spans}}]


def _rush_order(document: Json, _: Json) -> list[Json]:
    """A copy of the first job. If jobs are due, it is due as soon as it can be done, and weighs twice the most."""
    tasks = [dict(task) for task in document["tasks"] if task["group"] == document["tasks"][0]["group"]]
    for task in tasks:
        task.update(id=f"rush {task['id']}", group="rush", release=0)
        task["after"] = [f"rush {before}" for before in task.get("after", [])]
    if "due" in tasks[-1]:
        tasks[-1].update(due=sum(task["modes"][0]["duration"] for task in tasks), weight=10)
    return [{"add_task": task} for task in tasks]


def _count_moved(before: Json, after: Json) -> int:
    return sum((old["start"], old["mode"]) != (after[id_]["start"], after[id_]["mode"]) for id_, old in before.items())


def _checked(document: Json, result: Json) -> Json:
    schedule: Json = result["solution"]["tasks"]
    if checked_objective(read_problem(document), schedule) != result["objective"]:
        raise WrongAnswer("wrong answer from Proviso: the objective is not that of the schedule")
    return schedule


def _first_schedule(daemon: Daemon, changes: list[Json]) -> tuple[float, Json]:
    began = time.perf_counter()
    revision = json.loads(daemon.request("POST", f"{PLAN}/changes", json.dumps({"changes": changes}).encode()))
    while True:
        plan = json.loads(daemon.request("GET", PLAN))
        if plan["result_revision"] == revision["revision"]:
            return 1000 * (time.perf_counter() - began), plan
        time.sleep(0.002)


def _measure(daemon: Daemon, document: Json, disturb: Callable[[Json, Json], list[Json]], limits: Limits) -> Outcome:
    wait = f"{PLAN}?wait={2 * limits.seconds + 1:g}"
    last = _checked(document, json.loads(daemon.request("PUT", wait, request_body(document, limits)))["result"])
    milliseconds, plan = _first_schedule(daemon, disturb(document, last))
    changed = {key: value for key, value in plan["problem"].items() if key != "options"}
    _checked(changed, plan["result"])
    result = json.loads(daemon.request("GET", wait))["result"]
    daemon.request("DELETE", PLAN)
    moved = _count_moved(last, _checked(changed, result))
    if moved != len(result["moved"]):
        raise WrongAnswer(f"wrong answer from Proviso: {moved} tasks moved, but it lists {len(result['moved'])}")
    fresh = json.loads(daemon.request("POST", "/v1/solve", request_body(changed, limits), limits.seconds))
    ratio = result["objective"] / fresh["objective"]
    return Outcome(milliseconds, ratio, moved, _count_moved(last, _checked(changed, fresh)))


def _excess(outcomes: list[Outcome]) -> float:
    return 100 * (geometric_mean(outcome.ratio for outcome in outcomes) - 1)


def _row(name: str, outcomes: list[Outcome]) -> list[str]:
    return [
        name,
        f"{max(outcome.milliseconds for outcome in outcomes):.0f}",
        f"{_excess(outcomes):+.1f}%",
        f"{median(outcome.moved for outcome in outcomes):.0f}",
        f"{median(outcome.moved_from_nothing for outcome in outcomes):.0f}",
    ]


def run(settings: Settings) -> list[Finding]:
    cases: dict[str, list[Outcome]] = {}
    with running_daemon(settings.daemon) as daemon:
        for limits in settings.rounds(SECONDS):
            for shape, document in _shapes(limits.seed).items():
                for kind, disturb in (("breakdown", _breakdown), ("rush order", _rush_order)):
                    cases.setdefault(f"{shape}: {kind}", []).append(_measure(daemon, document, disturb, limits))
    print_table(
        "Replanning",
        "The slowest first schedule, the mean objective and the median count of moved tasks, over the seeds.",
        ["Case", "First schedule, ms", "Above a solve from nothing", "Moved", "Moved by that solve"],
        [_row(name, outcomes) for name, outcomes in cases.items()],
    )
    everything = [outcome for outcomes in cases.values() for outcome in outcomes]
    slowest = max(outcome.milliseconds for outcome in everything)
    worst = max(_excess(outcomes) for outcomes in cases.values())
    share = sum(outcome.moved for outcome in everything) / sum(outcome.moved_from_nothing for outcome in everything)
    return [
        Finding("Replanning: first schedule", f"{slowest:.0f} ms", "200 ms", slowest <= TARGET_MILLISECONDS),
        Finding("Replanning: objective, the worst case", f"{worst:+.1f}%", "within 1%", worst <= TARGET_EXCESS),
        Finding("Replanning: moves beside a solve from nothing", f"{share:.0%}", "under half", share < 0.5),
    ]
