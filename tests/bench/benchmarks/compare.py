"""Proviso beside its peers on whole suites: the time to a proof, or the quality at the time limit."""

from dataclasses import dataclass
from statistics import fmean

from bench import plot
from bench.daemon import running_daemon
from bench.instances import Instance
from bench.measure import Limits, Run, Solver, mean_seconds, side_by_side, speedup
from bench.problem import BenchError
from bench.report import Finding, print_table, seconds_cell
from bench.settings import Settings
from bench.solvers.proviso import Proviso
from bench.solvers.yardstick import Yardstick

OURS = "Proviso"


@dataclass(frozen=True)
class Peer:
    name: str
    settings: list[Solver]  # on each instance, the best of these counts


@dataclass(frozen=True)
class Plan:
    """How a suite is run unless the command line says otherwise, and its targets on one thread."""

    peers: tuple[str, ...] = ("cpsat",)
    mode: str = "proof"
    seconds: float = 60
    least_speedup: float | None = None  # over CP-SAT
    most_slowdown: float | None = None  # against the yardstick, with no 10 ms added


PLANS = {
    "paper": Plan(("yardstick", "cpsat"), least_speedup=5, most_slowdown=2),
    "random-14x14": Plan(("yardstick",), most_slowdown=2),
    "jobshop-proof": Plan(least_speedup=5),
    "flexible-proof": Plan(least_speedup=3),
    "rcpsp-proof": Plan(least_speedup=2),
    "multi-mode": Plan(least_speedup=1),
    "time-lags": Plan(least_speedup=1),
    "jobshop-hard": Plan(mode="quality"),
    "jobshop-large": Plan(mode="quality"),
    "jobshop-quality": Plan(mode="quality", seconds=10),
    "flexible-quality": Plan(mode="quality", seconds=10),
    "rcpsp-quality": Plan(mode="quality", seconds=10),
    "workshops": Plan(mode="quality", seconds=10),
}

Results = dict[str, list[list[Run]]]  # for Proviso and each peer, for each instance, a run for each seed


def _peer(key: str) -> Peer:
    if key == "yardstick":
        yardstick = Yardstick()
        return Peer(yardstick.name, [yardstick])
    from bench.solvers import cpsat  # only this peer needs ortools

    return Peer("CP-SAT", list(cpsat.SETTINGS))


def _mean_makespan(runs: list[Run]) -> float:
    return fmean(float("inf") if run.makespan is None else run.makespan for run in runs)


def best_setting(candidates: list[list[Run]], mode: str, limit: float) -> list[Run]:
    """One setting's runs on an instance, for all the seeds: choosing seed by seed would reward luck."""
    if mode == "proof":
        return min(candidates, key=lambda runs: (mean_seconds(runs, limit), _mean_makespan(runs)))
    return min(candidates, key=lambda runs: (_mean_makespan(runs), mean_seconds(runs, limit)))


def _measure(ours: Solver, peers: list[Peer], instances: list[Instance], rounds: list[Limits], mode: str) -> Results:
    entrants = [Peer(OURS, [ours]), *peers]
    results: Results = {entrant.name: [] for entrant in entrants}
    for instance in instances:
        runs = side_by_side(instance, [entrant.settings for entrant in entrants], rounds, race=mode == "proof")
        for entrant in entrants:
            candidates = [runs[solver.name] for solver in entrant.settings]
            results[entrant.name].append(best_setting(candidates, mode, rounds[0].seconds))
    return results


def _answer(runs: list[Run]) -> str:
    makespans = [run.makespan for run in runs if run.makespan is not None]
    return str(min(makespans)) if makespans else runs[0].status


def _proof_row(label: str, answer: str, runs: dict[str, list[Run]], limit: float) -> list[str]:
    row = [label, answer, seconds_cell(runs[OURS], limit)]
    for peer in list(runs)[1:]:
        row += [seconds_cell(runs[peer], limit), f"{speedup(runs[OURS], runs[peer], limit):.2f}"]
    return row


def _against(suite: str, peer: str, pooled: dict[str, list[Run]], limit: float, plan: Plan) -> Finding:
    work = f"`{suite}` against {peer}"
    ratio = speedup(pooled[OURS], pooled[peer], limit)
    ours, theirs = mean_seconds(pooled[OURS], limit), mean_seconds(pooled[peer], limit)
    times = f"{ours:.3f} s against {theirs:.3f} s"
    if peer == "CP-SAT":
        measured, least = f"{ratio:.2f}× as fast ({times})", plan.least_speedup
        return Finding(work, measured, f"at least {least}×", ratio >= least) if least else Finding(work, measured)
    measured, most = f"{ours / theirs:.2f}× its time ({times})", plan.most_slowdown
    return Finding(work, measured, f"at most {most}×", ours <= most * theirs) if most else Finding(work, measured)


def _report_proofs(
    suite: str, instances: list[Instance], results: Results, limits: Limits, plan: Plan
) -> list[Finding]:
    limit, peers = limits.seconds, list(results)[1:]
    pooled = {name: [run for runs in table for run in runs] for name, table in results.items()}
    rows = [
        _proof_row(each.name, _answer(results[OURS][index]), {name: results[name][index] for name in results}, limit)
        for index, each in enumerate(instances)
    ]
    print_table(
        f"`{suite}`: seconds to the proof",
        f"Geometric means. The limit is {limit:g} s. A ratio is (peer + 10 ms) / (Proviso + 10 ms).",
        ["Instance", "Makespan", OURS, *(column for peer in peers for column in (peer, "Ratio"))],
        [*rows, _proof_row("**All**", "", pooled, limit)],
    )
    proved, total = sum(run.proved for run in pooled[OURS]), len(pooled[OURS])
    findings = [Finding(f"`{suite}`, posted as JSON", f"{proved} of {total} runs proved", "all", proved == total)]
    return findings + [_against(suite, peer, pooled, limit, plan if limits.threads == 1 else Plan()) for peer in peers]


def _percent(excess: float) -> str:
    return "no schedule" if excess == float("inf") else f"{excess:.2%}"


def _report_quality(suite: str, instances: list[Instance], results: Results, limits: Limits) -> list[Finding]:
    rows = []
    excesses: dict[str, list[float]] = {name: [] for name in results}
    for index, instance in enumerate(instances):
        # Where no schedule is published, the best of this run stands in.
        best = instance.upper or min(_mean_makespan([run]) for table in results.values() for run in table[index])
        row = [instance.name, f"{best:.0f}"]
        for name, table in results.items():
            makespan = _mean_makespan(table[index])
            excesses[name].append(makespan if makespan == float("inf") else makespan / best - 1)
            row += [_percent(excesses[name][-1]), f"{fmean(run.bound or 0 for run in table[index]):.0f}"]
        rows.append(row)
    means = {name: _percent(fmean(values)) for name, values in excesses.items()}
    print_table(
        f"`{suite}`: excess over the best known schedule",
        f"Means after {limits.seconds:g} s, each with the mean lower bound.",
        ["Instance", "Best known", *(column for name in results for column in (name, "Bound"))],
        [*rows, ["**All**", "", *(cell for mean in means.values() for cell in (mean, ""))]],
    )
    measured = ", ".join(f"{name} {mean}" for name, mean in means.items())
    return [Finding(f"`{suite}`, excess after {limits.seconds:g} s", measured)]


def _points(results: Results, limit: float) -> plot.Points:
    pairs = zip(results["CP-SAT"], results[OURS], strict=True)
    return [(mean_seconds(peer, limit), mean_seconds(ours, limit)) for peer, ours in pairs]


def run(settings: Settings) -> list[Finding]:
    findings = []
    points: dict[str, plot.Points] = {}
    for suite in settings.suites or ["paper", "random-14x14"]:
        instances, plan = settings.chosen_from(suite), PLANS.get(suite, Plan())
        if not instances:
            continue
        keys = settings.peers or [key for key in plan.peers if key != "yardstick" or settings.threads == 1]
        if "yardstick" in keys and settings.threads != 1:
            raise BenchError("the yardstick runs on one thread only")
        peers = [_peer(key) for key in keys if key not in ("none", "gecode", "pumpkin")]
        mode, rounds = settings.mode or plan.mode, settings.rounds(plan.seconds)
        with running_daemon(settings.daemon) as daemon:
            results = _measure(Proviso(daemon), peers, instances, rounds, mode)
        if mode == "proof":
            findings += _report_proofs(suite, instances, results, rounds[0], plan)
            if "CP-SAT" in results:
                points[suite] = _points(results, rounds[0].seconds)
        else:
            findings += _report_quality(suite, instances, results, rounds[0])
    if settings.plot:
        if not points:
            raise BenchError("--plot needs times to a proof against CP-SAT")
        plot.draw(points, settings.plot)
    return findings
