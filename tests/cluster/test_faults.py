"""A short run of the fault trial, and that its judges can fail. `tests/bench/run faults` is the long one."""

import copy
import unittest
from collections.abc import Callable
from contextlib import ExitStack

from bench.checker import WrongAnswer
from bench.cluster import known
from bench.cluster.node import Cluster
from bench.cluster.trial import FAULTS, Trial, solved_alone
from bench.cluster.visitor import check_replay
from bench.cluster.workloads import Menu
from bench.instances import random_shop
from bench.problem import Json
from cluster.support import DAEMON, OwnCluster, postgres


class Faults(unittest.TestCase):
    def test_seeded_faults_of_each_kind_under_load(self) -> None:
        with ExitStack() as relays, Cluster(DAEMON, postgres()) as cluster:
            trial = Trial(cluster, size=2, lease=0.5, seed=1, cleanup=relays)
            shop = solved_alone(trial.nodes[0], random_shop(6, 6, 1))
            menu = Menu(
                ordinary=[shop, known.queens(7)],
                proofs=[known.shortest_ruler(7), known.tight_ruler(7, exists=False)],
                enumerations=[known.queens(9), known.costas_arrays(8)],
                shops=[shop],
                nodes=2,
                rest=0.5,
            )
            outcome = trial.run(menu, count=3 * len(FAULTS))
        self.assertEqual(outcome.faults, dict.fromkeys(FAULTS, 3))
        self.assertEqual(len({record.kind for record in outcome.records}), 6)


class Judges(OwnCluster):
    def test_each_kind_of_wrong_answer_is_caught(self) -> None:
        node, queens, ruler = self.cluster.start(), known.queens(6), known.shortest_ruler(6)

        def solutions(events: list[Json]) -> list[Json]:
            return [event for event in events if event["type"] == "solution"]

        def end_early(events: list[Json]) -> None:
            *_, worse, best = solutions(events)
            events[-1]["result"].update(objective=worse["objective"], solution=worse["solution"])
            best["type"] = "progress"

        cases: list[tuple[known.Known, str, Callable[[list[Json]], object]]] = [
            (queens, "has the number", lambda events: events.pop(1)),
            (queens, "without done", lambda events: events.pop()),
            (queens, "repeats", lambda events: solutions(events)[0].update(solution=solutions(events)[1]["solution"])),
            (queens, "3 solutions came", lambda events: solutions(events)[0].update(type="progress")),
            (queens, "wrong answer", lambda events: solutions(events)[0]["solution"]["values"].update(x0=1)),
            (ruler, "is no bound", lambda events: solutions(events)[0].update(bound=18)),
            (ruler, "ends optimal at", end_early),
        ]
        for problem, complaint, spoil in cases:
            job = node.submit(problem.document)
            events = node.replay(job)
            problem.judge(events)
            spoilt = copy.deepcopy(events)
            spoil(spoilt)
            self.assertRaisesRegex(WrongAnswer, complaint, problem.judge, spoilt)
            self.assertRaisesRegex(WrongAnswer, "delivered", check_replay, node, job, spoilt)
            self.assertRaises(WrongAnswer, problem.judge, events, is_stopped=True)
