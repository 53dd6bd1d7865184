"""The method: solvers run in turn, every answer is checked, and times are compared by their geometric mean."""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from statistics import geometric_mean
from typing import Protocol

from bench.checker import WrongAnswer, checked_objective
from bench.instances import Instance
from bench.problem import Json

SHIFT = 0.010  # seconds added to both sides of a ratio, so that trivial instances cannot decide it
RACE_MARGIN = 1.1


@dataclass(frozen=True)
class Limits:
    seconds: float
    threads: int = 1
    seed: int = 1


@dataclass(frozen=True)
class Run:
    status: str  # as in Proviso's results
    seconds: float
    makespan: int | None = None
    bound: int | None = None
    schedule: Json | None = None
    statistics: Json = field(default_factory=dict)

    @property
    def proved(self) -> bool:
        return self.status in ("optimal", "infeasible")


class Solver(Protocol):
    @property
    def name(self) -> str:
        ...

    @property
    def shows_schedules(self) -> bool:
        ...

    def solve(self, instance: Instance, limits: Limits) -> Run:
        ...


class Referee:
    """Holds each run on an instance to its schedule, to the known bounds, and to what the earlier runs showed."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.reached = (float("inf") if instance.upper is None else instance.upper, "the literature")
        self.proved = (float(instance.lower or 0), "the literature")

    def check(self, solver: Solver, run: Run) -> Run:
        try:
            self._check_schedule(solver, run)
            self._check_claims(solver.name, run)
        except WrongAnswer as error:
            raise WrongAnswer(f"wrong answer from {solver.name} on {self.instance.name}: {error}") from None
        return run

    def _check_schedule(self, solver: Solver, run: Run) -> None:
        if (run.makespan is None) != (run.status in ("infeasible", "unknown")):
            raise WrongAnswer(f"the status is {run.status} and the makespan {run.makespan}")
        if run.makespan is not None and solver.shows_schedules:
            makespan = checked_objective(self.instance.problem, run.schedule or {})
            if makespan != run.makespan:
                raise WrongAnswer(f"the makespan is {makespan}, not {run.makespan}")

    def _check_claims(self, name: str, run: Run) -> None:
        if run.makespan is not None:
            self.reached = min(self.reached, (run.makespan, name))
        claims = (run.bound, {"optimal": run.makespan, "infeasible": float("inf")}.get(run.status))
        self.proved = max([self.proved, *((claim, name) for claim in claims if claim is not None)])
        if self.reached[0] < self.proved[0]:
            raise WrongAnswer("{1} has a makespan of {0}, but {3} a bound of {2}".format(*self.reached, *self.proved))


def side_by_side(
    instance: Instance, entrants: Sequence[Sequence[Solver]], rounds: Sequence[Limits], race: bool = False
) -> dict[str, list[Run]]:
    """Each solver's checked runs, by name. They take turns within a round, so that drift in the machine hits all.

    An entrant is a solver under one or more settings. In a race, a setting is stopped once it has taken a little longer
    than an earlier one needed for its proof, and is credited with that time as if it had finished: the entrant can
    only gain by it."""
    referee = Referee(instance)
    runs: dict[str, list[Run]] = {solver.name: [] for settings in entrants for solver in settings}
    for limits in rounds:
        for settings in entrants:
            allowed = limits
            for solver in settings:
                run = referee.check(solver, solver.solve(instance, allowed))
                progress = f"{solver.name}: {run.status} {run.makespan}, bound {run.bound}, {run.seconds:.3f} s"
                print(f"{instance.name}, seed {limits.seed}, {progress}", file=sys.stderr)
                if allowed.seconds < limits.seconds and not run.proved:
                    run = replace(run, status="optimal", seconds=allowed.seconds)
                elif race and run.proved:
                    allowed = replace(limits, seconds=min(allowed.seconds, run.seconds * RACE_MARGIN))
                runs[solver.name].append(run)
    return runs


def mean_seconds(runs: Iterable[Run], limit: float, shift: float = 0.0) -> float:
    """The geometric mean. A run with no proof inside the limit counts as the limit."""
    return geometric_mean((min(run.seconds, limit) if run.proved else limit) + shift for run in runs)


def speedup(ours: Iterable[Run], peer: Iterable[Run], limit: float) -> float:
    """The geometric mean of (peer + 10 ms) / (Proviso + 10 ms)."""
    return mean_seconds(peer, limit, SHIFT) / mean_seconds(ours, limit, SHIFT)
