"""How long a client waits for the `done` event after it cancels a running job, or after the time limit."""

import json
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from statistics import median

from bench.daemon import PATIENCE, Daemon, running_daemon
from bench.instances import Instance
from bench.measure import Limits, Referee
from bench.problem import BenchError, Json
from bench.report import Finding, print_table
from bench.settings import Settings
from bench.solvers.proviso import Proviso, request_body, run_of

TARGET_MILLISECONDS = 50


def _await_done(daemon: Daemon, job: str, seconds: float) -> tuple[float, Json]:
    for arrived, event in daemon.events(job, seconds):
        if event["type"] == "done":
            return arrived, event["result"]
    raise BenchError("a job's events ended without `done`")


def _milliseconds(daemon: Daemon, instance: Instance, limits: Limits, cause: str) -> float | None:
    """The wait, or None for a job that ended by itself first. The time limit is counted from the job's acceptance."""
    cancelling = cause == "cancel"
    body = request_body(instance.document, replace(limits, seconds=limits.seconds + PATIENCE) if cancelling else limits)
    job = json.loads(daemon.request("POST", "/v1/jobs", body))["id"]
    due = time.perf_counter() + limits.seconds
    with ThreadPoolExecutor(1) as reader:
        done = reader.submit(_await_done, daemon, job, limits.seconds)
        if cancelling:
            time.sleep(limits.seconds)
            due = time.perf_counter()
            if not done.done():
                daemon.request("POST", f"/v1/jobs/{job}/cancel")
        arrived, result = done.result()
    daemon.request("DELETE", f"/v1/jobs/{job}")
    stopped = Referee(instance).check(Proviso(daemon), run_of(result, limits.seconds))
    if stopped.proved:
        return None
    if result["stopped_by"] != cause:
        raise BenchError(f"{instance.name} was stopped by {result['stopped_by']}, not by {cause}")
    return 1000 * (arrived - due)


def run(settings: Settings) -> list[Finding]:
    instances, rounds = settings.instances("jobshop-quality"), settings.rounds(0.5)
    if not instances:
        return []
    causes = {"cancel": "Cancel", "time_limit": "Time limit"}
    waits: dict[str, list[float]] = {cause: [] for cause in causes}
    rows = []
    with running_daemon(settings.daemon) as daemon:
        for instance in instances:
            row = [instance.name, str(len(instance.problem.tasks))]
            for cause in causes:
                tries = [_milliseconds(daemon, instance, limits, cause) for limits in rounds]
                measured = [wait for wait in tries if wait is not None]
                waits[cause] += measured
                row.append(f"{max(measured):.1f}" if measured else "solved first")
            rows.append(row)
    print_table(
        "Stopping: milliseconds to the `done` event",
        f"The longest of any seed, at the client, for a job stopped after {rounds[0].seconds:g} s.",
        ["Instance", "Tasks", *causes.values()],
        rows,
    )
    return [
        Finding(
            f"{causes[cause]} to the `done` event",
            f"{median(times):.1f} ms as the median, {max(times):.1f} ms at most",
            f"{TARGET_MILLISECONDS} ms",
            max(times) <= TARGET_MILLISECONDS,
        )
        for cause, times in waits.items()
        if times
    ]
