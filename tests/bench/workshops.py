"""Generated workshops of 500 tasks: alternative machines, setups, breaks, and the weighted tardiness to minimise."""

import random
from dataclasses import dataclass

from bench.problem import Json

TASKS = 500
SHIFT = 480
MEAN_DURATION = 40


@dataclass(frozen=True)
class Shape:
    steps: int  # of each job
    centres: int  # groups of like machines
    machines: int  # in each centre
    families: int
    longest_setup: int
    tightness: float  # due dates spread over this part of the time that the work takes
    flow: bool = False  # every job visits the centres in one order
    crew: int = 0  # if there is one, a third of the tasks need one of its members


SHAPES = {
    "flexible": Shape(5, 5, 4, 6, 30, 1.0),
    "line": Shape(4, 4, 3, 8, 40, 1.1, flow=True),
    "parallel": Shape(1, 1, 10, 12, 60, 1.0),
    "routes": Shape(10, 10, 2, 4, 20, 1.0),
    "crew": Shape(5, 5, 3, 5, 30, 1.1, crew=5),
}


def workshop(shape: Shape, seed: int, size: int = TASKS) -> Json:
    draw = random.Random(seed).random  # the one method whose sequence Python promises to keep

    def between(low: int, high: int) -> int:
        return low + int((high - low + 1) * draw())

    def shuffled(count: int) -> list[int]:
        return sorted(range(count), key=lambda _: draw())

    span = size * MEAN_DURATION // (shape.centres * shape.machines)
    families = [f"f{number}" for number in range(shape.families)]

    def machine(name: str) -> Json:
        shortest_setup = shape.longest_setup // 2  # so a detour through a third family never saves time
        first, length = between(SHIFT // 2, SHIFT), between(30, 60)
        return {
            "id": name,
            "unavailable": [[start, start + length] for start in range(first, 3 * span, SHIFT)],
            "setup": {
                a: {b: between(shortest_setup, 2 * shortest_setup) for b in families if b != a} for a in families
            },
        }

    def modes(centre: int) -> list[Json]:
        usual = between(10, 2 * MEAN_DURATION - 10)
        crew = {"crew": 1} if shape.crew and draw() < 1 / 3 else {}
        return [
            {"duration": usual * between(80, 130) // 100, "uses": {f"m{centre}.{number}": 1, **crew}}
            for number in sorted(shuffled(shape.machines)[: between(2, 3)])
        ]

    def job(name: str) -> list[Json]:
        route = list(range(shape.centres)) if shape.flow else shuffled(shape.centres)
        family = families[between(0, shape.families - 1)]
        tasks: list[Json] = [
            {"id": f"{name}.{step}", "group": name, "family": family, "modes": modes(route[step])}
            for step in range(shape.steps)
        ]
        for before, after in zip(tasks, tasks[1:]):
            after["after"] = [before["id"]]
        slack = between(0, int(shape.tightness * span))
        tasks[0]["release"] = between(0, slack // 2)
        tasks[-1].update(due=slack + shape.steps * MEAN_DURATION, weight=between(1, 5))
        return tasks

    resources = [machine(f"m{centre}.{number}") for centre in range(shape.centres) for number in range(shape.machines)]
    return {
        "resources": resources + ([{"id": "crew", "capacity": shape.crew}] if shape.crew else []),
        "tasks": [task for number in range(size // shape.steps) for task in job(f"j{number}")],
        "objective": {"minimize": "total_tardiness()"},
    }
