"""Proviso, through its daemon. A run is the whole HTTP request, from connecting to the last byte of the result."""

import json
import time
from dataclasses import dataclass

from bench.daemon import PATIENCE, Daemon
from bench.instances import Instance
from bench.measure import Limits, Run
from bench.problem import Json


def request_body(document: Json, limits: Limits) -> bytes:
    options = {**document.get("options", {}), "time_limit": limits.seconds, "seed": limits.seed}
    if limits.threads != 1:
        options["threads"] = limits.threads
    return json.dumps({**document, "options": options}).encode()


def run_of(result: Json, seconds: float) -> Run:
    schedule = result["solution"]["tasks"] if result["solution"] else None
    return Run(result["status"], seconds, result["objective"], result["bound"], schedule, result["statistics"])


@dataclass(frozen=True)
class Proviso:
    daemon: Daemon
    name: str = "Proviso"
    shows_schedules = True

    def solve(self, instance: Instance, limits: Limits) -> Run:
        return self.solve_document(instance.document, limits)

    def solve_document(self, document: Json, limits: Limits) -> Run:
        body = request_body(document, limits)
        began = time.perf_counter()
        answer = self.daemon.request("POST", "/v1/solve", body, limits.seconds)
        seconds = time.perf_counter() - began
        return run_of(json.loads(answer), seconds)


@dataclass(frozen=True)
class ProvisoJob(Proviso):
    """The same as a stored job: one request to submit it, and one to wait for its result."""

    name: str = "Proviso, as a job"

    def solve_document(self, document: Json, limits: Limits) -> Run:
        body = request_body(document, limits)
        began = time.perf_counter()
        job = json.loads(self.daemon.request("POST", "/v1/jobs", body))["id"]
        answer = self.daemon.request("GET", f"/v1/jobs/{job}?wait={limits.seconds + PATIENCE}", seconds=limits.seconds)
        seconds = time.perf_counter() - began
        return run_of(json.loads(answer)["result"], seconds)
