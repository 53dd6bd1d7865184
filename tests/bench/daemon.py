"""Starts a provisod of the benchmark's own on a free loopback port, and speaks HTTP to it."""

import json
import os
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from http.client import HTTPConnection, HTTPResponse
from pathlib import Path

from bench.problem import BenchError, Json

HOST = "127.0.0.1"
PATIENCE = 60.0  # seconds that the daemon may take beyond what it was asked to


class Daemon:
    def __init__(self, process: "subprocess.Popen[bytes]", port: int) -> None:
        self.process = process
        self.port = port
        self.was_killed = False

    def kill(self) -> None:
        self.was_killed = True
        self.process.kill()
        self.process.wait()

    @contextmanager
    def _exchange(self, method: str, path: str, body: bytes, accept: str, seconds: float) -> Iterator[HTTPResponse]:
        with closing(HTTPConnection(HOST, self.port, timeout=seconds + PATIENCE)) as connection:
            connection.request(method, path, body or None, {"Accept": accept, "Content-Type": "application/json"})
            with connection.getresponse() as response:
                if response.status >= 400:
                    raise BenchError(f"{method} {path} answered {response.status}: {response.read().decode().strip()}")
                yield response

    def request(
        self, method: str, path: str, body: bytes = b"", seconds: float = 0, accept: str = "application/json"
    ) -> bytes:
        """The answer's body, over a new connection."""
        with self._exchange(method, path, body, accept, seconds) as response:
            return response.read()

    def _stream(self, method: str, path: str, body: bytes, seconds: float) -> Iterator[tuple[float, Json]]:
        with self._exchange(method, path, body, "application/x-ndjson", seconds) as response:
            for line in response:
                if line.strip():
                    yield time.perf_counter(), json.loads(line)

    def events(self, job: str, seconds: float) -> Iterator[tuple[float, Json]]:
        """A job's events, each with the perf_counter at which it was read."""
        return self._stream("GET", f"/v1/jobs/{job}/events", b"", seconds)

    def solve_events(self, body: bytes, seconds: float) -> Iterator[tuple[float, Json]]:
        """The same for a problem that is not stored."""
        return self._stream("POST", "/v1/solve", body, seconds)

    def metric(self, series: str) -> float:
        for line in self.request("GET", "/metrics").decode().splitlines():
            if line.startswith(f"{series} "):
                return float(line.removeprefix(series))
        raise BenchError(f"the daemon has no metric {series}")

    def _status_bytes(self, key: str) -> int:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return 1024 * int(re.findall(rf"{key}:\s*(\d+) kB", status)[0])

    def resident_bytes(self) -> int:
        return self._status_bytes("VmRSS")

    def peak_resident_bytes(self) -> int:
        return self._status_bytes("VmHWM")

    def descriptors(self) -> int:
        return len(os.listdir(f"/proc/{self.process.pid}/fd"))


def announced_port(process: "subprocess.Popen[bytes]", log: Path) -> int:
    deadline = time.monotonic() + PATIENCE
    while process.poll() is None and time.monotonic() < deadline:
        if announcement := re.search(r"listening on http://[\d.]+:(\d+)\D", log.read_text()):
            return int(announcement[1])
        time.sleep(0.001)
    raise BenchError(f"the daemon did not start: {log.read_text().strip()}")


def stop_process(process: "subprocess.Popen[bytes]") -> None:
    process.terminate()
    try:
        process.wait(PATIENCE)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


@contextmanager
def running_daemon(program: Path, *flags: str, data: str = "data") -> Iterator[Daemon]:
    """It runs in an empty folder with default settings, and has to end well unless it is killed."""
    environment = {key: value for key, value in os.environ.items() if not key.startswith("PROVISO_")}
    command = [str(program), "--listen", f"{HOST}:0", "--data", data, *flags]
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log")
        with log.open("wb") as output:
            process = subprocess.Popen(command, cwd=folder, env=environment, stdout=output, stderr=output)
        try:
            daemon = Daemon(process, announced_port(process, log))
            yield daemon
        finally:
            stop_process(process)
        if process.returncode and not daemon.was_killed:
            raise BenchError(f"the daemon ended with {process.returncode}: {log.read_text()[-2000:]}")
