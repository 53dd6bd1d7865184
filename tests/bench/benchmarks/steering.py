"""First-fail labelling, parallel enumeration, waiting jobs and a guided job shop."""

import json
import os
import time
from dataclasses import replace
from pathlib import Path
from statistics import median

from bench import puzzles
from bench.checker import WrongAnswer
from bench.daemon import PATIENCE, Daemon, running_daemon
from bench.instances import random_shop
from bench.measure import Limits, Referee
from bench.problem import BenchError, Json
from bench.report import Finding
from bench.settings import Settings
from bench.solvers.proviso import Proviso, request_body, run_of

WAITING_JOBS = 1000
SOLUTIONS_OF_13_QUEENS = 73712


def _queens(daemon: Daemon, count: int, solutions: int | str, limits: Limits) -> Json:
    puzzle = puzzles.queens(count)
    document = {**puzzle.document("first_fail"), "options": {"solutions": solutions}}
    result: Json = json.loads(daemon.request("POST", "/v1/solve", request_body(document, limits), limits.seconds))
    if result["stopped_by"] == "time_limit":
        raise BenchError(f"{count} queens took more than {limits.seconds:g} s")
    puzzle.check([result["solution"]["values"][name] for name in document["variables"]], "Proviso")
    return result


def _first_fail(daemon: Daemon, rounds: list[Limits]) -> Finding:
    milliseconds = 1000 * median(_queens(daemon, 100, 1, limits)["statistics"]["seconds"] for limits in rounds)
    return Finding("100 queens, first fail", f"{milliseconds:.1f} ms", "50 ms", milliseconds <= 50)


def _enumeration_seconds(daemon: Daemon, limits: Limits) -> float:
    result = _queens(daemon, 13, "all", limits)
    if result["solution_count"] != SOLUTIONS_OF_13_QUEENS:
        raise WrongAnswer(f"{result['solution_count']} solutions of 13 queens on {limits.threads} threads")
    return float(result["statistics"]["seconds"])


def _two_threads(daemon: Daemon, rounds: list[Limits]) -> Finding:
    pairs = [[_enumeration_seconds(daemon, replace(limits, threads=n)) for n in (1, 2)] for limits in rounds]
    one, two = (median(pair[side] for pair in pairs) for side in (0, 1))
    measured = f"{one / two:.2f}× one thread ({two:.2f} s and {one:.2f} s)"
    return Finding("All of 13 queens on two threads", measured, "1.7×", one / two >= 1.7)


def _guided(daemon: Daemon, limits: Limits) -> Finding:
    shop = random_shop(6, 6, limits.seed)
    referee, solver = Referee(shop), Proviso(daemon)
    plain = referee.check(solver, solver.solve(shop, limits))
    body = request_body({**shop.document, "search": {"strategy": "guided"}}, limits)
    job = json.loads(daemon.request("POST", "/v1/jobs", body))["id"]
    began, decisions, latest = time.perf_counter(), 0, {}
    for _, event in daemon.events(job, limits.seconds):
        latest.update(event)
        if event["type"] == "waiting" and time.perf_counter() - began > limits.seconds:
            daemon.request("POST", f"/v1/jobs/{job}/cancel")  # its own clock stands still while it waits
        elif event["type"] == "waiting":
            decision = {"suggestion": latest["suggestion"]["id"], "alternative": 1}
            daemon.request("POST", f"/v1/jobs/{job}/decisions", json.dumps(decision).encode())
            decisions += 1
    seconds = time.perf_counter() - began
    guided = referee.check(solver, run_of(latest["result"], seconds))  # the referee holds the two proofs together
    measured = f"{latest['result']['status']} after {decisions} decisions in {seconds:.2f} s"
    work = "A guided 6×6 job shop, always the second alternative"
    return Finding(work, measured, "the same optimum, proved", plain.proved and guided.proved)


def _processor_seconds(daemon: Daemon) -> float:
    fields = Path(f"/proc/{daemon.process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def _request_milliseconds(daemon: Daemon, limits: Limits) -> float:
    times = []
    for _ in range(101):
        began = time.perf_counter()
        _queens(daemon, 12, 1, limits)
        times.append(1000 * (time.perf_counter() - began))
    return median(times)


def _waiting(daemon: Daemon, limits: Limits) -> list[Finding]:
    alone = _request_milliseconds(daemon, limits)
    body = request_body({**puzzles.queens(8).document("first_fail"), "search": {"strategy": "guided"}}, limits)
    for _ in range(WAITING_JOBS):
        daemon.request("POST", "/v1/jobs", body)
    deadline = time.monotonic() + PATIENCE
    while len(json.loads(daemon.request("GET", f"/v1/jobs?state=waiting&limit={WAITING_JOBS}"))["jobs"]) < WAITING_JOBS:
        if time.monotonic() > deadline:
            raise BenchError("the guided jobs did not all come to wait")
        time.sleep(0.1)
    time.sleep(0.1)  # for the last connection to close
    before = _processor_seconds(daemon)
    time.sleep(2)
    spent = _processor_seconds(daemon) - before
    beside = _request_milliseconds(daemon, limits)
    measured = f"{beside:.2f} ms, and {alone:.2f} ms without them"
    return [
        Finding("1,000 waiting jobs", f"{spent:.2f} s of processor time in 2 s", "none", spent == 0),
        Finding("A small solve beside them", measured, "as quick, within a tenth", beside <= 1.1 * alone),
    ]


def run(settings: Settings) -> list[Finding]:
    rounds = [replace(limits, threads=1) for limits in settings.rounds()]
    with running_daemon(settings.daemon) as daemon:
        findings = [_first_fail(daemon, rounds), _two_threads(daemon, rounds), _guided(daemon, rounds[0])]
        return findings + _waiting(daemon, rounds[0])
