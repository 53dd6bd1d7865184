"""The scheduling part of a problem document, as the checker and the peers' models read it.

A key that they do not understand is refused, so that nothing is ever measured or passed on half a problem.
"""

from dataclasses import dataclass, field
from typing import Any

Json = dict[str, Any]

MAKESPAN = {"minimize": "makespan()"}
TARDINESS = {"minimize": "total_tardiness()"}


class BenchError(Exception):
    """The benchmark cannot go on, for the reason given."""


@dataclass(frozen=True)
class Resource:
    capacity: int
    renewable: bool
    unavailable: list[list[int]] = field(default_factory=list)
    setups: dict[str, dict[str, int]] = field(default_factory=dict)

    def setup(self, before: str | None, after: str | None) -> int:
        """Between neighbours of these families."""
        return 0 if before is None or after is None else self.setups.get(before, {}).get(after, 0)


@dataclass(frozen=True)
class Mode:
    duration: int
    uses: dict[str, int]


@dataclass(frozen=True)
class Task:
    modes: list[Mode]
    release: int
    deadline: int | None
    due: int | None = None
    weight: int = 1
    family: str | None = None


@dataclass(frozen=True)
class Precedence:
    """The time from one point ("start" or "end") of a task to one of another lies between the lags."""

    before: str
    after: str
    before_point: str = "end"
    after_point: str = "start"
    min_lag: int = 0
    max_lag: int | None = None


@dataclass(frozen=True)
class Problem:
    """Its objective is the least makespan, or the least weighted tardiness."""

    resources: dict[str, Resource]
    tasks: dict[str, Task]
    precedences: list[Precedence]
    minimises_tardiness: bool = False


def _known(value: Json, keys: str) -> None:
    unknown = value.keys() - keys.split()
    if unknown:
        raise BenchError(f"the benchmark's checker and models do not know {', '.join(sorted(unknown))}")


def _resource(value: Json) -> Resource:
    _known(value, "id capacity renewable unavailable setup")
    return Resource(
        value.get("capacity", 1), value.get("renewable", True), value.get("unavailable", []), value.get("setup", {})
    )


def _task(value: Json) -> Task:
    _known(value, "id duration uses modes after release deadline group due weight family")
    for mode in value.get("modes", []):
        _known(mode, "duration uses")
    modes = [Mode(mode["duration"], mode.get("uses", {})) for mode in value.get("modes", [value])]
    release = max(0, value.get("release", 0))
    return Task(modes, release, value.get("deadline"), value.get("due"), value.get("weight", 1), value.get("family"))


def _precedence(value: Json) -> Precedence:
    _known(value, "before after type min_lag max_lag")
    first, second = value.get("type", "end_to_start").split("_to_")
    return Precedence(value["before"], value["after"], first, second, value.get("min_lag", 0), value.get("max_lag"))


def read_problem(document: Json) -> Problem:
    _known(document, "name description resources tasks precedences objective options")
    objective = document.get("objective", MAKESPAN)
    if objective not in (MAKESPAN, TARDINESS):
        raise BenchError(f"the benchmark's checker and models do not know the objective {objective}")
    tasks = document["tasks"]
    precedences = [Precedence(before, task["id"]) for task in tasks for before in task.get("after", [])]
    return Problem(
        {resource["id"]: _resource(resource) for resource in document.get("resources", [])},
        {task["id"]: _task(task) for task in tasks},
        precedences + [_precedence(precedence) for precedence in document.get("precedences", [])],
        objective == TARDINESS,
    )
