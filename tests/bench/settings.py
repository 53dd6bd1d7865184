"""What the command line chose. Where it is silent, each benchmark gives its own default."""

from dataclasses import dataclass
from pathlib import Path

from bench.instances import Instance, load_suite
from bench.measure import Limits


@dataclass(frozen=True)
class Settings:
    daemon: Path
    suites: list[str] | None
    only: list[str] | None
    peers: list[str] | None
    mode: str | None
    threads: int
    time_limit: float | None
    seeds: int
    plot: Path | None
    changes: int
    flatzinc: Path
    faults: int
    fault_seed: int

    def instances(self, *default_suites: str) -> list[Instance]:
        return [instance for suite in self.suites or default_suites for instance in self.chosen_from(suite)]

    def chosen_from(self, suite: str) -> list[Instance]:
        return [instance for instance in load_suite(suite) if not self.only or instance.name in self.only]

    def rounds(self, default_limit: float = 60) -> list[Limits]:
        return [Limits(self.time_limit or default_limit, self.threads, seed) for seed in range(1, self.seeds + 1)]
