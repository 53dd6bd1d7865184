"""Checks a plan's schedules and results against the ledger. Each function raises WrongAnswer at the first fault."""

from collections import defaultdict
from typing import NamedTuple

from bench.checker import WrongAnswer
from bench.plans.ledger import Ledger, modes_of, tardiness
from bench.problem import Json


class Holder(NamedTuple):
    start: int
    end: int
    amount: int
    name: str
    has_begun: bool


def _require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise WrongAnswer(otherwise)


def _check_past(ledger: Ledger, schedule: Json) -> None:
    for name, placed in schedule.items():
        _require(name in ledger.tasks, f"task {name} is scheduled, but is not in the plan")
        fact = ledger.facts.get(name)
        if fact and placed != {"start": fact.start, "end": fact.end, "mode": fact.mode}:
            raise WrongAnswer(f"the past moved: task {name} is {placed}, and should be {fact}")


def _check_waiting(ledger: Ledger, name: str, schedule: Json) -> None:
    task, placed = ledger.tasks[name], schedule[name]
    start, end, number = placed["start"], placed["end"], placed["mode"]
    _require(0 <= number < len(modes_of(task)), f"task {name} has no mode {number}")
    _require(start >= ledger.now, f"task {name} has not begun, but starts before now")
    _require(start >= task.get("release", 0), f"task {name} starts before its release")
    _require(end == ledger.end_of(task, start, number), f"task {name} has the wrong duration")
    working_until = start + 1 if task.get("pausable") else end
    for first, _ in ledger.breaks(modes_of(task)[number], start)[:1]:
        _require(first >= working_until, f"task {name} works in the break at {first}")
    for before in task.get("after", []):
        ready = ledger.facts[before].end if before in ledger.facts else schedule[before]["end"]
        _require(start >= ready, f"task {name} is too early for {before}")
    for key, wanted in ledger.pins.get(name, {}).items():
        _require(wanted in (None, placed[key]), f"task {name} has left its pin")


def _check_load(name: str, capacity: int, holders: list[Holder]) -> None:
    """Tasks that have begun may overload it, but then no other may join them."""
    steps = [(holder.start, holder.amount, int(not holder.has_begun)) for holder in holders]
    steps += [(holder.end, -holder.amount, -int(not holder.has_begun)) for holder in holders]
    load = waiting = 0
    for time, amount, joins in sorted(steps):
        load += amount
        waiting += joins
        _require(amount < 0 or load <= capacity or not waiting, f"resource {name} is overloaded at {time}")


def _check_setups(ledger: Ledger, name: str, holders: list[Holder]) -> None:
    def fits(before: Holder, after: Holder) -> bool:
        first, second = (ledger.tasks[holder.name].get("family") for holder in (before, after))
        return bool(after.start - before.end >= ledger.resources[name]["setup"].get(first, {}).get(second, 0))

    begun = [holder for holder in holders if holder.has_begun]
    # Where reports made them overlap, the last to start and the last to end both count as the neighbour.
    last_start, last_end = max((h.start for h in begun), default=0), max((h.end for h in begun), default=0)
    neighbours = [holder for holder in begun if holder.start == last_start or holder.end == last_end]
    for holder in sorted(holder for holder in holders if not holder.has_begun):
        enough = not neighbours or any(fits(before, holder) for before in neighbours)
        _require(enough, f"resource {name} lacks a setup before {holder.name}")
        neighbours = [holder]


def check_schedule(ledger: Ledger, schedule: Json, objective: object) -> None:
    """The schedule may leave out tasks that have ended. The objective is the tardiness, and then the makespan."""
    _check_past(ledger, schedule)
    holders: dict[str, list[Holder]] = defaultdict(list)
    late, makespan = ledger.old_tardiness, ledger.old_makespan
    for name in ledger.recent:
        fact = ledger.facts.get(name)
        _require(bool(schedule.get(name) or (fact and fact.end <= ledger.now)), f"task {name} is not scheduled")
    for name in ledger.recent:
        task, fact = ledger.tasks[name], ledger.facts.get(name)
        if not fact:
            _check_waiting(ledger, name, schedule)
        placed = vars(fact) if fact else schedule[name]
        late += tardiness(task, placed["end"])
        makespan = max(makespan, placed["end"])
        for resource, amount in modes_of(task)[placed["mode"]]["uses"].items():
            if placed["start"] < placed["end"]:
                holders[resource].append(Holder(placed["start"], placed["end"], amount, name, fact is not None))
    for name, users in holders.items():
        _check_load(name, ledger.resources[name].get("capacity", 1), users)
        if "setup" in ledger.resources[name]:
            _check_setups(ledger, name, users)
    _require(objective == [late, makespan], f"the objective is {[late, makespan]}, not {objective}")


def check_moved(ledger: Ledger, schedule: Json, moved: list[Json]) -> None:
    """Against the ledger's last schedule. A task that a report moved may be listed or not."""
    listed = {move["id"]: move for move in moved}
    _require(len(listed) == len(moved), "a task is listed as moved twice")
    for name, new in schedule.items():
        old = ledger.schedule.get(name)
        if not old or (old["start"], old["mode"]) == (new["start"], new["mode"]):
            continue
        move = {"id": name, "from": old["start"], "to": new["start"], "shift": new["start"] - old["start"]}
        move |= {"from_mode": old["mode"], "to_mode": new["mode"]}
        given = listed.pop(name, move if name in ledger.facts else None)
        _require(given == move, f"`moved` should have {move}, and has {given}")
    _require(not listed, f"`moved` lists tasks that did not move: {list(listed.values())}")


def _without_empty_lists(entries: list[Json]) -> list[Json]:
    return [{key: value for key, value in entry.items() if value != []} for entry in entries]


def check_whole_plan(ledger: Ledger, plan: Json) -> None:
    """The plan as the daemon gives it after a solve that found a schedule, with all of its past."""
    for key, wanted in (("now", ledger.now), ("pins", ledger.pins), ("actuals", ledger.actuals)):
        _require(plan[key] == wanted, f"the plan's {key} is not what the changes made it")
    for key, entries in (("tasks", ledger.tasks), ("resources", ledger.resources)):
        same = _without_empty_lists(plan["problem"][key]) == _without_empty_lists(list(entries.values()))
        _require(same, f"the plan's {key} are not what the changes made them")
    schedule = plan["result"]["solution"]["tasks"]
    _require(schedule.keys() == ledger.tasks.keys(), "the whole schedule does not have just the plan's tasks")
    _require(schedule == plan["last_solution"]["tasks"], "the last solution is not the result's")
    _require(all(schedule[name] == ledger.schedule[name] for name in ledger.waiting()), "a final schedule changed")
    check_schedule(ledger, schedule, plan["result"]["objective"])
