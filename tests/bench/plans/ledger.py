"""What a plan must hold after each batch of changes, worked out from the manual alone."""

import copy
from dataclasses import dataclass

from bench.problem import Json

# Minutes after its end in which a task may still bear on one that waits. No setup is nearly so long.
MEMORY = 1440


@dataclass
class Fact:
    """A task that has begun."""

    start: int
    mode: int
    end: int = 0
    is_final: bool = False  # its end was reported, or has passed


def modes_of(task: Json) -> list[Json]:
    modes: list[Json] = task.get("modes", [task])
    return modes


def tardiness(task: Json, end: int) -> int:
    return int(task.get("weight", 1) * max(0, end - task["due"])) if "due" in task else 0


class Ledger:
    def __init__(self, problem: Json) -> None:
        self.now = 0
        self.resources: dict[str, Json] = {entry["id"]: copy.deepcopy(entry) for entry in problem["resources"]}
        self.tasks: dict[str, Json] = {entry["id"]: copy.deepcopy(entry) for entry in problem["tasks"]}
        self.facts: dict[str, Fact] = {}
        self.pins: dict[str, Json] = {}
        self.actuals: dict[str, Json] = {}
        self.schedule: Json = {}  # the last good one, for the recent tasks at least
        # Checking a schedule costs only as much as these, and the others count through two totals.
        self.recent = dict.fromkeys(self.tasks)
        self.old_tardiness = 0
        self.old_makespan = 0

    def waiting(self) -> list[str]:
        return [name for name in self.recent if name not in self.facts]

    def breaks(self, mode: Json, after: int) -> list[list[int]]:
        """Of the resources that the mode uses, in order."""
        lists = (self.resources[name].get("unavailable", []) for name in mode["uses"])
        return sorted(span for spans in lists for span in spans if span[1] > after)

    def end_of(self, task: Json, start: int, mode_number: int) -> int:
        mode = modes_of(task)[mode_number]
        time, left = start, int(mode["duration"])
        for first, last in self.breaks(mode, start) if task.get("pausable") else []:
            if time + left <= first:
                break
            left -= max(0, first - time)
            time = max(time, last)
        return time + left

    def change(self, changes: list[Json]) -> None:
        old_changed = False
        for change in changes:
            ((kind, value),) = copy.deepcopy(change).items()
            name = value if isinstance(value, str) else value["id"]
            old_changed |= name in self.tasks and name not in self.recent
            getattr(self, f"_{kind}")(value)
        self._settle()
        if old_changed:
            old = [(task, self.facts[name].end) for name, task in self.tasks.items() if name not in self.recent]
            self.old_tardiness = sum(tardiness(task, end) for task, end in old)
            self.old_makespan = max((end for _, end in old), default=0)

    def advance(self, now: int) -> None:
        self.now = now
        for name in self.waiting():
            placed = self.schedule.get(name)
            if placed and placed["start"] < now:
                self.facts[name] = Fact(placed["start"], placed["mode"])
                self.pins.pop(name, None)
        self._settle()

    def _settle(self) -> None:
        for name in [name for name in self.recent if name in self.facts]:
            fact = self.facts[name]
            if not fact.is_final:
                fact.end = self.end_of(self.tasks[name], fact.start, fact.mode)
                fact.is_final = fact.end <= self.now
            if fact.end < self.now - MEMORY:
                del self.recent[name]
                self.old_tardiness += tardiness(self.tasks[name], fact.end)
                self.old_makespan = max(self.old_makespan, fact.end)

    def _add_task(self, task: Json) -> None:
        self.tasks[task["id"]] = task
        self.recent[task["id"]] = None

    def _update_task(self, patch: Json) -> None:
        name = patch["id"]
        self.tasks[name].update(patch)
        if name in self.facts and "release" in patch:  # it was only presumed to have begun
            del self.facts[name]
        elif name in self.facts and "duration" in patch:
            self.facts[name].is_final = False

    def _remove_task(self, name: str) -> None:
        tables: list[Json] = [self.tasks, self.facts, self.pins, self.actuals, self.recent]
        for table in tables:
            table.pop(name, None)
        for task in self.tasks.values():
            if name in task.get("after", ()):
                task["after"].remove(name)

    def _update_resource(self, patch: Json) -> None:
        self.resources[patch["id"]].update(patch)

    def _pin(self, pin: Json) -> None:
        placed = pin if "start" in pin or "mode" in pin else self.schedule[pin["id"]]
        self.pins[pin["id"]] = {"start": placed.get("start"), "mode": placed.get("mode")}

    def _unpin(self, name: str) -> None:
        del self.pins[name]

    def _note(self, kind: str, report: Json) -> None:
        self.actuals.setdefault(report["id"], {"started": None, "finished": None})[kind] = report["at"]

    def _started(self, report: Json) -> None:
        self._note("started", report)
        self.facts[report["id"]] = Fact(report["at"], report["mode"])
        self.pins.pop(report["id"], None)

    def _finished(self, report: Json) -> None:
        self._note("finished", report)
        fact = self.facts[report["id"]]
        fact.end, fact.is_final = report["at"], True
