"""The checker of plans passes a right schedule, and refuses each kind of wrong one."""

import unittest

from bench.checker import WrongAnswer
from bench.plans.ledger import Ledger
from bench.plans.rules import check_moved, check_schedule
from bench.problem import Json


def _at(start: int, end: int) -> Json:
    return {"start": start, "end": end, "mode": 0}


PROBLEM = {
    "resources": [
        {"id": "booth", "setup": {"white": {"black": 2}}},
        {"id": "mill", "unavailable": [[12, 15]]},
    ],
    "tasks": [
        {"id": "white", "duration": 5, "uses": {"booth": 1}, "family": "white"},
        {"id": "black", "duration": 3, "uses": {"booth": 1}, "family": "black", "due": 8, "weight": 2},
        {"id": "long", "duration": 4, "uses": {"mill": 1}, "pausable": True, "after": ["black"]},
        {"id": "short", "duration": 2, "uses": {"mill": 1}},
    ],
}
RIGHT = {"white": _at(0, 5), "black": _at(7, 10), "long": _at(10, 17), "short": _at(4, 6)}


class PlanChecker(unittest.TestCase):
    def setUp(self) -> None:
        self.ledger = Ledger(PROBLEM)
        self.ledger.schedule = RIGHT
        self.ledger.advance(3)

    def test_a_right_schedule_passes(self) -> None:
        check_schedule(self.ledger, RIGHT, [4, 17])

    def test_each_fault_is_named(self) -> None:
        faults: dict[str, Json] = {
            "the past moved": {"white": _at(1, 6)},
            "starts before now": {"short": _at(2, 4)},
            "wrong duration": {"long": _at(10, 14)},
            "works in the break": {"short": _at(11, 13)},
            "too early for black": {"long": _at(8, 12)},
            "mill is overloaded": {"short": _at(9, 11)},
            "booth is overloaded": {"black": _at(4, 7)},
            "lacks a setup": {"black": _at(6, 9)},
            "is not scheduled": {"short": None},
            "the objective is": {"short": _at(17, 19)},
        }
        for message, fault in faults.items():
            with self.subTest(message), self.assertRaisesRegex(WrongAnswer, message):
                check_schedule(self.ledger, RIGHT | fault, [4, 17])

    def test_a_pin_binds(self) -> None:
        self.ledger.change([{"pin": {"id": "short", "start": 5}}])
        with self.assertRaisesRegex(WrongAnswer, "left its pin"):
            check_schedule(self.ledger, RIGHT, [4, 17])

    def test_a_report_is_fact_although_it_breaks_a_rule(self) -> None:
        self.ledger.change([{"started": {"id": "black", "at": 2, "mode": 0}}])
        check_schedule(self.ledger, RIGHT | {"black": _at(2, 5)}, [0, 17])

    def test_moved_is_exact(self) -> None:
        later = RIGHT | {"short": _at(5, 7)}
        move: Json = {"id": "short", "from": 4, "to": 5, "shift": 1, "from_mode": 0, "to_mode": 0}
        check_moved(self.ledger, later, [move])
        wrong: list[tuple[Json, list[Json]]] = [(later, []), (later, [move | {"shift": -1}]), (RIGHT, [move])]
        for schedule, moved in wrong:
            with self.assertRaises(WrongAnswer):
                check_moved(self.ledger, schedule, moved)
