"""A client of a whole cluster. It asks any node, and asks again if that one is gone or has no database."""

import random
import time
from collections.abc import Callable
from dataclasses import dataclass
from http.client import HTTPException
from typing import TypeVar

from bench.checker import WrongAnswer
from bench.cluster.known import require
from bench.cluster.node import Headers, Node, Refusal, Reply
from bench.daemon import PATIENCE
from bench.problem import BenchError, Json

Answer = TypeVar("Answer")
HOP = 0.05  # the chance that a reader leaves a stream after an event, and resumes it on another node


@dataclass
class Visitor:
    nodes: list[Node]  # which others change meanwhile
    draw: random.Random
    retries: int = 0

    def _insist(self, ask: Callable[[Node], Answer]) -> Answer:
        deadline = time.monotonic() + 3 * PATIENCE
        while True:
            node = self.draw.choice(self.nodes)
            try:
                if node.was_killed:
                    raise ConnectionRefusedError("the node is dead")
                return ask(node)
            except (ConnectionError, HTTPException, Refusal) as error:
                if (isinstance(error, Refusal) and error.status != 503) or time.monotonic() > deadline:
                    raise
            self.retries += 1
            time.sleep(0.05)

    def call(self, method: str, path: str, body: Json | None = None, headers: Headers = None) -> Reply:
        def ask(node: Node) -> Reply:
            reply = node.call(method, path, body, headers)
            if reply.status == 503:
                raise Refusal(reply)
            return reply

        return self._insist(ask)

    def submit(self, document: Json) -> str:
        key = {"Idempotency-Key": f"{self.draw.getrandbits(96):x}"}
        return "/v1/jobs/" + str(self.call("POST", "/v1/jobs", document, key).expect(202)["id"])

    def follow(self, path: str, events: list[Json], is_last: Callable[[Json], bool]) -> None:
        """Adds to the events, up to the next of which `is_last` holds."""

        def read(node: Node) -> bool:
            with node.stream(path, len(events)) as stream:
                for event in stream:
                    require(event["seq"] == len(events) + 1, f"{path}: event {event['seq']} follows {len(events)}")
                    events.append(event)
                    if is_last(event):
                        return True
                    if self.draw.random() < HOP:
                        return False
            raise ConnectionResetError(f"the stream of {path} has ended after event {len(events)}")

        deadline = time.monotonic() + 5 * PATIENCE
        while not self._insist(read):
            if time.monotonic() > deadline:
                raise BenchError(f"{path} does not get on; its last event is {events[-1]}")


def is_done(event: Json) -> bool:
    return bool(event["type"] == "done")


def check_replay(node: Node, path: str, delivered: list[Json]) -> None:
    """A job's stream must also end where the delivered one did."""
    stored = node.replay(path, len(delivered) if path.startswith("/v1/plans/") else None)
    for before, after in zip(delivered, stored):
        if before != after:
            raise WrongAnswer(f"{path}: an event was delivered as {before}, and is now {after}")
    require(len(stored) == len(delivered), f"{path}: {len(delivered)} events were delivered, and {len(stored)} stored")
