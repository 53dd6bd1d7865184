"""Cloning a propagated 10×10 job shop, timed in C."""

import random
import subprocess

from bench.report import Finding, print_table
from bench.settings import Settings

SIZE = 10
TARGET_MICROSECONDS = 50


def _job_shop(seed: int) -> str:
    draw = random.Random(seed)
    jobs = (
        " ".join(f"{machine} {draw.randint(1, 99)}" for machine in draw.sample(range(SIZE), SIZE)) for _ in range(SIZE)
    )
    return "\n".join([f"{SIZE} {SIZE}", *jobs, ""])


def _measure(settings: Settings, seed: int) -> list[float]:
    program = settings.daemon.with_name("bench_cloning")
    done = subprocess.run([program], input=_job_shop(seed), text=True, stdout=subprocess.PIPE, timeout=120, check=True)
    return [float(line) for line in done.stdout.split()]


def run(settings: Settings) -> list[Finding]:
    times = {seed: _measure(settings, seed) for seed in range(1, settings.seeds + 1)}
    print_table(
        "Cloning",
        "Median microseconds to clone a random 10×10 job shop and free the copy.",
        ["Seed", "`pv_space_clone`", "A client's space"],
        [[str(seed), *(f"{time:.1f}" for time in both)] for seed, both in times.items()],
    )
    slowest = max(both[0] for both in times.values())
    work = "Cloning a propagated 10×10 job shop, in C"
    return [Finding(work, f"{slowest:.1f} µs", f"{TARGET_MICROSECONDS} µs", slowest <= TARGET_MICROSECONDS)]
