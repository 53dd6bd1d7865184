"""The CP-SAT model has the optimum that enumeration with the checker finds, on small problems that mix everything."""

import random
import unittest
from importlib.util import find_spec
from itertools import product

from bench.checker import WrongAnswer, checked_objective
from bench.measure import Limits
from bench.problem import TARDINESS, Json, Problem, read_problem

NAMES = ["a", "b", "c"]
LATEST_START = 9  # a release of 1, and two tasks of 2 that each have a lag of 2


def small_document(seed: int) -> Json:
    draw = random.Random(seed)

    def mode() -> Json:
        uses = {"saw": draw.randint(0, 1), "crew": draw.randint(0, 2), "cash": draw.randint(0, 2)}
        return {"duration": draw.randint(0, 2), "uses": uses}

    def task(name: str) -> Json:
        modes = [mode() for _ in range(draw.randint(1, 2))]
        return {"id": name, "modes": modes, "release": draw.randint(0, 1), "deadline": draw.choice([3, None, None])}

    def precedence() -> Json:
        before, after = draw.sample(NAMES, 2)
        kind = f"{draw.choice(['start', 'end'])}_to_{draw.choice(['start', 'end'])}"
        lags = {"min_lag": draw.randint(-2, 2), "max_lag": draw.choice([2, None])}
        return {"before": before, "after": after, "type": kind, **lags}

    resources = [{"id": "saw"}, {"id": "crew", "capacity": 2}, {"id": "cash", "capacity": 4, "renewable": False}]
    return {
        "resources": resources,
        "tasks": [task(name) for name in NAMES],
        "precedences": [precedence(), precedence()],
    }


def small_workshop(seed: int) -> Json:
    draw = random.Random(seed)

    def task(name: str) -> Json:
        modes = [{"duration": draw.randint(1, 2), "uses": {draw.choice(["saw", "saw", "crew"]): 1}} for _ in range(2)]
        terms = {"due": draw.randint(0, 4), "weight": draw.randint(1, 3), "family": draw.choice(NAMES)}
        return {"id": name, "modes": modes[: draw.randint(1, 2)], "deadline": LATEST_START, **terms}

    setup = {before: {after: draw.choice([0, 1, 1, 2]) for after in NAMES} for before in NAMES}
    resources = [
        {"id": "saw", "setup": setup, "unavailable": [[draw.randint(1, 2), 3]]},
        {"id": "crew", "capacity": 2, "unavailable": [[1, draw.randint(2, 4)]]},
    ]
    return {"resources": resources, "tasks": [task(name) for name in NAMES], "objective": TARDINESS}


def optimum(problem: Problem) -> int | None:
    places = [
        [
            {"start": start, "end": start + mode.duration, "mode": index}
            for index, mode in enumerate(task.modes)
            for start in range(LATEST_START + 1)
        ]
        for task in problem.tasks.values()
    ]
    values = []
    for choice in product(*places):
        try:
            values.append(checked_objective(problem, dict(zip(NAMES, choice))))
        except WrongAnswer:
            pass
    return min(values, default=None)


@unittest.skipUnless(find_spec("ortools"), "the CP-SAT model's test, which needs the benchmark's ortools")
class CpSatModel(unittest.TestCase):
    def test_against_enumeration(self) -> None:
        from bench.solvers.cpsat import SETTINGS

        for seed in range(260):
            document = small_document(seed) if seed < 200 else small_workshop(seed)
            problem = read_problem(document)
            run = SETTINGS[seed % 2].solve_document(document, Limits(60))
            self.assertTrue(run.proved)
            self.assertEqual(run.makespan, optimum(problem), seed)
            if run.schedule:
                self.assertEqual(checked_objective(problem, run.schedule), run.makespan)
