"""The checker and the referee pass what is right, and catch each kind of wrong answer."""

import unittest
from dataclasses import dataclass

from bench.checker import WrongAnswer, checked_makespan, checked_objective
from bench.instances import Instance
from bench.measure import Limits, Referee, Run
from bench.problem import TARDINESS, BenchError, Json, read_problem

DOCUMENT: Json = {
    "resources": [{"id": "saw"}, {"id": "crew", "capacity": 3}, {"id": "cash", "capacity": 5, "renewable": False}],
    "tasks": [
        {"id": "a", "duration": 3, "uses": {"saw": 1, "crew": 2}},
        {"id": "b", "duration": 2, "uses": {"saw": 1}, "release": 1, "deadline": 9},
        {
            "id": "c",
            "after": ["a"],
            "modes": [{"duration": 4, "uses": {"crew": 2}}, {"duration": 1, "uses": {"cash": 4}}],
        },
        {"id": "d", "duration": 2, "uses": {"crew": 2}},
        {"id": "mark", "duration": 0, "uses": {"saw": 1, "cash": 2}},
    ],
    "precedences": [{"before": "c", "after": "d", "type": "start_to_end", "min_lag": 1, "max_lag": 7}],
}


def placed(start: int, end: int, mode: int = 0) -> Json:
    return {"start": start, "end": end, "mode": mode}


RIGHT = {"a": placed(0, 3), "b": placed(3, 5), "c": placed(3, 7), "d": placed(7, 9), "mark": placed(1, 1)}


class Checker(unittest.TestCase):
    def test_a_right_schedule(self) -> None:
        self.assertEqual(checked_makespan(read_problem(DOCUMENT), RIGHT), 9)

    def test_each_broken_rule(self) -> None:
        cases: list[tuple[Json, str]] = [
            ({"a": None}, "not scheduled"),
            ({"e": placed(0, 0)}, "problem lacks"),
            ({"a": {"start": 0.5, "end": 3.5, "mode": 0}}, "incomplete"),
            ({"c": placed(3, 4, -1)}, "no mode"),
            ({"a": placed(0, 2)}, "wrong duration"),
            ({"a": placed(-1, 2)}, "release"),
            ({"b": placed(0, 2)}, "release"),
            ({"b": placed(8, 10)}, "deadline"),
            ({"c": placed(2, 6)}, "c is too early for a"),
            ({"d": placed(1, 3)}, "d is too early for c"),
            ({"d": placed(9, 11)}, "too late"),
            ({"b": placed(2, 4)}, "saw is overloaded at 2"),
            ({"d": placed(6, 8)}, "crew is overloaded at 6"),
            ({"c": placed(3, 4, 1)}, "overdrawn"),
        ]
        for change, complaint in cases:
            with self.assertRaisesRegex(WrongAnswer, complaint):
                checked_makespan(read_problem(DOCUMENT), {**RIGHT, **change})

    def test_breaks_setups_and_tardiness(self) -> None:
        tasks = [
            {"id": name, "family": name, "duration": 2, "uses": {"saw": 1}, "due": 3, "weight": 5} for name in "ab"
        ]
        saw = {"id": "saw", "unavailable": [[6, 8]], "setup": {"a": {"b": 2}}}
        problem = read_problem({"resources": [saw], "tasks": tasks, "objective": TARDINESS})
        self.assertEqual(checked_objective(problem, {"a": placed(0, 2), "b": placed(4, 6)}), 15)
        self.assertEqual(checked_objective(problem, {"a": placed(2, 4), "b": placed(0, 2)}), 5)
        for start, complaint in [(3, "lacks a setup"), (5, "in its break")]:
            with self.assertRaisesRegex(WrongAnswer, complaint):
                checked_objective(problem, {"a": placed(0, 2), "b": placed(start, start + 2)})

    def test_an_unknown_key_is_refused(self) -> None:
        with self.assertRaisesRegex(BenchError, "pausable"):
            read_problem({"tasks": [{"id": "a", "duration": 1, "pausable": True}]})


@dataclass(frozen=True)
class Entrant:
    name = "entrant"
    shows_schedules = True

    def solve(self, instance: Instance, limits: Limits) -> Run:
        raise NotImplementedError


def ending_at(end: int, status: str, bound: int | None = None) -> Run:
    return Run(status, 1, end, bound, {"j0.0": placed(end - 5, end)})


class Refereeing(unittest.TestCase):
    def judge(self, *runs: Run, lower: int | None = None, upper: int | None = None) -> list[Run]:
        referee = Referee(Instance("one", "jobshop", "1 1\n0 5\n", lower, upper))
        return [referee.check(Entrant(), run) for run in runs]

    def test_answers_that_agree(self) -> None:
        runs = [ending_at(7, "feasible", 4), Run("unknown", 1), ending_at(5, "optimal", 5)]
        self.assertEqual(self.judge(*runs, lower=5, upper=5), runs)

    def test_false_claims(self) -> None:
        for runs, lower, upper in [
            ([ending_at(6, "optimal")], None, 5),
            ([ending_at(7, "feasible", 6)], None, 5),
            ([ending_at(5, "feasible")], 6, None),
            ([Run("infeasible", 1)], None, 5),
            ([Run("infeasible", 1), ending_at(9, "feasible")], None, None),
            ([ending_at(6, "optimal"), ending_at(5, "feasible")], None, None),
            ([Run("optimal", 1)], None, None),
            ([Run("optimal", 1, 5)], None, None),
            ([Run("feasible", 1, 5, None, {"j0.0": placed(1, 6)})], None, None),
        ]:
            with self.assertRaises(WrongAnswer, msg=runs):
                self.judge(*runs, lower=lower, upper=upper)
