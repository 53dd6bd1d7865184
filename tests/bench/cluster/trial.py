"""Seeded faults under load. A seed fixes the faults and their timing, but not where they catch the nodes."""

import itertools
import random
import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import dataclass, field

from bench.cluster import known
from bench.cluster.known import Known, require
from bench.cluster.node import Cluster, Node
from bench.cluster.relay import Relay
from bench.cluster.visitor import Visitor, check_replay
from bench.cluster.workloads import CLIENTS, Errand, Menu, Record
from bench.instances import Instance

FAULTS = ("a node killed", "a node paused past its lease", "a connection cut", "PostgreSQL restarted")


@dataclass
class Outcome:
    faults: Counter[str] = field(default_factory=Counter)
    records: list[Record] = field(default_factory=list)
    retries: int = 0
    logged: Counter[str] = field(default_factory=Counter)


def solved_alone(node: Node, instance: Instance) -> Known:
    """With the optimum that one thread proves, away from the store."""
    result = node.post("/v1/solve", instance.document)
    require(result["status"] == "optimal", f"{instance.name} is not solved")
    return known.schedule(instance, result["objective"])


class Trial:
    """Each node reaches the database through a relay of its own."""

    def __init__(self, cluster: Cluster, size: int, lease: float, seed: int, cleanup: ExitStack) -> None:
        self._cluster = cluster
        self._lease = lease
        self._seed = seed
        self._draw = random.Random(seed)
        self._relays = [cleanup.enter_context(closing(Relay(cluster.postgres.port))) for _ in range(size)]
        self.nodes = [node.await_start() for node in [self._launch(place) for place in range(size)]]
        self._ending = threading.Event()
        self._errors: list[Exception] = []

    def _launch(self, place: int) -> Node:
        url = self._cluster.postgres.url(self._cluster.database, self._relays[place].port)
        return self._cluster.launch(f"--lease={self._lease}", store=url, data=f"place{place}")

    def _linger(self, least: float, most: float) -> None:
        """For so many leases."""
        time.sleep(self._lease * self._draw.uniform(least, most))

    def _kill(self, place: int) -> None:
        self.nodes[place].kill()
        self._linger(0, 1.5)
        self.nodes[place] = self._launch(place).await_start()

    def _pause(self, place: int) -> None:
        self.nodes[place].pause()
        self._linger(1.2, 2.2)
        self.nodes[place].wake()

    def _cut(self, place: int) -> None:
        relay, way = self._relays[place], self._draw.choice(["at once", "in a commit", "for long", "by the server"])
        if way == "at once":
            relay.cut()
        elif way == "in a commit":
            with relay.losing_answers() as lost_one:
                lost_one.wait(self._lease)
        elif way == "for long":
            with relay.parted():
                self._linger(1.2, 2.2)
        else:
            self._cluster.postgres.end_sessions(self._cluster.database)

    def _restart(self, place: int) -> None:
        self._cluster.postgres.stop(crashes=self._draw.random() < 0.5)
        self._linger(0, 1.5)
        self._cluster.postgres.start()

    def _inject(self, count: int, outcome: Outcome, tell: Callable[[str], None]) -> None:
        actions = dict(zip(FAULTS, (self._kill, self._pause, self._cut, self._restart), strict=True))
        kinds = list(itertools.islice(itertools.cycle(FAULTS), count))
        self._draw.shuffle(kinds)
        for number, kind in enumerate(kinds, 1):
            self._linger(0.2, 1.4)
            if self._errors:
                return
            tell(f"fault {number}: {kind}")
            actions[kind](self._draw.randrange(len(self.nodes)))
            outcome.faults[kind] += 1

    def _visit(self, visitor: Visitor, errands: list[Errand], menu: Menu, records: list[Record]) -> None:
        try:
            while True:
                records.extend([errand(visitor, menu) for errand in errands])
                if self._ending.wait(menu.rest):
                    return
        except Exception as error:
            self._errors.append(error)

    def _check_store(self, records: list[Record]) -> None:
        """It holds what the clients were told, and nothing else."""
        for record, node in zip(records, itertools.cycle(self.nodes)):
            check_replay(node, record.path, record.events)
            for number, problem in enumerate(record.revisions, 1):
                stored = node.get(f"{record.path}?revision={number}")["problem"]
                require(stored == problem, f"{record.path}: revision {number} has changed")
            result = node.get(record.path)["result"]
            for key in ("status", "objective", "solution"):
                require(result[key] == record.events[-1]["result"][key], f"{record.path}: its {key} has changed")
        listed = [*listing(self.nodes[0], "jobs", "id"), *listing(self.nodes[-1], "plans", "name")]
        strays = set(listed) ^ {record.path for record in records}
        require(not strays and len(listed) == len(records), f"the lists differ from what was acknowledged: {strays}")

    def run(self, menu: Menu, count: int, tell: Callable[[str], None] = lambda _: None) -> Outcome:
        outcome = Outcome()
        visitors = [Visitor(self.nodes, random.Random(f"{self._seed}.{number}")) for number in range(len(CLIENTS))]
        clients = [
            threading.Thread(target=self._visit, args=[visitor, errands, menu, outcome.records], daemon=True)
            for visitor, errands in zip(visitors, CLIENTS)
        ]
        for client in clients:
            client.start()
        try:
            self._inject(count, outcome, tell)
        finally:
            self._ending.set()
        while not self._errors and any(client.is_alive() for client in clients):
            time.sleep(0.02)
        if self._errors:
            raise self._errors[0]
        for node in self.nodes:
            node.await_database()
        self._check_store(outcome.records)
        outcome.retries = sum(visitor.retries for visitor in visitors)
        for node in self._cluster.nodes:
            outcome.logged.update(entry["event"] for entry in node.entries())
        return outcome


def listing(node: Node, things: str, key: str, limit: int = 100) -> list[str]:
    """The paths of all jobs or plans, page by page."""
    paths, query = [], ""
    while True:
        page = node.get(f"/v1/{things}?limit={limit}{query}")
        paths += [f"/v1/{things}/{entry[key]}" for entry in page[things]]
        if not page["next"]:
            return paths
        query = f"&cursor={page['next']}"
