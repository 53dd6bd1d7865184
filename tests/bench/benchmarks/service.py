"""The daemon under load: latency, throughput, open streams, a long life, and the cost of storing a job."""

import json
import resource
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from statistics import median

from bench import puzzles
from bench.checker import WrongAnswer
from bench.daemon import HOST, PATIENCE, Daemon, running_daemon
from bench.instances import load_suite, random_shop
from bench.load import Load, apply_load
from bench.measure import Limits, Referee, Run, mean_seconds, side_by_side
from bench.problem import BenchError, Json
from bench.report import Finding, print_table, seconds_cell
from bench.settings import Settings
from bench.solvers.proviso import Proviso, ProvisoJob, request_body, run_of

CLIENTS, CLIENTS_BESIDE_LONG_JOBS = 32, 4
LOAD_SECONDS = 10
STREAMS, STREAMS_OF_A_JOB = 2000, 10
FEW_JOBS, MANY_JOBS = 10_000, 100_000
KEEP_ALL = "--keep-jobs=10000000", "--keep-mb=100000"
MB = 1 << 20
PUZZLE, SOLUTIONS_OF_8_QUEENS = puzzles.queens(8), 92
QUEENS = PUZZLE.document("first_fail")
DONE = 'proviso_jobs_ended_total{state="done"}'


def _check_queens(solution: Json | None) -> None:
    PUZZLE.check([solution["values"][name] for name in QUEENS["variables"]] if solution else [], "Proviso")


def _await(condition: Callable[[], bool], what: str) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > deadline:
            raise BenchError(f"waited in vain for {what}")
        time.sleep(0.005)


def _submit(daemon: Daemon, body: bytes, query: str = "") -> str:
    return f"/v1/jobs/{json.loads(daemon.request('POST', f'/v1/jobs{query}', body))['id']}"


def _solve_queens(daemon: Daemon, clients: int, seconds: float) -> Load:
    load = apply_load(daemon, "/v1/solve", QUEENS, clients, seconds).expect(200)
    for solution in load.solutions:
        _check_queens(solution)
    return load


def _latencies(load: Load) -> str:
    return "{:.1f} ms as the median, {:.1f} ms for 99%, {:.1f} ms at most".format(*load.milliseconds)


def _busy(settings: Settings) -> list[Finding]:
    seconds = settings.time_limit or LOAD_SECONDS
    with running_daemon(settings.daemon) as daemon:
        shops = [random_shop(30, 30, seed) for seed in range(2 * int(daemon.metric("proviso_workers")))]
        jobs = [_submit(daemon, request_body(shop.document, Limits(seconds + PATIENCE))) for shop in shops]
        load = _solve_queens(daemon, CLIENTS_BESIDE_LONG_JOBS, seconds)
        for shop, job in zip(shops, jobs):
            result = json.loads(daemon.request("POST", f"{job}/cancel"))["result"]
            Referee(shop).check(Proviso(daemon), run_of(result, seconds))
            if result["stopped_by"] != "cancel":
                raise BenchError(f"{shop.name} ended before the load did")
    work = f"8 queens from {CLIENTS_BESIDE_LONG_JOBS} clients, beside two long jobs a worker"
    return [Finding(work, _latencies(load), "99% within 50 ms", load.milliseconds[1] <= 50)]


def _idle(settings: Settings) -> list[Finding]:
    seconds = settings.time_limit or LOAD_SECONDS
    with running_daemon(settings.daemon) as daemon:
        solves = _solve_queens(daemon, CLIENTS, seconds)
        health = apply_load(daemon, "/healthz", None, CLIENTS, seconds).expect(200)
    measured = [f"{load.rate:,.0f} a second; {_latencies(load)}" for load in (solves, health)]
    return [
        Finding(f"8 queens from {CLIENTS} clients", measured[0], "5,000 a second", solves.rate >= 5000),
        Finding(f"`/healthz` from {CLIENTS} clients", measured[1]),
    ]


def _run_jobs(daemon: Daemon, seconds: float, until: Callable[[], bool] | None = None) -> Load:
    """Returns once all have ended. A client that meets a full queue tries again."""
    load = apply_load(daemon, "/v1/jobs", QUEENS, CLIENTS, seconds, until).expect(202, 429)
    _await(
        lambda: daemon.metric("proviso_queue_length") == 0
        and daemon.metric("proviso_http_open_requests") == 1
        and daemon.metric(DONE) == daemon.metric("proviso_jobs_accepted_total") >= load.statuses[202],
        "every job to be done",
    )
    return load


def _count_stored(daemon: Daemon, accepted: int) -> int:
    """Checks the state of every job, and the solution of one in a hundred."""
    count, query = 0, ""
    while True:
        page = json.loads(daemon.request("GET", f"/v1/jobs?limit=100{query}"))
        if {(job["state"], job["result"]["status"]) for job in page["jobs"]} != {("done", "feasible")}:
            raise WrongAnswer("a job of 8 queens is not done and feasible")
        _check_queens(json.loads(daemon.request("GET", f"/v1/jobs/{page['jobs'][0]['id']}"))["result"]["solution"])
        count += len(page["jobs"])
        if not page["next"]:
            break
        query = f"&cursor={page['next']}"
    if count < accepted:
        raise WrongAnswer(f"{accepted} jobs were accepted, but {count} are stored")
    return count


def _jobs(settings: Settings) -> list[Finding]:
    with running_daemon(settings.daemon, *KEEP_ALL) as daemon:
        began = time.perf_counter()
        load = _run_jobs(daemon, settings.time_limit or LOAD_SECONDS)
        seconds = time.perf_counter() - began
        rate = _count_stored(daemon, load.statuses[202]) / seconds
    measured = f"{rate:,.0f} ended a second; {load.statuses.get(429, 0):,} refused by a full queue"
    return [Finding(f"Durable jobs of 8 queens from {CLIENTS} clients", measured, "500 a second", rate >= 500)]


def _check_enumeration(stream: bytes) -> None:
    events = [json.loads(line) for line in stream.splitlines() if line.strip()]
    solutions = [event["solution"] for event in events if event["type"] == "solution"]
    for solution in solutions:
        _check_queens(solution)
    if [event["seq"] for event in events] != list(range(1, len(events) + 1)) or events[-1]["type"] != "done":
        raise WrongAnswer("a stream lacks events")
    if not len(solutions) == len(set(map(json.dumps, solutions))) == SOLUTIONS_OF_8_QUEENS:
        raise WrongAnswer("a stream does not have each solution of 8 queens once")


def _streams(settings: Settings) -> list[Finding]:
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    with running_daemon(settings.daemon) as daemon, ExitStack() as connections:
        body = json.dumps(QUEENS).encode()
        jobs = [_submit(daemon, body, "?on_demand=true") for _ in range(STREAMS // STREAMS_OF_A_JOB)]
        responses = []
        for job in jobs * STREAMS_OF_A_JOB:
            connection = connections.enter_context(closing(HTTPConnection(HOST, daemon.port, timeout=PATIENCE)))
            connection.request("GET", f"{job}/events", headers={"Accept": "application/x-ndjson"})
            responses.append(connection.getresponse())
        _await(lambda: daemon.metric("proviso_http_open_requests") > STREAMS, "every stream to be open")
        began = time.perf_counter()
        for job in jobs:
            daemon.request("POST", f"{job}/next", json.dumps({"count": SOLUTIONS_OF_8_QUEENS}).encode())
        streams = {response.read() for response in responses}
        seconds, peak = time.perf_counter() - began, daemon.peak_resident_bytes() / MB
    for stream in streams:
        _check_enumeration(stream)
    measured = f"each got all {SOLUTIONS_OF_8_QUEENS} solutions, in {seconds:.1f} s; {peak:.0f} MB at the peak"
    return [Finding(f"{STREAMS:,} open event streams", measured, "all served, in under 200 MB", peak < 200)]


def _listing_milliseconds(daemon: Daemon, query: str) -> float:
    times = []
    for _ in range(51):
        began = time.perf_counter()
        daemon.request("GET", f"/v1/jobs{query}")
        times.append(1000 * (time.perf_counter() - began))
    return median(times)


def _start_milliseconds(settings: Settings, data: str) -> float:
    times = []
    for _ in range(5):
        began = time.perf_counter()
        with running_daemon(settings.daemon, *KEEP_ALL, data=data) as daemon:
            page = daemon.request("GET", "/v1/jobs?limit=1")
            times.append(1000 * (time.perf_counter() - began))
        if not json.loads(page)["jobs"]:
            raise WrongAnswer("the jobs are gone after a restart")
    return median(times)


def _live_through(settings: Settings, *marks: int) -> tuple[list[list[float]], float]:
    """One daemon's figures at each number of jobs, and then the time to start on its store."""
    figures, accepted = [], 0
    with tempfile.TemporaryDirectory() as data:
        with running_daemon(settings.daemon, *KEEP_ALL, data=data) as daemon:
            for mark in marks:
                accepted += _run_jobs(daemon, PATIENCE + mark / 50, lambda: daemon.metric(DONE) >= mark).statuses[202]
                listings = [_listing_milliseconds(daemon, query) for query in ("", "?state=failed")]
                descriptors = []
                for _ in range(5):  # the least, since a connection takes a moment to close
                    time.sleep(0.05)
                    descriptors.append(daemon.descriptors())
                figures.append([daemon.metric(DONE), daemon.resident_bytes() / MB, min(descriptors), *listings])
            if _count_stored(daemon, accepted) < marks[-1]:
                raise BenchError(f"{marks[-1]} jobs did not end at even 50 a second")
        return figures, _start_milliseconds(settings, data)


def _long_life(settings: Settings) -> list[Finding]:
    early_start = _live_through(settings, FEW_JOBS)[1]
    (early, late), late_start = _live_through(settings, FEW_JOBS, MANY_JOBS)
    rows = (  # each with its format, and the factor and the margin by which it may grow
        ("Resident memory", "{:.1f} MB", 1.1, 2),
        ("Descriptors", "{:.0f}", 1, 0),
        ("Listing the newest 100", "{:.2f} ms", 1.1, 0.5),
        ("Listing a state that no job has", "{:.2f} ms", 1.1, 0.5),
        ("Start-up, to the first listing", "{:.0f} ms", 1.1, 10),
    )
    return [
        Finding(
            f"{name}, after {early[0]:,.0f} and {late[0]:,.0f} jobs, all kept",
            f"{form.format(before)} and {form.format(after)}",
            f"flat, within {factor - 1:.0%} + {form.format(margin)}" if margin else "flat",
            after <= factor * before + margin,
        )
        for (name, form, factor, margin), before, after in zip(
            rows, [*early[1:], early_start], [*late[1:], late_start], strict=True
        )
    ]


def _job_shop(settings: Settings) -> list[Finding]:
    instances, rounds = settings.chosen_from("paper") or load_suite("paper"), settings.rounds()
    limit = rounds[0].seconds
    with running_daemon(settings.daemon) as daemon:
        solvers = Proviso(daemon), ProvisoJob(daemon)
        runs = [list(side_by_side(each, [[solver] for solver in solvers], rounds).values()) for each in instances]
    print_table(
        "The job-shop benchmark through both routes: seconds to the proof",
        "Geometric means over the seeds, at the client. A job takes two requests: to submit it, and to wait for it.",
        ["Instance", "`/v1/solve`", "`/v1/jobs`"],
        [[each.name, *(seconds_cell(side, limit) for side in pair)] for each, pair in zip(instances, runs)],
    )

    def is_close(solves: list[Run], jobs: list[Run]) -> bool:
        return all(job.proved for job in jobs) and mean_seconds(jobs, limit) <= 1.1 * mean_seconds(solves, limit) + 0.01

    solves, jobs = ([run for pair in runs for run in pair[side]] for side in (0, 1))
    measured = f"{1000 * mean_seconds(jobs, limit):.1f} ms, and {1000 * mean_seconds(solves, limit):.1f} ms as a solve"
    measured += f"; {sum(is_close(*pair) for pair in runs)} of {len(runs)} instances are within the target"
    work = "The job-shop benchmark through `/v1/jobs`, as a geometric mean"
    return [Finding(work, measured, "within 10% + 10 ms of `/v1/solve`", is_close(solves, jobs))]


ROWS = {
    "busy": _busy,
    "idle": _idle,
    "jobs": _jobs,
    "streams": _streams,
    "long-life": _long_life,
    "job-shop": _job_shop,
}


def run(settings: Settings) -> list[Finding]:
    chosen = [measure for name, measure in ROWS.items() if not settings.only or name in settings.only]
    return [finding for measure in chosen for finding in measure(settings)]
