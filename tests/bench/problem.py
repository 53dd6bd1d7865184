"""The scheduling part of a problem document, as the checker and the peers' models read it.

A key that they do not understand is refused, so that nothing is ever measured or passed on half a problem.
"""

from dataclasses import dataclass
from typing import Any

Json = dict[str, Any]


class BenchError(Exception):
    """The benchmark cannot go on, for the reason given."""


@dataclass(frozen=True)
class Resource:
    capacity: int
    renewable: bool


@dataclass(frozen=True)
class Mode:
    duration: int
    uses: dict[str, int]


@dataclass(frozen=True)
class Task:
    modes: list[Mode]
    release: int
    deadline: int | None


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
    """Its objective is the least makespan."""

    resources: dict[str, Resource]
    tasks: dict[str, Task]
    precedences: list[Precedence]


def _known(value: Json, keys: str) -> None:
    unknown = value.keys() - keys.split()
    if unknown:
        raise BenchError(f"the benchmark's checker and models do not know {', '.join(sorted(unknown))}")


def _resource(value: Json) -> Resource:
    _known(value, "id capacity renewable")
    return Resource(value.get("capacity", 1), value.get("renewable", True))


def _task(value: Json) -> Task:
    _known(value, "id duration uses modes after release deadline group")
    for mode in value.get("modes", []):
        _known(mode, "duration uses")
    modes = [Mode(mode["duration"], mode.get("uses", {})) for mode in value.get("modes", [value])]
    return Task(modes, max(0, value.get("release", 0)), value.get("deadline"))


def _precedence(value: Json) -> Precedence:
    _known(value, "before after type min_lag max_lag")
    first, second = value.get("type", "end_to_start").split("_to_")
    return Precedence(value["before"], value["after"], first, second, value.get("min_lag", 0), value.get("max_lag"))


def read_problem(document: Json) -> Problem:
    _known(document, "name description resources tasks precedences options")
    tasks = document["tasks"]
    precedences = [Precedence(before, task["id"]) for task in tasks for before in task.get("after", [])]
    return Problem(
        {resource["id"]: _resource(resource) for resource in document.get("resources", [])},
        {task["id"]: _task(task) for task in tasks},
        precedences + [_precedence(precedence) for precedence in document.get("precedences", [])],
    )
