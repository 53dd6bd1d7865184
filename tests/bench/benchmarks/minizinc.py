"""MiniZinc Challenge models under free search, beside Gecode, Pumpkin and the listed times of Chuffed."""

import csv
import re
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from bench.checker import WrongAnswer
from bench.instances import SHARED
from bench.measure import Limits, Run, mean_seconds, speedup
from bench.problem import BenchError
from bench.report import Finding, print_table, seconds_cell
from bench.settings import Settings
from bench.solvers.flatzinc import FlatSolver, Model, feed_back, gecode, registered

TABLE = SHARED / "data/minizinc/problems.tsv"
OURS, GECODE, PUMPKIN = "Proviso", "Gecode", "Pumpkin"
DEFAULT_LIMIT = 30
TARGET_OVER_GECODE = 2
NOTE = (
    "Seconds of the solver alone, reading included, under free search. A run that is stopped or fails counts as the "
    "limit of {:g} s. Chuffed's times are the table's, and were not taken side by side."
)


@dataclass(frozen=True)
class Entry:
    model: Model
    answer: str  # the optimum, or "satisfiable"
    chuffed_seconds: float


def _entries(only: list[str] | None) -> list[Entry]:
    with TABLE.open(newline="") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    entries = []
    for row in rows:
        model = Model(row["model"].split("/")[0], (TABLE.parent / row["model"], TABLE.parent / row["data"]))
        if not only or model.name in only:
            entries.append(Entry(model, row["answer"], float(row["chuffed_seconds"])))
    return entries


def _solvers(settings: Settings) -> tuple[list[FlatSolver], list[Finding]]:
    """The solvers to run, and a line for a peer that is wanted and cannot run."""
    share = settings.daemon.parents[1] / "share/minizinc"
    program = settings.daemon.with_name("fzn-proviso")
    solvers = [FlatSolver(OURS, str(share / "solvers/proviso.msc"), program, share / "proviso", settings.flatzinc)]
    if settings.peers is None or "gecode" in settings.peers:
        solvers.append(gecode(settings.flatzinc))
    if settings.peers is not None and "pumpkin" not in settings.peers:
        return solvers, []
    pumpkin = registered(PUMPKIN, settings.flatzinc)
    if pumpkin and (pumpkin.takes_threads or settings.threads == 1):
        return [*solvers, pumpkin], []
    why = "it runs on one thread only" if pumpkin else "`minizinc --solvers` does not list it; set MZN_SOLVER_PATH"
    return solvers, [Finding(f"MiniZinc models against {PUMPKIN}", f"skipped: {why}")]


def _check(entry: Entry, flat: Path, outcome: Run) -> None:
    if outcome.status == "infeasible":
        raise WrongAnswer(f"it is called unsatisfiable, and the listed answer is {entry.answer}")
    if outcome.status == "unknown":
        return
    found = "satisfiable" if outcome.makespan is None else str(outcome.makespan)
    if outcome.proved and found != entry.answer:
        raise WrongAnswer(f"{found} is called settled, and the listed answer is {entry.answer}")
    if outcome.makespan is not None and found != entry.answer:
        maximises = re.search(r"\bmaximize\s+\S+\s*;\s*$", flat.read_text()[-1000:]) is not None
        if (outcome.makespan > int(entry.answer)) == maximises:
            raise WrongAnswer(f"{found} is better than the listed optimum, {entry.answer}")


def _measure(solver: FlatSolver, entry: Entry, limits: Limits, accepted: set[str]) -> Run:
    """A failure is a run too, so that one model cannot hide the rest."""
    try:
        outcome, solution = solver.solve(entry.model, limits)
        _check(entry, solver.compiled(entry.model), outcome)
        if solver.name == OURS and solution and solution not in accepted:
            feed_back(entry.model, solution, outcome.proved)
            accepted.add(solution)
        progress = f"{outcome.status} {outcome.makespan}, {outcome.seconds:.3f} s"
    except (WrongAnswer, BenchError) as error:
        outcome = Run("wrong" if isinstance(error, WrongAnswer) else "failed", limits.seconds)
        progress = f"{outcome.status}: {error}"
    print(f"{entry.model.name}, seed {limits.seed}, {solver.name}: {progress}", file=sys.stderr, flush=True)
    return outcome


def _fault(runs: list[Run]) -> str | None:
    return next((fault for fault in ("wrong", "failed") if any(one.status == fault for one in runs)), None)


def _settled(results: list[list[Run]]) -> int:
    return sum(all(one.proved for one in runs) for runs in results)


def _against(peer: str, ours: list[list[Run]], theirs: list[list[Run]], limit: float) -> Finding:
    """Leaves out the models on which the peer fails, which say nothing of its speed. Only Gecode sets a target."""
    kept = [place for place, runs in enumerate(theirs) if not _fault(runs)]
    work = f"MiniZinc models against {peer}"
    target = f"{TARGET_OVER_GECODE}x, and as many settled" if peer == GECODE else ""
    if not kept:
        return Finding(work, f"{peer} failed on every model", target, False if target else None)
    ours, theirs = [ours[place] for place in kept], [theirs[place] for place in kept]
    ratio = speedup(sum(ours, []), sum(theirs, []), limit)
    measured = f"{ratio:.2f}x on {len(kept)} models; {_settled(ours)} settled against {_settled(theirs)}"
    met = ratio >= TARGET_OVER_GECODE and _settled(ours) >= _settled(theirs)
    return Finding(work, measured, target, met if target else None)


def _findings(entries: list[Entry], results: dict[str, list[list[Run]]], limit: float) -> list[Finding]:
    settled = _settled(results[OURS])
    total = sum(mean_seconds(runs, limit) for runs in results[OURS])
    chuffed = sum(entry.chuffed_seconds for entry in entries)
    answers = "MiniZinc models: the listed answer, accepted as data"
    times = "MiniZinc models: total time against Chuffed's, not taken side by side"
    findings = [
        Finding(answers, f"{settled} of {len(entries)}", "all", settled == len(entries)),
        Finding(times, f"{total:.2f} s", f"{chuffed:.2f} s", total <= chuffed),
    ]
    return findings + [_against(peer, results[OURS], runs, limit) for peer, runs in results.items() if peer != OURS]


def run(settings: Settings) -> list[Finding]:
    if not TABLE.exists() or not shutil.which("minizinc"):
        lacking = "the program minizinc" if TABLE.exists() else "../shared/data/minizinc/problems.tsv"
        return [Finding("MiniZinc models", f"skipped: {lacking} is missing")]
    entries, rounds = _entries(settings.only), settings.rounds(DEFAULT_LIMIT)
    if not entries:
        return []
    solvers, skipped = _solvers(settings)
    limit = rounds[0].seconds
    results: dict[str, list[list[Run]]] = {solver.name: [[] for _ in entries] for solver in solvers}
    rows = []
    for place, entry in enumerate(entries):
        accepted: set[str] = set()
        for limits in rounds:
            for solver in solvers:
                results[solver.name][place].append(_measure(solver, entry, limits, accepted))
        cells = [_fault(runs[place]) or seconds_cell(runs[place], limit) for runs in results.values()]
        rows.append([entry.model.name, entry.answer, *cells, f"{entry.chuffed_seconds:.2f}"])
    print_table("MiniZinc models", NOTE.format(limit), ["Model", "Answer", *results, "Chuffed"], rows)
    wrong = [entry.model.name for entry, runs in zip(entries, results[OURS]) if _fault(runs) == "wrong"]
    if wrong:
        raise WrongAnswer(f"wrong answers from {OURS} on {', '.join(wrong)}")
    return _findings(entries, results, limit) + skipped
