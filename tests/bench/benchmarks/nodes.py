"""Nodes on PostgreSQL: taking over, what a second node gains, the delay of events, and the database's work."""

import json
import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from http.client import HTTPConnection

from bench import puzzles
from bench.cluster import known
from bench.cluster.known import Known, require
from bench.cluster.node import WAIT, Cluster, Node
from bench.cluster.postgres import Postgres, Usage, running_postgres
from bench.cluster.trial import listing
from bench.cluster.waiting import wait_for
from bench.daemon import HOST, PATIENCE
from bench.instances import load_suite, random_shop
from bench.load import apply_load
from bench.problem import BenchError
from bench.report import Finding, print_table
from bench.settings import Settings

INDEPENDENT_JOBS, EVENTS, SMALL_JOBS, SHORT_SEARCHES = 16, 700, 500, 20
IDLE_SECONDS, LOAD_SECONDS, CLIENTS = 5, 5, 32
SEARCH_LIMIT = 120
SMALL_PROBLEM = puzzles.queens(8).document("first_fail")
DONE = 'proviso_jobs_ended_total{state="done"}'


def _total(nodes: list[Node], metric: str) -> float:
    return sum(node.metric(metric) for node in nodes)


def _finish(node: Node, job: str) -> None:
    while node.get(f"{job}?{WAIT}")["state"] in ("queued", "running"):
        pass


def _takeover(settings: Settings, postgres: Postgres) -> list[Finding]:
    """Each round kills the holder a little later, to meet its lease at different ages."""
    times, problem = [], known.endless()
    for round_ in range(settings.seeds):
        with Cluster(settings.daemon, postgres) as cluster:
            holder = cluster.start()
            job = holder.submit(problem.document)
            heir = cluster.start()
            time.sleep(0.2 + round_ % 3)
            holder.kill()
            began = time.perf_counter()
            heir.await_log("job_resumed", job)
            wait_for(lambda: heir.metric("proviso_worker_busy_seconds_total") > 0, "the search to go on")
            times.append(time.perf_counter() - began)
            heir.post(f"{job}/cancel")
            problem.judge(heir.replay(job), is_stopped=True)
    work = "From `kill -9` until another node's worker has the job, with the default lease"
    return [Finding(work, f"{min(times):.1f} to {max(times):.1f} s", "15 s", max(times) <= 15)]


def _batch_seconds(settings: Settings, postgres: Postgres, size: int) -> float:
    problem = known.schedule(random_shop(15, 15, 4), 1205)
    with Cluster(settings.daemon, postgres) as cluster:
        nodes = cluster.start_together(size)
        began = time.perf_counter()
        jobs = [nodes[0].submit(problem.document) for _ in range(INDEPENDENT_JOBS)]
        for job in jobs:
            _finish(nodes[0], job)
        seconds = time.perf_counter() - began
        for job in jobs:
            problem.judge(nodes[-1].replay(job))
    return seconds


def _independent(settings: Settings, postgres: Postgres) -> list[Finding]:
    one, two = (_batch_seconds(settings, postgres, size) for size in (1, 2))
    work = f"{INDEPENDENT_JOBS} jobs of {one / INDEPENDENT_JOBS:.1f} s, all sent to one node, of two with a worker each"
    return [Finding(work, f"{one / two:.2f}× one node: {two:.1f} s against {one:.1f} s", "1.8×", one / two >= 1.8)]


def _published(suite: str, name: str) -> Known:
    instance = next(instance for instance in load_suite(suite) if instance.name == name)
    assert instance.upper and instance.lower == instance.upper
    return known.schedule(instance, instance.upper)


def _search_seconds(settings: Settings, postgres: Postgres, problem: Known, size: int) -> tuple[float, bool, float]:
    """From submitting to the result; whether it was stopped; and its parts. Its events are read afterwards."""
    problem = problem.with_options(time_limit=settings.time_limit or SEARCH_LIMIT, nodes=size)
    with Cluster(settings.daemon, postgres) as cluster:
        nodes = cluster.start_together(size)
        began = time.perf_counter()
        job = nodes[0].submit(problem.document)
        _finish(nodes[0], job)
        seconds = time.perf_counter() - began
        is_stopped = nodes[0].get(job)["result"]["stopped_by"] == "time_limit"
        with nodes[-1].stream(job) as events:
            problem.judge(events, is_stopped)
        print(f"{problem.name}, {size} nodes: {seconds:.1f} s", file=sys.stderr)
        return seconds, is_stopped, _total(nodes, "proviso_parts_total")


def _search(kind: str, make: Callable[[], Known], settings: Settings, postgres: Postgres) -> list[Finding]:
    problem = make()
    (one, one_stopped, _), (two, two_stopped, parts) = (_search_seconds(settings, postgres, problem, n) for n in (1, 2))
    measured = f"{two:.1f} s{' (stopped)' * two_stopped} in {parts:.0f} parts"
    measured += f", against {one:.1f} s{' (stopped)' * one_stopped}"
    if not (one_stopped or two_stopped):
        measured = f"{one / two:.2f}× an ordinary job: {measured}"
    met = None if one_stopped and two_stopped else not two_stopped and one / two >= 1.4
    return [Finding(f"{kind} on two nodes of one worker: {problem.name}", measured, "1.4×", met)]


def _delays(holder: Node, reader: Node, job: str) -> Iterator[float]:
    """From just before `next` is sent to the job's node, until the solution is read from an open stream."""
    with reader.stream(job) as events, closing(HTTPConnection(HOST, holder.port, timeout=PATIENCE)) as connection:
        next(event for event in events if event["type"] == "waiting")
        connection.connect()
        for _ in range(EVENTS):
            began = time.perf_counter()
            connection.request("POST", f"{job}/next", json.dumps({"count": 1}).encode())
            next(event for event in events if event["type"] == "solution")
            yield 1000 * (time.perf_counter() - began)
            with connection.getresponse() as response:
                require(response.status == 200, f"next was refused: {response.read()!r}")
            next(event for event in events if event["type"] == "waiting")


def _event_delay(settings: Settings, postgres: Postgres) -> list[Finding]:
    findings, problem = [], known.queens(10).with_options(on_demand=True)
    with Cluster(settings.daemon, postgres) as cluster:
        holder = cluster.start()
        jobs = [holder.submit(problem.document) for _ in range(3)]
        other = cluster.start()
        cases = ("the same node", holder), ("another node", other), ("another node, with both workers busy", other)
        for job, (where, reader) in zip(jobs, cases):
            if job == jobs[-1]:
                holder.submit(known.endless().with_options(nodes=2).document)
                wait_for(lambda: other.metric("proviso_parts_total"), "both nodes to work")
            times = sorted(_delays(holder, reader, job))
            median, most = (times[math.ceil(share * len(times)) - 1] for share in (0.5, 0.99))
            work = f"From sending `next` to a job's node until its solution is read at {where}, {EVENTS} times"
            measured = f"{median:.1f} ms as the median, {most:.1f} ms for 99%, {times[-1]:.1f} ms at most"
            judged = Finding(work, measured, "99% within 50 ms", most <= 50)
            findings.append(judged if reader is other else Finding(work, measured))
    return findings


def _usage(settings: Settings, postgres: Postgres, work: Callable[[list[Node]], float]) -> tuple[Usage, float]:
    """Of two nodes from their start to their end, on a schema that is there; and how many units of work they did."""
    with Cluster(settings.daemon, postgres) as cluster:
        cluster.start().stop()
        before = postgres.usage(cluster.database)
        nodes = cluster.start_together(2)
        units = work(nodes)
        for node in nodes:
            node.stop()
        return postgres.usage(cluster.database) - before, units


def _idle(nodes: list[Node]) -> float:
    time.sleep(IDLE_SECONDS)
    return IDLE_SECONDS * len(nodes)


def _jobs_in_turn(nodes: list[Node]) -> float:
    for number in range(SMALL_JOBS):
        node = nodes[number % len(nodes)]
        result = node.get(f"{node.submit(SMALL_PROBLEM)}?{WAIT}")["result"]
        known.queens(8).check(result["solution"])
    return SMALL_JOBS


def _short_searches(nodes: list[Node]) -> float:
    problem = known.tight_ruler(8, exists=False).with_options(nodes=len(nodes))
    for _ in range(SHORT_SEARCHES):
        status = nodes[0].get(f"{nodes[0].submit(problem.document)}?{WAIT}")["result"]["status"]
        require(status == "infeasible", f"{problem.name} is {status}")
    return _total(nodes, "proviso_parts_total")


def _long_search(nodes: list[Node]) -> float:
    _finish(nodes[0], nodes[0].submit(known.endless().with_options(nodes=len(nodes), time_limit=IDLE_SECONDS).document))
    return IDLE_SECONDS * len(nodes)


def _database(settings: Settings, postgres: Postgres) -> list[Finding]:
    rates = []

    def flood(nodes: list[Node]) -> float:
        began = time.perf_counter()
        load = apply_load(nodes[0], "/v1/jobs", SMALL_PROBLEM, CLIENTS, LOAD_SECONDS).expect(202, 429)
        wait_for(lambda: not any(nodes[0].get(f"/v1/jobs?state={s}")["jobs"] for s in ("queued", "running")), "the end")
        ended = _total(nodes, DONE)
        rates.append(ended / (time.perf_counter() - began))
        if len(listing(nodes[-1], "jobs", "id", 1000)) < load.statuses[202]:
            raise BenchError("fewer jobs are stored than were accepted")
        return ended

    overhead, _ = _usage(settings, postgres, lambda nodes: 0)
    rows = []
    for name, work in (
        ("An idle node, each second", _idle),
        ("A job of 8 queens, alone, with its `?wait`", _jobs_in_turn),
        (f"The same from {CLIENTS} clients, who do not wait", flood),
        ("A subproblem of a short shared proof, with its share of the job", _short_searches),
        ("A node in a long shared search, each second", _long_search),
    ):
        usage, units = _usage(settings, postgres, work)
        each = (usage - overhead) / units
        figures = f"{each.transactions:.1f}", f"{each.writing_transactions:.1f}", f"{each.wal_bytes:,.0f}"
        rows.append([name, f"{units:,.0f}", *figures, f"{1000 * each.processor_seconds:.2f}"])
    print_table(
        "The database's work",
        "With two nodes, less the cost of starting and stopping them. A listener takes notices in a transaction too.",
        ["For", "Counted", "Transactions", "That write", "WAL bytes", "PostgreSQL's processor ms"],
        rows,
    )
    return [Finding(f"Jobs of 8 queens from {CLIENTS} clients at one of two nodes", f"{rates[0]:,.0f} ended a second")]


ROWS: dict[str, Callable[[Settings, Postgres], list[Finding]]] = {
    "takeover": _takeover,
    "independent": _independent,
    "shop": partial(_search, "A job shop's proof", lambda: known.schedule(random_shop(17, 17, 3), 1350)),
    "project": partial(_search, "A project's proof", lambda: _published("rcpsp-proof", "j6014_1")),
    "ruler": partial(_search, "An integer proof", lambda: known.tight_ruler(10, exists=False)),
    "costas": partial(_search, "An enumeration", lambda: known.costas_arrays(12)),
    "queens": partial(_search, "An enumeration that is mostly events", lambda: known.queens(14)),
    "events": _event_delay,
    "database": _database,
}


def run(settings: Settings) -> list[Finding]:
    findings = []
    for name, measure in ROWS.items():
        if not settings.only or name in settings.only:
            with running_postgres() as postgres:  # a new one, so that no row pays for tidying up after another
                findings += measure(settings, postgres)
    return findings
