"""Running a solver for all its solutions. PROVISO_BUILD names the build folder, and PROVISO_SEEDS the rounds."""

import os
import subprocess
import tempfile
import unittest
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

BUILD = Path(os.environ.get("PROVISO_BUILD", "build")).resolve()
PROVISO = str(BUILD / "bin" / "fzn-proviso")
CONFIGURATION = str(BUILD / "share" / "minizinc" / "solvers" / "proviso.msc")
SEEDS = range(int(os.environ.get("PROVISO_SEEDS", "1")))

# Each output variable's name and value, in the order of the names.
Solution = tuple[tuple[str, str], ...]


def run(command: list[str], text: str, suffix: str) -> "subprocess.CompletedProcess[str]":
    with tempfile.NamedTemporaryFile("w", suffix=suffix) as file:
        file.write(text)
        file.flush()
        return subprocess.run([*command, file.name], capture_output=True, text=True, timeout=60, check=False)


def set_text(members: Iterable[int]) -> str:
    return "{" + ",".join(str(member) for member in sorted(members)) + "}"


def read_assignment(line: str) -> tuple[str, str]:
    name, value = line.replace(" ", "").rstrip(";").split("=")
    if ".." in value and "[" not in value:
        low, high = value.split("..")
        value = set_text(range(int(low), int(high) + 1))
    return name, value


def all_solutions(command: list[str], text: str, suffix: str) -> list[Solution]:
    """In order, with any repeats."""
    result = run([*command, "-a"], text, suffix)
    *blocks, status = result.stdout.split("----------\n")
    if result.returncode != 0 or status.strip() != ("==========" if blocks else "=====UNSATISFIABLE====="):
        raise AssertionError(f"{command[0]} did not finish:\n{status}{result.stderr}\n{text}")
    return sorted(tuple(sorted(read_assignment(line) for line in block.splitlines())) for block in blocks)


def compare(found: list[Solution], expected: Iterable[Solution], text: str) -> None:
    wanted = set(expected)
    if found != sorted(wanted):
        raise AssertionError(
            f"{len(found)} solutions, not {len(wanted)}; wrong: {sorted(set(found) - wanted)[:3]}; "
            f"missing: {sorted(wanted - set(found))[:3]}\n{text}"
        )


def check_each(test: unittest.TestCase, check: Callable[[str, int], None], cases: Iterable[str], seeds: range) -> None:
    with ThreadPoolExecutor(2) as pool:
        runs = [(case, seed, pool.submit(check, case, seed)) for case in cases for seed in seeds]
        for case, seed, outcome in runs:
            with test.subTest(case=case, seed=seed):
                outcome.result()
