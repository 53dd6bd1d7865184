"""The single-purpose job-shop programs of ../shared/yardstick. A run is the whole process.

They print no schedule, only a makespan that they checked themselves, which is held against the other solvers'.
"""

import subprocess
import tempfile
import time
from pathlib import Path

from bench.instances import SHARED, Instance
from bench.measure import Limits, Run
from bench.problem import BenchError
from bench.report import processor

LANES = 16


class Yardstick:
    shows_schedules = False

    def __init__(self) -> None:
        self.vector = "avx512f" in processor("flags").split()
        self.name = "prove_vector.c" if self.vector else "prove_scalar.c"
        self.folder = tempfile.TemporaryDirectory()

    def _program(self, instance: Instance) -> Path:
        jobs, machines = instance.shop_size
        if instance.format != "jobshop" or len(instance.problem.tasks) != jobs * machines or jobs > 2 * LANES:
            raise BenchError(f"{self.name} solves plain job shops of up to {2 * LANES} jobs, not {instance.name}")
        vectors = 1 if jobs <= LANES else 2
        program = Path(self.folder.name, f"prove{vectors}")
        if not program.exists():
            size = [f"-DK={vectors}"] if self.vector else []
            source = SHARED / "yardstick" / self.name
            subprocess.run(["cc", "-O2", "-march=native", "-w", *size, "-o", str(program), str(source)], check=True)
        return program

    def solve(self, instance: Instance, limits: Limits) -> Run:
        program = self._program(instance)
        shop = Path(self.folder.name, "shop.txt")
        shop.write_text(instance.text)
        environment = {"TL": str(limits.seconds), "SEED": str(limits.seed)}
        began = time.perf_counter()
        output = subprocess.run([program, shop], env=environment, stdout=subprocess.PIPE, text=True, check=True).stdout
        seconds = time.perf_counter() - began
        _, makespan, state, *_ = output.splitlines()[-1].split()
        if int(makespan) < 0:
            return Run("unknown", seconds)
        return Run("optimal" if state == "optimal" else "feasible", seconds, int(makespan))
