"""The failures that the proof of optimality needs by itself: every task must end before the known optimum."""

from statistics import geometric_mean

from bench.checker import WrongAnswer
from bench.daemon import running_daemon
from bench.instances import Instance
from bench.measure import Limits, Run
from bench.report import Finding, print_table, seconds_cell
from bench.settings import Settings
from bench.solvers.proviso import Proviso

# Table 2 of the 1997 paper, whose MT10 is ft10.
PUBLISHED = {
    "ft10": 1795,
    "abz5": 1431,
    "abz6": 148,
    "la19": 1066,
    "la20": 881,
    "orb01": 7533,
    "orb02": 425,
    "orb03": 22590,
    "orb04": 1034,
    "orb05": 871,
}


def _prove(proviso: Proviso, instance: Instance, optimum: int, limits: Limits) -> Run:
    tasks = [{**task, "deadline": optimum - 1} for task in instance.document["tasks"]]
    # Naming the conflict would add failures of its own.
    proof = proviso.solve_document({**instance.document, "tasks": tasks, "options": {"explain": False}}, limits)
    if proof.status not in ("infeasible", "unknown"):
        raise WrongAnswer(f"wrong answer from Proviso on {instance.name}: a schedule below the optimum of {optimum}")
    return proof


def _failures(proofs: list[Run]) -> str:
    mean = geometric_mean(max(1, proof.statistics["failures"]) for proof in proofs)
    return f"{mean:,.0f}" if all(proof.proved for proof in proofs) else f"over {mean:,.0f}"


def run(settings: Settings) -> list[Finding]:
    rounds = settings.rounds()
    with running_daemon(settings.daemon) as daemon:
        proofs = {
            instance.name: [_prove(Proviso(daemon), instance, instance.upper, limits) for limits in rounds]
            for instance in settings.instances("paper")
            if instance.upper and instance.lower == instance.upper
        }
    if not proofs:
        return []
    print_table(
        "Failures for the proof alone",
        "Geometric means, with a deadline one below the optimum on every task.",
        ["Instance", "Proviso", "The 1997 paper", "Proviso's seconds"],
        [
            (
                name,
                _failures(runs),
                f"{PUBLISHED[name]:,}" if name in PUBLISHED else "",
                seconds_cell(runs, rounds[0].seconds),
            )
            for name, runs in proofs.items()
        ],
    )
    measured = _failures([proof for runs in proofs.values() for proof in runs]) + " as a geometric mean"
    if proofs.keys() <= PUBLISHED.keys():
        measured += f"; {geometric_mean(PUBLISHED[name] for name in proofs):,.0f} in the 1997 paper"
    return [Finding("Failures for the proof alone", measured)]
