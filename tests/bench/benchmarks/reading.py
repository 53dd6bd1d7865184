"""Time and memory to read a generated FlatZinc file of 100 MB."""

import os
import random
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from bench.checker import WrongAnswer
from bench.problem import BenchError
from bench.report import Finding, print_table
from bench.settings import Settings

MEGABYTE = 1_000_000
FILE_MEGABYTES = 100
TARGET_SECONDS, TARGET_MEGABYTES = 3, 1000
PAIRS = 200_000  # of an integer and a Boolean, whose declarations take about a quarter of the file
LARGEST = 100
READING_TIME = re.compile(r"^%%%mzn-stat: initTime=([\d.]+)$", re.MULTILINE)


def _integer(place: int) -> str:
    return f"X_INTRODUCED_{place}_"


def _boolean(place: int) -> str:
    return f"X_INTRODUCED_{PAIRS + place}_"


def _items(chance: random.Random) -> Iterator[str]:
    """Declarations, then constraints without end, as MiniZinc writes them. All hold in one planted solution."""
    values = [chance.randint(0, LARGEST) for _ in range(PAIRS)]
    true_ones = []
    for place in range(PAIRS):
        yield f"var 0..{LARGEST}: {_integer(place)} ::var_is_introduced;\n"
        yield f"var bool: {_boolean(place)} ::var_is_introduced :: is_defined_var;\n"
    for place in range(PAIRS):
        left, right = chance.sample(range(PAIRS), 2)
        defined = _boolean(place)
        if values[left] <= values[right]:
            true_ones.append(defined)
        yield f"constraint int_le_reif({_integer(left)},{_integer(right)},{defined}):: defines_var({defined});\n"
    while True:
        places = chance.sample(range(PAIRS), chance.randint(2, 6))
        weights = [chance.choice((-3, -2, -1, 1, 2, 3)) for _ in places]
        most = sum(weight * values[place] for weight, place in zip(weights, places)) + chance.randint(0, LARGEST)
        yield f"constraint int_lin_le([{','.join(map(str, weights))}],[{','.join(map(_integer, places))}],{most});\n"
        first, *others = map(_boolean, chance.sample(range(PAIRS), 3))
        yield f"constraint bool_clause([{first},{chance.choice(true_ones)}],[{','.join(others)}]);\n"
        left, right = places[:2]
        yield f"constraint int_{'le' if values[left] == values[right] else 'ne'}({_integer(left)},{_integer(right)});\n"


def _generate(path: Path) -> None:
    size = 0
    with path.open("w") as file:
        for item in _items(random.Random(1)):
            size += file.write(item)
            if size >= FILE_MEGABYTES * MEGABYTE:
                break
        file.write("solve satisfy;\n")


def _measure(program: Path, path: Path) -> tuple[float, float, float]:
    """Seconds of reading, seconds of the whole process, and its peak in megabytes."""
    began = time.perf_counter()
    command = [str(program), "-s", "-t", "1", str(path)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        assert process.stdout
        answer = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)  # the peak of this child alone
        process.returncode = os.waitstatus_to_exitcode(status)
    seconds = time.perf_counter() - began
    reading = READING_TIME.search(answer)
    if process.returncode or not reading:
        raise BenchError(f"{program.name} failed with exit status {process.returncode}: {answer.strip()[-600:]}")
    if "=====UNSATISFIABLE=====" in answer:
        raise WrongAnswer("the generated FlatZinc is called unsatisfiable, and it has a planted solution")
    return float(reading[1]), seconds, usage.ru_maxrss * 1024 / MEGABYTE


def run(settings: Settings) -> list[Finding]:
    if settings.only:
        return []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "large.fzn"
        _generate(path)
        runs = [_measure(settings.daemon.with_name("fzn-proviso"), path) for _ in range(settings.seeds)]
    work = f"Reading {FILE_MEGABYTES} MB of FlatZinc"
    print_table(
        work,
        f"{2 * PAIRS:,} variables, in sums, clauses and comparisons. `-t 1` stops the run before a solver is set up.",
        ["Run", "Reading, s", "Whole process, s", "Peak resident size, MB"],
        [(number, f"{read:.2f}", f"{whole:.2f}", f"{peak:.0f}") for number, (read, whole, peak) in enumerate(runs, 1)],
    )
    reading, peak = max(one[0] for one in runs), max(one[2] for one in runs)
    return [
        Finding(f"{work}: time", f"{reading:.2f} s", f"{TARGET_SECONDS} s", reading <= TARGET_SECONDS),
        Finding(f"{work}: memory", f"{peak:.0f} MB", f"under {TARGET_MEGABYTES} MB", peak < TARGET_MEGABYTES),
    ]
