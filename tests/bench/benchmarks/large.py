"""Very large shops through the daemon: the wait for a first schedule, the last schedule, and the memory."""

import time
from statistics import fmean

from bench.daemon import Daemon, running_daemon
from bench.instances import Instance
from bench.measure import Limits, Referee, Run, side_by_side
from bench.problem import BenchError
from bench.report import Finding, print_table
from bench.settings import Settings
from bench.solvers.proviso import Proviso, request_body

MEGABYTE = 1_000_000
TARGET_FIRST_SECONDS = 2
TARGET_EXCESS = 0.08
TARGET_MEGABYTES = 1000


def _first_seconds(daemon: Daemon, instance: Instance, limits: Limits) -> float:
    """From before the upload to the last byte of the first solution."""
    body = request_body(instance.document, limits)
    began = time.perf_counter()
    for arrived, event in daemon.solve_events(body, limits.seconds):
        if event["type"] == "solution":
            first = Run("feasible", arrived - began, event["objective"], event["bound"], event["solution"]["tasks"])
            return Referee(instance).check(Proviso(daemon), first).seconds
    raise BenchError(f"{instance.name} got no schedule")


def _measure(settings: Settings, instance: Instance, limits: Limits) -> tuple[float, float, float]:
    with running_daemon(settings.daemon) as daemon:
        (last,) = side_by_side(instance, [[Proviso(daemon)]], [limits])["Proviso"]
        megabytes = daemon.peak_resident_bytes() / MEGABYTE
        if last.makespan is None or instance.upper is None:
            raise BenchError(f"{instance.name} has no schedule, or none to compare it with")
        return _first_seconds(daemon, instance, limits), last.makespan / instance.upper - 1, megabytes


def run(settings: Settings) -> list[Finding]:
    rows, everything = [], []
    for instance in settings.instances("jobshop-large"):
        runs = [_measure(settings, instance, limits) for limits in settings.rounds()]
        first, excess, megabytes = zip(*runs)
        rows.append(
            (
                instance.name,
                len(instance.problem.tasks),
                f"{max(first):.2f}",
                f"{fmean(excess):.2%}",
                f"{max(megabytes):.0f}",
            )
        )
        everything += runs
    if not rows:
        return []
    print_table(
        "Large shops",
        "The mean excess at the time limit; otherwise the worst of any seed.",
        ["Instance", "Tasks", "Seconds to a first schedule", "Above the best known", "The daemon's peak, in MB"],
        rows,
    )
    first, excess, megabytes = zip(*everything)
    wait, mean, peak = max(first), fmean(excess), max(megabytes)
    return [
        Finding(
            "Large shops: first schedule", f"{wait:.2f} s", f"{TARGET_FIRST_SECONDS} s", wait <= TARGET_FIRST_SECONDS
        ),
        Finding("Large shops: excess", f"{mean:.2%}", f"{TARGET_EXCESS:.0%}", mean <= TARGET_EXCESS),
        Finding("Large shops: memory", f"{peak:.0f} MB", f"under {TARGET_MEGABYTES} MB", peak < TARGET_MEGABYTES),
    ]
