"""What the tests share: one PostgreSQL for the process, and a new database for each test or class."""

import atexit
import functools
import os
import unittest
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path

from bench.cluster.node import WAIT, Cluster, Node
from bench.cluster.postgres import Postgres, running_postgres
from bench.cluster.waiting import wait_for
from bench.problem import Json

DAEMON = Path(os.environ.get("PROVISO_BUILD", "build")).resolve() / "bin" / "provisod"
SHORT_LEASE, ENDLESS_LEASE = "--lease=0.5", "--lease=3600"  # with the second, nothing moves because a lease ran out

PAIRS: Json = {
    "variables": {"x": {"min": 1, "max": 9}, "y": {"min": 1, "max": 9}},
    "constraints": ["x + y == 10", "x < y"],
}
SAW: Json = {"resources": [{"id": "saw"}], "tasks": [{"id": "first", "duration": 10, "uses": {"saw": 1}}]}


def add_task(name: str, duration: int = 1, resource: str = "saw") -> Json:
    return {"changes": [{"add_task": {"id": name, "duration": duration, "uses": {resource: 1}}}]}


@functools.cache
def postgres() -> Postgres:
    cleanup = ExitStack()
    atexit.register(cleanup.close)
    return cleanup.enter_context(running_postgres(syncs=False))


def read_until(stream: Iterator[Json], kind: str, also: Callable[[Json], object] = lambda _: True) -> list[Json]:
    events = []
    for event in stream:
        events.append(event)
        if event["type"] == kind and also(event):
            return events
    raise AssertionError(f"the stream ended with no {kind}, after {events[-3:]}")


def events_until(node: Node, path: str, kind: str, after: int = 0) -> list[Json]:
    with node.stream(path, after) as stream:
        return read_until(stream, kind)


def ended(node: Node, path: str) -> Json:
    return node.get(f"{path}?{WAIT}")


def await_waiting(node: Node, job: str, solutions: int) -> None:
    def is_waiting() -> bool:
        found = node.get(job)
        return bool(found["state"] == "waiting" and found["result"]["solution_count"] == solutions)

    wait_for(is_waiting, f"{job} to wait after {solutions} solutions")


class OwnCluster(unittest.TestCase):
    """Each test starts the nodes that it needs."""

    def setUp(self) -> None:
        self.cluster = self.enterContext(Cluster(DAEMON, postgres(), ENDLESS_LEASE))
        self.addCleanup(postgres().ensure_running)


class TwoNodes(unittest.TestCase):
    """The tests share two nodes, and leave no work running. Either may hold a job, so `ways` has both orders."""

    cluster: Cluster
    nodes: list[Node]
    ways: list[tuple[Node, Node]]

    @classmethod
    def setUpClass(cls) -> None:
        cls.cluster = cls.enterClassContext(Cluster(DAEMON, postgres(), ENDLESS_LEASE))
        cls.nodes = first, second = cls.cluster.start_together(2)
        cls.ways = [(first, second), (second, first)]
