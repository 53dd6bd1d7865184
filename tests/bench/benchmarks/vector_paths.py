"""Each vector path that the processor has, against the portable one, with a daemon for each."""

from contextlib import ExitStack

from bench.daemon import running_daemon
from bench.measure import mean_seconds, side_by_side
from bench.report import Finding, print_table, processor, seconds_cell
from bench.settings import Settings
from bench.solvers.proviso import Proviso

NEEDS = {"avx2": {"avx2", "bmi1", "bmi2"}, "avx512": {"avx512f", "bmi1", "bmi2"}}


def run(settings: Settings) -> list[Finding]:
    instances, rounds = settings.instances("paper"), settings.rounds()
    if not instances:
        return []
    limit = rounds[0].seconds
    paths = ["portable", *(path for path, flags in NEEDS.items() if flags <= set(processor("flags").split()))]
    with ExitStack() as stack:
        daemons = [stack.enter_context(running_daemon(settings.daemon, "--vector-path", path)) for path in paths]
        solvers = [Proviso(daemon, path) for daemon, path in zip(daemons, paths)]
        results = {
            instance.name: side_by_side(instance, [[each] for each in solvers], rounds) for instance in instances
        }
    pooled = {path: [run for runs in results.values() for run in runs[path]] for path in paths}
    print_table(
        "Vector paths: seconds to the proof",
        "Geometric means of the whole request.",
        ["Instance", *paths],
        [
            [name, *(seconds_cell(runs[path], limit) for path in paths)]
            for name, runs in {**results, "**All**": pooled}.items()
        ],
    )
    findings = []
    for path in NEEDS:
        work = f"The {path} path against the portable one"
        if path in paths:
            ratio = mean_seconds(pooled["portable"], limit) / mean_seconds(pooled[path], limit)
            findings.append(Finding(work, f"{ratio:.2f}× as fast", "faster", ratio > 1))
        else:
            findings.append(Finding(work, "this processor lacks it"))
    return findings
