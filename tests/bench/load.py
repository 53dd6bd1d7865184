"""Load from wrk, on one thread, since a client in Python would be slower than the daemon."""

import json
import math
import signal
import subprocess
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from bench.daemon import HOST, PATIENCE, Daemon
from bench.problem import BenchError, Json


@dataclass(frozen=True)
class Load:
    seconds: float
    statuses: dict[int, int]  # how many replies had each
    solutions: list[Json | None]  # the different ones; None for a reply with none
    milliseconds: list[float]  # the median, the 99th percentile and the most

    @property
    def rate(self) -> float:
        return sum(self.statuses.values()) / self.seconds

    def expect(self, status: int, *tolerated: int) -> "Load":
        if status not in self.statuses or self.statuses.keys() - {status, *tolerated}:
            raise BenchError(f"wanted replies of status {status}, and got {self.statuses}")
        return self


def _read(report: str) -> Load:
    lines = defaultdict(list)
    for line in report.splitlines():
        key, _, value = line.partition(" ")
        lines[key].append(value)
    if lines["broken"] != ["0"]:
        raise BenchError(f"wrk lost requests:\n{report}")
    return Load(
        float(lines["seconds"][0]),
        {int(status): int(times) for status, times in map(str.split, lines["status"])},
        [json.loads(solution) for solution in lines["solution"]],
        [float(figure) for figure in lines["milliseconds"][0].split()],
    )


def apply_load(
    daemon: Daemon, path: str, body: Json | None, clients: int, seconds: float, until: Callable[[], bool] | None = None
) -> Load:
    """Each client sends its next request once it has a reply. `until` may end the load early."""
    command = ["wrk", "-t1", f"-c{clients}", f"-d{math.ceil(seconds)}s", f"--timeout={PATIENCE:.0f}s"]
    command += ["-s", str(Path(__file__).with_suffix(".lua")), f"http://{HOST}:{daemon.port}{path}"]
    with subprocess.Popen(command + ([json.dumps(body)] if body else []), stdout=subprocess.PIPE, text=True) as wrk:
        try:
            while until and wrk.poll() is None:
                time.sleep(0.05)
                if until():
                    wrk.send_signal(signal.SIGINT)
                    break
            return _read(wrk.communicate()[0])
        finally:
            wrk.kill()
