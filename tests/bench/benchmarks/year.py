"""A year of changes to one plan, with kills: every schedule is checked, and time and memory should stay flat."""

import json
import tempfile
import time
from collections import Counter
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from random import Random
from statistics import median

from bench.checker import WrongAnswer
from bench.plans.rules import check_moved, check_schedule, check_whole_plan
from bench.plans.session import Session
from bench.plans.workshop import DAY, Workshop
from bench.problem import BenchError, Json
from bench.report import Finding, print_table
from bench.settings import Settings

SEED = 1
TIME_LIMIT = 0.008  # seconds for each change
KILLS = ("during a change", "during a solve", "between changes")
AUDITS = 40  # readings of the whole plan, besides one after each kill
FLAT = 1.5  # the most that the last tenth may take, as a multiple of the first


@dataclass(frozen=True)
class Sample:
    acknowledged: float  # milliseconds
    scheduled: float
    resident: float  # megabytes
    stored: float


class Year:
    def __init__(self, session: Session, seed: int, options: Json) -> None:
        self.session = session
        self.workshop = Workshop(seed)
        self.ledger = self.workshop.ledger
        self.random = Random(seed)
        self.revision = 0
        self.is_stuck = False  # the newest revision has no schedule
        self.counts: Counter[str] = Counter()
        # The first schedule has none to start from, so it gets the time that it needs.
        for limits in ({"failure_limit": 100}, options):
            self.revision += 1
            session.put(self.workshop.problem | {"options": limits})
            self._check_solve()

    def _check_solve(self) -> float | None:
        """Returns when the first schedule came."""
        events = self.session.events_until_done(self.revision)
        solutions = [(arrived, event) for arrived, event in events if event["type"] == "solution"]
        for _, event in solutions:
            check_schedule(self.ledger, event["solution"]["tasks"], event["objective"])
        self.counts["schedules"] += len(solutions)
        result = events[-1][1]["result"]
        self.is_stuck = not result["solution"]
        if self.is_stuck:
            # Nothing else here is hard, so only a pin can leave no schedule.
            named = any(member["pointer"].startswith("/pins/") for member in result["conflict"] or [])
            if not self.ledger.pins or result.get("error") or (result["conflict"] and not named):
                raise WrongAnswer(f"no pin is to blame for {result}")
            self.counts[result["status"]] += 1
            return None
        schedule = result["solution"]["tasks"]
        check_schedule(self.ledger, schedule, result["objective"])
        check_moved(self.ledger, schedule, result.get("moved", []))
        self.ledger.schedule = schedule
        return (solutions or events[-1:])[0][0]

    def audit(self) -> None:
        if not self.is_stuck:
            check_whole_plan(self.ledger, self.session.read(whole=True))

    def _kill(self, *allowed: int) -> int:
        """Returns the revision that the plan then has."""
        self.session.kill_and_restart()
        self.counts["kills"] += 1
        revision = int(self.session.read(whole=False)["revision"])
        if revision not in allowed:
            raise WrongAnswer(f"after a kill the plan is at revision {revision}")
        return revision

    def _deliver(self, batch: Json, kill: str | None) -> None:
        self.session.send(batch)
        if kill == "during a change":
            time.sleep(self.random.uniform(0, 0.003))
            if self._kill(self.revision - 1, self.revision) == self.revision:
                return
            self.session.send(batch)
        if self.session.acknowledgement() != self.revision:
            raise WrongAnswer("the change did not make the next revision")
        if kill == "during a solve":
            time.sleep(self.random.uniform(0, 0.004))
            self._kill(self.revision)

    def step(self, kill: str | None, audits: bool) -> Sample | None:
        batch = self.workshop.next_batch(self.is_stuck)
        self.revision += 1
        try:
            began = time.perf_counter()
            self._deliver(batch, kill)
            acknowledged = time.perf_counter()
            scheduled = self._check_solve()
            if kill == "between changes":
                self._kill(self.revision)
            if kill or audits:
                self.audit()
        except BenchError as error:
            killed = f", with a kill {kill}" if kill else ""
            raise type(error)(f"revision {self.revision}{killed}: {error}; its batch: {json.dumps(batch)}") from error
        if kill or scheduled is None:
            return None
        sizes = (self.session.daemon.resident_bytes() / 1e6, self.session.store_bytes() / 1e6)
        return Sample(1000 * (acknowledged - began), 1000 * (scheduled - began), *sizes)


def _kills(changes: int) -> dict[int, str]:
    """None falls in the first tenth or the last three, so that a leak has time to show."""
    count = max(6, changes // 200)
    return {changes // 10 + changes * 6 * i // (10 * count): KILLS[i % len(KILLS)] for i in range(count)}


def _report(year: Year, samples: list[Sample], changes: int) -> list[Finding]:
    tenth = max(1, len(samples) // 10)
    measures = {
        "acknowledged": ("Change to acknowledgement", "ms"),
        "scheduled": ("Change to first schedule", "ms"),
        "resident": ("Daemon's resident memory", "MB"),
        "stored": ("Store", "MB"),
    }
    rows, findings = [], []
    for key, (title, unit) in measures.items():
        first, last = ([getattr(sample, key) for sample in part] for part in (samples[:tenth], samples[-tenth:]))
        figures = (median(first), max(first), median(last), max(last))
        rows.append([f"{title}, {unit}", *(f"{value:.1f}" for value in figures)])
        measured = f"{median(first):.1f} {unit} in the first tenth, {median(last):.1f} {unit} in the last"
        verdict = ("", None) if key == "stored" else (f"within {FLAT:g} times", median(last) <= FLAT * median(first))
        findings.append(Finding(f"A year: {title.lower()}", measured, *verdict))
    counts = year.counts
    print_table(
        "A year of one plan",
        f"{changes:,} changes over {year.ledger.now // DAY} days, after which the plan has {len(year.ledger.tasks):,} "
        f"tasks. Pins made {counts['infeasible']} revisions infeasible, and left {counts['unknown']} unknown.",
        ["Measure", "First tenth, median", "Most", "Last tenth, median", "Most"],
        rows,
    )
    checked = f"{counts['schedules']:,} schedules, across {counts['kills']} kills"
    return [Finding("A year: schedules valid, and the past unmoved", checked, "all", True), *findings]


def run(settings: Settings) -> list[Finding]:
    changes, kills = settings.changes, _kills(settings.changes)
    options = {"threads": settings.threads, "time_limit": settings.time_limit or TIME_LIMIT, "suggestions": False}
    with tempfile.TemporaryDirectory() as folder, closing(Session(settings.daemon, Path(folder, "data"))) as session:
        year = Year(session, SEED, options)
        steps = [year.step(kills.get(i), i % max(1, changes // AUDITS) == 0) for i in range(changes)]
        year.audit()
    samples = [sample for sample in steps if sample]
    if len(samples) < changes // 2:
        raise BenchError(f"only {len(samples)} of {changes} changes led to a schedule")
    return _report(year, samples, changes)
