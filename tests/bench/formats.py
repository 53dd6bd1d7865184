"""Reads the field's text formats into problem documents, independently of Proviso's own readers.

The files are published instances, so these readers trust them.
"""

import re
from collections.abc import Callable, Iterator
from itertools import islice

from bench.problem import Json

Operation = list[tuple[int, int]]  # its alternatives: a machine and a duration


def _rows(text: str) -> list[list[int]]:
    """The whole numbers of each line that has any, comments aside."""
    rows = ([int(word) for word in re.findall(r"-?\d+", line.split("#")[0])] for line in text.splitlines())
    return [row for row in rows if row]


def _take(numbers: Iterator[int], count: int) -> list[int]:
    return list(islice(numbers, count))


def _task(name: str, modes: list[Json]) -> Json:
    return {"id": name, **(modes[0] if len(modes) == 1 else {"modes": modes})}


def _shop(jobs: list[list[Operation]]) -> Json:
    tasks = []
    for job, operations in enumerate(jobs):
        for step, operation in enumerate(operations):
            modes: list[Json] = [{"duration": time, "uses": {f"m{machine}": 1}} for machine, time in operation]
            after: Json = {"after": [f"j{job}.{step - 1}"]} if step else {}
            tasks.append({**_task(f"j{job}.{step}", modes), "group": f"j{job}", **after})
    machines = sorted({machine for operations in jobs for operation in operations for machine, _ in operation})
    return {"resources": [{"id": f"m{machine}"} for machine in machines], "tasks": tasks}


def _mode(row: list[int]) -> Json:
    """From a duration and a demand for each resource."""
    return {"duration": row[0], "uses": {f"r{index}": amount for index, amount in enumerate(row[1:]) if amount}}


def _project(capacities: list[int], renewable: int, modes: list[list[Json]], successors: list[list[int]]) -> Json:
    """Activities count from 1, and the first `renewable` resources are renewable."""
    tasks = [_task(f"a{number}", choices) for number, choices in enumerate(modes, 1)]
    for number, following in enumerate(successors, 1):
        for successor in following:
            tasks[successor - 1].setdefault("after", []).append(f"a{number}")
    resources = [
        {"id": f"r{index}", "capacity": capacity, **({} if index < renewable else {"renewable": False})}
        for index, capacity in enumerate(capacities)
    ]
    return {"resources": resources, "tasks": tasks}


def read_jobshop(text: str) -> Json:
    header, *rows = _rows(text)
    # A job of the largest shops has any length, and ends with "-1 -1".
    return _shop([[[pair] for pair in zip(row[::2], row[1::2]) if pair[0] >= 0] for row in rows[: header[0]]])


def read_fjs(text: str) -> Json:
    header, *rows = _rows(text)
    numbers = (number for row in rows for number in row)

    def operation() -> Operation:
        return [(next(numbers), next(numbers)) for _ in range(next(numbers))]

    return _shop([[operation() for _ in range(next(numbers))] for _ in range(header[0])])


def read_psplib(text: str) -> Json:
    def section(title: str) -> list[list[int]]:
        lines = text.split(title)[1].split("*")[0].splitlines()
        return _rows("\n".join(line for line in lines if not re.search("[A-Za-z]", line)))

    network = section("PRECEDENCE RELATIONS:")
    (capacities,) = section("RESOURCEAVAILABILITIES:")
    requests = iter(section("REQUESTS/DURATIONS:"))
    modes = [[_mode(next(requests)[-1 - len(capacities) :]) for _ in range(row[1])] for row in network]
    renewable = int(re.findall(r"- renewable\s*:\s*(\d+)", text)[0])
    return _project(capacities, renewable, modes, [row[3:] for row in network])


def read_patterson(text: str) -> Json:
    numbers = (number for row in _rows(text) for number in row)
    activities, resources = _take(numbers, 2)
    capacities = _take(numbers, resources)
    modes, successors = [], []
    for _ in range(activities):
        modes.append([_mode(_take(numbers, 1 + resources))])
        successors.append(_take(numbers, next(numbers)))
    return _project(capacities, resources, modes, successors)


def read_progen(text: str) -> Json:
    """Single-mode ProGen/max, whose activities count from 0 and include a source and a sink."""
    header, *rows = _rows(text)
    activities = header[0] + 2
    modes = [[_mode(row[2:])] for row in rows[activities : 2 * activities]]
    precedences = [
        {"before": f"a{row[0] + 1}", "after": f"a{successor + 1}", "type": "start_to_start", "min_lag": lag}
        for row in rows[:activities]
        for successor, lag in zip(row[3 : 3 + row[2]], row[3 + row[2] :], strict=True)
    ]
    return {**_project(rows[2 * activities], header[1], modes, []), "precedences": precedences}


READERS: dict[str, Callable[[str], Json]] = {
    "jobshop": read_jobshop,
    "fjs": read_fjs,
    "psplib": read_psplib,
    "patterson": read_patterson,
    "progen": read_progen,
}
