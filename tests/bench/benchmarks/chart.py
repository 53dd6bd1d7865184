"""The web page's Gantt chart in Chromium: the wait for a large schedule, and the frames while it is panned."""

import json
import subprocess
from statistics import fmean

from bench.daemon import HOST, Daemon, running_daemon
from bench.instances import ROOT, random_shop
from bench.problem import BenchError, Json
from bench.report import Finding, print_table
from bench.settings import Settings

MACHINES = 100
SOLVE_SECONDS = 3
# For each number of tasks: the most seconds to draw them, and the fewest frames a second.
TARGETS = {10_000: (1, 50), 100_000: (5, 20)}


def _solved_shop(daemon: Daemon, tasks: int) -> str:
    shop = random_shop(tasks // MACHINES, MACHINES, 1).text.encode()
    job: str = json.loads(daemon.request("POST", f"/v1/jobs?format=jobshop&time_limit={SOLVE_SECONDS}", shop))["id"]
    daemon.request("GET", f"/v1/jobs/{job}?wait=60", seconds=60)
    return job


def _measure(daemon: Daemon, job: str, tasks: int) -> Json:
    command = ["node", str(ROOT / "tests/web/measure.js"), f"http://{HOST}:{daemon.port}/#/jobs/{job}/chart"]
    figures: Json = json.loads(subprocess.run(command, stdout=subprocess.PIPE, timeout=300, check=True).stdout)
    if figures["count"] != f"{tasks:,} tasks":
        raise BenchError(f"the chart of {tasks} tasks says that it has {figures['count']}")
    return figures


def run(settings: Settings) -> list[Finding]:
    rows, findings = [], []
    for tasks, (most_seconds, least_rate) in TARGETS.items():
        with running_daemon(settings.daemon) as daemon:
            job = _solved_shop(daemon, tasks)
            runs = [_measure(daemon, job, tasks) for _ in range(settings.seeds)]
        drawn, search, regroup = (max(each[key] for each in runs) / 1000 for key in ("drawn", "search", "regroup"))
        rates = [min(1000 / fmean(each[key]) for each in runs) for key in ("whole", "zoomed")]
        rows.append((tasks, f"{drawn:.2f}", *(f"{rate:.0f}" for rate in rates), f"{search:.2f}", f"{regroup:.2f}"))
        title, rate = f"A chart of {tasks:,} tasks", min(rates)
        findings += [
            Finding(f"{title}: drawn", f"{drawn:.2f} s", f"{most_seconds} s", drawn <= most_seconds),
            Finding(f"{title}: panned", f"{rate:.0f} frames a second", str(least_rate), rate >= least_rate),
        ]
    print_table(
        "The chart",
        "Seconds, and frames a second while panning, in a window of 1920 × 1080 with no GPU; the worst of the runs.",
        ["Tasks", "Drawn", "Frames, all in sight", "Frames, zoomed in", "A search", "Rows by group"],
        rows,
    )
    return findings
