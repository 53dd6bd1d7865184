"""Checks a schedule against its problem by plain evaluation. It shares nothing with any solver."""

from collections import defaultdict

from bench.problem import BenchError, Json, Mode, Precedence, Problem, Resource, Task


class WrongAnswer(BenchError):
    """A solver gave a schedule that breaks a rule, or made a false claim."""


def _require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise WrongAnswer(otherwise)


def _check_task(name: str, task: Task, placed: Json | None) -> Mode:
    if placed is None:
        raise WrongAnswer(f"task {name} is not scheduled")
    _require(all(type(placed.get(key)) is int for key in ("start", "end", "mode")), f"task {name} is incomplete")
    index: int = placed["mode"]
    _require(0 <= index < len(task.modes), f"task {name} has no mode {index}")
    _require(placed["end"] - placed["start"] == task.modes[index].duration, f"task {name} has the wrong duration")
    _require(placed["start"] >= task.release, f"task {name} starts before its release")
    _require(task.deadline is None or placed["end"] <= task.deadline, f"task {name} ends after its deadline")
    return task.modes[index]


def _check_precedence(precedence: Precedence, schedule: Json) -> None:
    lag = schedule[precedence.after][precedence.after_point] - schedule[precedence.before][precedence.before_point]
    _require(lag >= precedence.min_lag, f"task {precedence.after} is too early for {precedence.before}")
    _require(
        precedence.max_lag is None or lag <= precedence.max_lag,
        f"task {precedence.after} is too late for {precedence.before}",
    )


def _check_resource(name: str, resource: Resource, uses: list[tuple[Json, int]]) -> None:
    if not resource.renewable:
        _require(sum(amount for _, amount in uses) <= resource.capacity, f"budget {name} is overdrawn")
        return
    changes: dict[int, int] = defaultdict(int)
    for placed, amount in uses:
        changes[placed["start"]] += amount
        changes[placed["end"]] -= amount
    load = 0
    for time in sorted(changes):
        load += changes[time]
        _require(load <= resource.capacity, f"resource {name} is overloaded at {time}")


def _check_breaks_and_setups(name: str, resource: Resource, holders: list[tuple[int, int, Task]]) -> None:
    for start, end, _ in holders:
        for first, last in resource.unavailable:
            _require(max(start, first) >= min(end, last), f"resource {name} is used in its break at {first}")
    ordered = sorted(holders, key=lambda holder: holder[0]) if resource.setups else []
    for (_, end, before), (start, _, after) in zip(ordered, ordered[1:]):
        _require(start - end >= resource.setup(before.family, after.family), f"resource {name} lacks a setup at {end}")


def checked_makespan(problem: Problem, schedule: Json) -> int:
    """The makespan of a solution's `tasks`. Raises WrongAnswer at the first rule that they break."""
    _require(schedule.keys() <= problem.tasks.keys(), "the schedule has a task that the problem lacks")
    uses: dict[str, list[tuple[Json, int]]] = defaultdict(list)
    holders: dict[str, list[tuple[int, int, Task]]] = defaultdict(list)
    for name, task in problem.tasks.items():
        for resource, amount in _check_task(name, task, schedule.get(name)).uses.items():
            uses[resource].append((schedule[name], amount))
            if amount and schedule[name]["start"] < schedule[name]["end"]:
                holders[resource].append((schedule[name]["start"], schedule[name]["end"], task))
    for precedence in problem.precedences:
        _check_precedence(precedence, schedule)
    for name, users in uses.items():
        _check_resource(name, problem.resources[name], users)
        _check_breaks_and_setups(name, problem.resources[name], holders[name])
    return max((int(placed["end"]) for placed in schedule.values()), default=0)


def checked_objective(problem: Problem, schedule: Json) -> int:
    """The same check, but it returns whichever measure the problem minimises."""
    makespan = checked_makespan(problem, schedule)
    if not problem.minimises_tardiness:
        return makespan
    return sum(
        task.weight * max(0, int(schedule[name]["end"]) - task.due)
        for name, task in problem.tasks.items()
        if task.due is not None
    )
