"""Problems whose answers are known, and the judge of a job's events. The checks share nothing with the solver."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from bench import puzzles
from bench.checker import WrongAnswer, checked_objective
from bench.instances import Instance
from bench.problem import Json

# The sequences A000170, A008404 and A003022 of the OEIS.
QUEENS = {6: 4, 7: 40, 8: 92, 9: 352, 10: 724, 11: 2680, 12: 14200, 13: 73712, 14: 365596}
COSTAS_ARRAYS = {7: 200, 8: 444, 9: 760, 10: 2160, 11: 4368, 12: 7852, 13: 12828}
SHORTEST_RULERS = {6: 17, 7: 25, 8: 34, 9: 44, 10: 55, 11: 72, 12: 85, 13: 106}


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise WrongAnswer(otherwise)


@dataclass(frozen=True)
class Known:
    name: str
    document: Json
    check: Callable[[Json], int | None]  # refuses a false solution, and gives a true one's objective
    optimum: int | None = None  # the least objective
    count: int | None = None  # of the solutions that it must give, if it has no objective

    def with_options(self, **options: object) -> "Known":
        return replace(self, document={**self.document, "options": {**self.document.get("options", {}), **options}})

    def judge(self, events: Iterable[Json], is_stopped: bool = False) -> Json:
        """Holds all the events of a job to the known answer, and gives its result. A stopped job may prove nothing."""
        solutions: set[str] = set()
        best, last = None, None
        for seq, event in enumerate(events, 1):
            require(event["seq"] == seq, f"{self.name}: event {seq} has the number {event['seq']}")
            require(not last or last["type"] != "done", f"{self.name}: event {seq} follows done")
            self._check_bound(event)
            if event["type"] == "solution":
                text = json.dumps(event["solution"], sort_keys=True)
                require(text not in solutions, f"{self.name}: event {seq} repeats a solution")
                solutions.add(text)
                objective = self.check(event["solution"])
                require(event["objective"] == objective, f"{self.name}: event {seq} has a false objective")
                require(best is None or event["objective"] < best, f"{self.name}: event {seq} is no better")
                best = objective
            last = event
        if not last or last["type"] != "done":
            raise WrongAnswer(f"{self.name}: the events end without done")
        result: Json = last["result"]
        self._check_bound(result)
        self._check_result(result, len(solutions), best, is_stopped)
        return result

    def _check_bound(self, report: Json) -> None:
        bound = report.get("bound")
        require(self.optimum is None or bound is None or bound <= self.optimum, f"{self.name}: {bound} is no bound")

    def _check_result(self, result: Json, count: int, best: int | None, is_stopped: bool) -> None:
        wanted: Json = {"solution_count": count, "objective": best, "error": None}
        if is_stopped:
            wanted.update(status="feasible" if count else "unknown", complete=False)
        elif self.optimum is not None:
            require(best == self.optimum, f"{self.name}: it ends {result['status']} at {best}, not {self.optimum}")
            wanted.update(status="optimal", complete=True, bound=best, stopped_by=None)
        else:
            require(count == self.count, f"{self.name}: {count} solutions came, not {self.count}")
            wanted.update(status="feasible" if count else "infeasible")
            if not count or self.document.get("options", {}).get("solutions") == "all":
                wanted.update(complete=True, stopped_by=None)
        given = {key: result.get(key) for key in wanted}
        require(given == wanted, f"{self.name}: the result has {given}, not {wanted}")
        require(not count or self.check(result["solution"]) == best, f"{self.name}: the result's solution is not best")


def _differ(values: Sequence[int]) -> bool:
    return len(set(values)) == len(values)


def queens(size: int) -> Known:
    puzzle = puzzles.queens(size)
    document = puzzle.document("first_fail")

    def check(solution: Json) -> None:
        puzzle.check([solution["values"][name] for name in document["variables"]], "Proviso")

    return Known(f"all of {size} queens", document, check, count=QUEENS[size]).with_options(solutions="all")


def costas_arrays(size: int) -> Known:
    """Orders in which no two pairs at one distance have the same difference. Each takes far more search than queens."""
    pairs = [[(left, left + gap) for left in range(size - gap)] for gap in range(1, size - 1)]

    def check(solution: Json) -> None:
        x = solution["values"]["x"]
        is_sound = sorted(x) == list(range(size)) and all(_differ([x[b] - x[a] for a, b in row]) for row in pairs)
        require(is_sound, f"{x} is no Costas array")

    document = {
        "variables": {"x": {"min": 0, "max": size - 1, "size": size}},
        "constraints": [
            "all_different(x)",
            *({"all_different": [f"x[{b}] - x[{a}]" for a, b in row]} for row in pairs),
        ],
        "options": {"solutions": "all"},
    }
    return Known(f"all Costas arrays of order {size}", document, check, count=COSTAS_ARRAYS[size])


def _ruler(marks: int, longest: int) -> tuple[Json, Callable[[Json], int]]:
    """Golomb's: no two pairs of marks are equally far apart."""
    pairs = list(combinations(range(marks), 2))

    def length(solution: Json) -> int:
        x = solution["values"]["x"]
        is_sound = len(x) == marks and x == sorted(x) and x[0] == 0 and x[-1] <= longest
        require(is_sound and _differ([0, *(x[b] - x[a] for a, b in pairs)]), f"{x} is no Golomb ruler")
        return int(x[-1])

    constraints = [
        "x[0] == 0",
        *(f"x[{mark}] < x[{mark + 1}]" for mark in range(marks - 1)),
        {"all_different": [f"x[{b}] - x[{a}]" for a, b in pairs]},
        f"x[1] < x[{marks - 1}] - x[{marks - 2}]",
    ]
    return {"variables": {"x": {"min": 0, "max": longest, "size": marks}}, "constraints": constraints}, length


def shortest_ruler(marks: int) -> Known:
    document, length = _ruler(marks, 2 * marks * marks)
    document["objective"] = {"minimize": f"x[{marks - 1}]"}
    return Known(f"the shortest Golomb ruler of {marks} marks", document, length, optimum=SHORTEST_RULERS[marks])


def tight_ruler(marks: int, exists: bool) -> Known:
    """With just enough room, so that a lost subproblem may hold the only solution; or with one unit less."""
    longest = SHORTEST_RULERS[marks] - (not exists)
    document, length = _ruler(marks, longest)

    def check(solution: Json) -> None:
        length(solution)

    name = f"a Golomb ruler of {marks} marks within {longest}"
    return Known(name, document, check, count=int(exists)).with_options(explain=False)


def endless() -> Known:
    """It soon has solutions, and its proof would take hours."""
    return shortest_ruler(13)


def schedule(instance: Instance, optimum: int) -> Known:
    return Known(
        instance.name, instance.document, lambda found: checked_objective(instance.problem, found["tasks"]), optimum
    )
