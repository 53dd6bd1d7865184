"""The benchmark's command line."""

import argparse
import subprocess
import sys
from http.client import HTTPException
from pathlib import Path

from bench.benchmarks import (
    chart,
    classics,
    cloning,
    compare,
    conflicts,
    failures,
    faults,
    large,
    linear,
    memory,
    minizinc,
    nodes,
    propagation,
    reading,
    reals,
    replanning,
    service,
    sets,
    steering,
    stopping,
    vector_paths,
    year,
)
from bench.instances import ROOT
from bench.problem import BenchError
from bench.report import describe_machine, print_findings
from bench.settings import Settings

BENCHMARKS = {
    "compare": compare,
    "large": large,
    "vector-paths": vector_paths,
    "memory": memory,
    "stopping": stopping,
    "failures": failures,
    "propagation": propagation,
    "classics": classics,
    "sets": sets,
    "linear": linear,
    "reals": reals,
    "minizinc": minizinc,
    "reading": reading,
    "conflicts": conflicts,
    "steering": steering,
    "cloning": cloning,
    "service": service,
    "replanning": replanning,
    "year": year,
    "faults": faults,
    "nodes": nodes,
    "chart": chart,
}
PEERS = ("cpsat", "yardstick", "gecode", "pumpkin", "none")
ROWS = f"service ({', '.join(service.ROWS)}) or nodes ({', '.join(nodes.ROWS)})"


def _names(text: str) -> list[str]:
    return list(dict.fromkeys(text.split(",")))


def _parser() -> argparse.ArgumentParser:
    summaries = (f"  {name:14}{(module.__doc__ or '').splitlines()[0]}" for name, module in BENCHMARKS.items())
    parser = argparse.ArgumentParser(
        prog="tests/bench/run",
        description="Measures Proviso, checks every answer, and prints Markdown. It exits with 1 on a wrong answer.",
        epilog="benchmarks:\n" + "\n".join(summaries),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("benchmarks", nargs="*", metavar="BENCHMARK", help="default: all, or compare if a suite is named")
    add("--suite", type=_names, metavar="A,B", help="suites of ../shared/data/suites.tsv, random-14x14, workshops")
    add("--only", type=_names, metavar="A,B", help=f"only these instances, or rows of {ROWS}")
    add("--peers", type=_names, metavar="A,B", help=f"from {', '.join(PEERS)} (default: by suite)")
    add("--mode", choices=("proof", "quality"), help="time to the proof, or excess at the limit (default: by suite)")
    add("--threads", type=int, default=1, metavar="N", help="for Proviso and its peers alike (default: 1)")
    add("--time-limit", type=float, metavar="SECONDS", help="for each run (default: by benchmark and suite)")
    add("--seeds", type=int, default=3, metavar="N", help="run with the seeds 1 to N (default: 3)")
    add("--plot", type=Path, metavar="FILE.svg", help="with compare: draw the times to a proof against CP-SAT's")
    add("--changes", type=int, default=10_000, metavar="N", help="with year: how many to make (default: 10000)")
    add("--faults", type=int, default=100, metavar="N", help="with faults: how many to inject (default: 100)")
    add("--fault-seed", type=int, default=1, metavar="N", help="with faults: which ones (default: 1)")
    add("--flatzinc", type=Path, default=ROOT / "build-bench/flatzinc", metavar="DIR", help="with minizinc: its cache")
    add("--daemon", type=Path, default=ROOT / "build-bench/bin/provisod", metavar="FILE", help="of another build")
    return parser


def _read_arguments() -> tuple[list[str], Settings]:
    parser = _parser()
    given = parser.parse_intermixed_args()
    for kind, names, known in (("benchmark", given.benchmarks, list(BENCHMARKS)), ("peer", given.peers, list(PEERS))):
        for name in set(names or []) - set(known):
            parser.error(f"there is no {kind} {name}; there are {', '.join(known)}")
    if given.threads < 1 or given.seeds < 1 or not (given.time_limit is None or given.time_limit > 0):
        parser.error("--threads, --seeds and --time-limit must be above zero")
    if given.changes < 20:
        parser.error("--changes must be at least 20")
    if given.faults < 4:
        parser.error("--faults must be at least 4")
    settings = Settings(
        given.daemon.resolve(),
        given.suite,
        given.only,
        given.peers,
        given.mode,
        given.threads,
        given.time_limit,
        given.seeds,
        given.plot,
        given.changes,
        given.flatzinc.resolve(),
        given.faults,
        given.fault_seed,
    )
    return given.benchmarks or (["compare"] if given.suite else list(BENCHMARKS)), settings


def main() -> int:
    names, settings = _read_arguments()
    note = f"{describe_machine()}. Threads: {settings.threads}. Seeds: {settings.seeds}."
    if settings.only:
        note += f" Only {', '.join(settings.only)}."
    try:
        findings = [finding for name in names for finding in BENCHMARKS[name].run(settings)]
        if not findings:
            raise BenchError("nothing was measured: no instance fits the options")
    except (BenchError, HTTPException, OSError, subprocess.CalledProcessError) as error:
        print(f"tests/bench/run: {error}", *getattr(error, "__notes__", []), sep="\n", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    print_findings(findings, note)
    return 0


if __name__ == "__main__":
    sys.exit(main())
