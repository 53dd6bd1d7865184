"""Integer puzzles, each written once and given to Proviso as JSON and to Gecode as FlatZinc."""

import json
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from bench.checker import WrongAnswer
from bench.instances import ROOT
from bench.problem import BenchError, Json

CLASSIC = ROOT.parent / "shared/data/minizinc/classic"

Equation = tuple[list[int], int]  # a coefficient for each variable, and the total


@dataclass(frozen=True)
class Puzzle:
    domains: list[tuple[int, int]]
    equations: list[Equation]
    distinct: list[list[int]]  # each has an offset for every variable, and the sums all differ

    def check(self, values: Sequence[int], solver: str) -> None:
        if not (
            len(values) == len(self.domains)
            and all(low <= value <= high for value, (low, high) in zip(values, self.domains))
            and all(sum(a * value for a, value in zip(row, values)) == total for row, total in self.equations)
            and all(len({a + value for a, value in zip(row, values)}) == len(values) for row in self.distinct)
        ):
            raise WrongAnswer(f"wrong answer from {solver}: {list(values)}")

    def document(self, select: str) -> Json:
        names = [f"x{i}" for i in range(len(self.domains))]
        shifted = [[f"{name} + {a}" if a else name for name, a in zip(names, row)] for row in self.distinct]
        return {
            "variables": {name: {"min": low, "max": high} for name, (low, high) in zip(names, self.domains)},
            "constraints": [
                *({"eq": [{"dot": _terms(row, names)}, total]} for row, total in self.equations),
                *({"all_different": items} for items in shifted),
            ],
            "search": {"strategy": "depth_first", "branch": [{"variables": names, "select": select, "value": "min"}]},
        }

    def flatzinc(self, select: str) -> str:
        names = [f"x{i}" for i in range(len(self.domains))]
        lines = [f"var {low}..{high}: {name};" for name, (low, high) in zip(names, self.domains)]
        lines.append(f"array [1..{len(names)}] of var int: x :: output_array([1..{len(names)}]) = {_list(names)};")
        for row, total in self.equations:
            coefficients, variables = _terms(row, names)
            lines.append(f"constraint int_lin_eq({coefficients}, {_list(variables)}, {total});")
        for row in self.distinct:
            lines.append(f"constraint all_different_{f'offset({row}, x)' if any(row) else 'int(x)'};")
        lines.append(f"solve :: int_search(x, {select}, indomain_min, complete) satisfy;")
        return "\n".join(lines) + "\n"


def _terms(row: list[int], names: list[str]) -> tuple[list[int], list[str]]:
    return [a for a in row if a], [name for a, name in zip(row, names) if a]


def _list(names: list[str]) -> str:
    return f"[{', '.join(names)}]"


def queens(count: int) -> Puzzle:
    return Puzzle([(1, count)] * count, [], [[0] * count, list(range(count)), list(range(count, 0, -1))])


def donald() -> Puzzle:
    letters = "donalgerbt"
    weights: Counter[str] = Counter()
    for word, sign in (("donald", 1), ("gerald", 1), ("robert", -1)):
        for place, letter in enumerate(reversed(word)):
            weights[letter] += sign * 10**place
    domains = [(int(letter in "dgr"), 9) for letter in letters]
    return Puzzle(domains, [([weights[letter] for letter in letters], 0)], [[0] * len(letters)])


def _equations_in(file: str, pattern: str) -> list[tuple[str, str]]:
    found = re.findall(pattern, (CLASSIC / file).read_text())
    if len(found) != 20:
        raise BenchError(f"{CLASSIC / file} has {len(found)} equations, not 20")
    return found


def alpha() -> Puzzle:
    letters = "abcdefghijklmnopqrstuvwxyz"
    sums = _equations_in("alpha.mzn", r"((?:[a-z]\+)+[a-z])\s*=\s*(\d+)")
    equations = [([word.count(letter) for letter in letters], int(total)) for word, total in sums]
    return Puzzle([(1, 26)] * 26, equations, [[0] * 26])


def twenty_equations() -> Puzzle:
    sums = _equations_in("eq20.mzn", r"((?:-?\d+\*x\[\d\][\s+]*){7})=\s*(\d+)")
    equations = [([int(a) for a in re.findall(r"(-?\d+)\*", terms)], int(total)) for terms, total in sums]
    return Puzzle([(0, 10)] * 7, equations, [])


def ten_equations() -> Puzzle:
    """Those of the project's example. The paper does not give its own."""
    constraints = json.loads((ROOT / "examples/equations-10.json").read_text())["constraints"]
    rows = [[int(number) for number in re.findall(r"-?\d+", constraint)] for constraint in constraints]
    return Puzzle([(0, 10)] * 7, [(row[:-1], row[-1]) for row in rows], [])
