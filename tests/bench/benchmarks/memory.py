"""Memory for a solve: what the job counts, and the peak resident size of a daemon that has done nothing else."""

from bench.daemon import running_daemon
from bench.measure import side_by_side
from bench.report import Finding, print_table
from bench.settings import Settings
from bench.solvers.proviso import Proviso

MEGABYTE = 1_000_000
TARGET_SIZE = (15, 15)
TARGET_MEGABYTES = 32


def run(settings: Settings) -> list[Finding]:
    instances = settings.instances("jobshop-proof")
    if not settings.suites:
        instances = [instance for instance in instances if instance.shop_size == TARGET_SIZE]
    if not instances:
        return []
    peaks = {instance.name: (0.0, 0.0) for instance in instances}
    for instance in instances:
        for limits in settings.rounds():
            with running_daemon(settings.daemon) as daemon:
                (solved,) = side_by_side(instance, [[Proviso(daemon)]], [limits])["Proviso"]
                counted, resident = peaks[instance.name]
                peaks[instance.name] = (
                    max(counted, solved.statistics["memory_bytes"] / MEGABYTE),
                    max(resident, daemon.peak_resident_bytes() / MEGABYTE),
                )
    print_table(
        "Memory",
        "Megabytes, the most of any seed.",
        ["Instance", "The job's `memory_bytes`", "The daemon's peak resident size"],
        [(name, f"{counted:.1f}", f"{resident:.1f}") for name, (counted, resident) in peaks.items()],
    )
    counted, resident = (max(peak[column] for peak in peaks.values()) for column in (0, 1))
    measured = f"{counted:.1f} MB in the job, {resident:.1f} MB in the daemon"
    if any(instance.shop_size != TARGET_SIZE for instance in instances):
        return [Finding("Memory", measured)]
    met = max(counted, resident) < TARGET_MEGABYTES
    return [Finding("Memory for a 15×15 shop", measured, f"under {TARGET_MEGABYTES} MB", met)]
