"""One plan on a daemon of the benchmark's own, which may be killed and started again on the same store."""

import json
import time
from contextlib import ExitStack, closing
from http.client import HTTPConnection, HTTPResponse
from pathlib import Path

from bench.daemon import HOST, PATIENCE, running_daemon
from bench.problem import BenchError, Json

PLAN = "/v1/plans/workshop"


class Session:
    def __init__(self, program: Path, store: Path) -> None:
        self.program = program
        self.store = store
        self.tag = ""
        self.seq = 0
        self._start()

    def _start(self) -> None:
        self.stack = ExitStack()
        self.daemon = self.stack.enter_context(running_daemon(self.program, data=str(self.store)))
        self.connection = self._connect()
        self.stream: HTTPResponse | None = None

    def _connect(self) -> HTTPConnection:
        return self.stack.enter_context(closing(HTTPConnection(HOST, self.daemon.port, timeout=PATIENCE)))

    def close(self) -> None:
        if self.stream:
            self.stream.close()
        self.stack.close()

    def kill_and_restart(self) -> None:
        self.daemon.kill()
        self.close()
        self._start()

    def _answer(self) -> Json:
        response = self.connection.getresponse()
        body = response.read()
        if response.status >= 300:
            raise BenchError(f"the daemon answered {response.status}: {body.decode().strip()}")
        self.tag = response.headers["ETag"]
        plan: Json = json.loads(body)
        return plan

    def put(self, problem: Json) -> None:
        self.connection.request("PUT", PLAN, json.dumps(problem).encode())
        self._answer()

    def read(self, whole: bool) -> Json:
        self.connection.request("GET", PLAN, headers={} if whole else {"Prefer": "return=minimal"})
        return self._answer()

    def send(self, batch: Json) -> None:
        headers = {"Prefer": "return=minimal", "If-Match": self.tag}
        self.connection.request("POST", f"{PLAN}/changes", json.dumps(batch).encode(), headers)

    def acknowledgement(self) -> int:
        """The revision that the batch made."""
        return int(self._answer()["revision"])

    def events_until_done(self, revision: int) -> list[tuple[float, Json]]:
        """The revision's events, each with the perf_counter at which it was read."""
        if not self.stream:
            connection = self._connect()
            connection.request("GET", f"{PLAN}/events?after={self.seq}", headers={"Accept": "application/x-ndjson"})
            self.stream = connection.getresponse()
        events = []
        give_up = time.perf_counter() + PATIENCE
        while (line := self.stream.readline()) and (arrived := time.perf_counter()) < give_up:
            if not line.strip():
                continue
            event = json.loads(line)
            if event.get("revision") != revision or event["seq"] <= self.seq:
                raise BenchError(f"after event {self.seq}, the daemon sent {line[:200]!r}")
            self.seq = event["seq"]
            events.append((arrived, event))
            if event["type"] == "done":
                return events
        raise BenchError("the solve did not end")

    def store_bytes(self) -> int:
        return sum(path.stat().st_size for path in self.store.rglob("*") if path.is_file())
