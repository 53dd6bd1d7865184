"""Real intervals: all solutions of Broyden's banded system, and small optimisations."""

import json
import math
import time
from statistics import median

from bench.checker import WrongAnswer
from bench.daemon import running_daemon
from bench.instances import ROOT
from bench.problem import Json
from bench.report import Finding, print_table
from bench.settings import Settings
from bench.solvers.proviso import request_body

TARGET_SECONDS = 1
BROYDEN = "Broyden's banded system: 20 variables in [-100, 100], all solutions to 1e-8"
# The variables, the constraints, the objective, and its least value.
OPTIMA = {
    "A linear objective on a ball": ("xyz", ["x*x + y*y + z*z <= 1"], "x + 2*y + 3*z", -math.sqrt(14)),
    "Rosenbrock's valley": ("xy", [], "100*pow(y - x*x, 2) + pow(1 - x, 2)", 0.0),
    "A quadratic in three variables": ("xyz", [], "x*x + 2*y*y + 3*z*z + x*y - y*z + x*z - 3*x + 2*y - z", -75 / 17),
}


def _is_broydens_root(result: Json) -> bool:
    if not result["complete"] or result["solution_count"] != 1:
        return False
    box = result["solution"]["values"]["x"]
    x = [low for low, _ in box]
    residuals = (
        x[i] * (2 + 5 * x[i] ** 2) + 1 - sum(x[j] * (1 + x[j]) for j in range(len(x)) if j != i and -5 <= j - i <= 1)
        for i in range(len(x))
    )
    return all(high - low <= 1e-8 for low, high in box) and all(abs(residual) < 1e-6 for residual in residuals)


def _is_right(name: str, result: Json) -> bool:
    if name == BROYDEN:
        return _is_broydens_root(result)
    return bool(result["status"] == "optimal" and 0 <= OPTIMA[name][3] - result["objective"] < 1e-5)


def run(settings: Settings) -> list[Finding]:
    documents = {BROYDEN: json.loads((ROOT / "examples/broyden.json").read_text())}
    for name, (letters, constraints, objective, _) in OPTIMA.items():
        variables = {letter: {"type": "real", "min": -10, "max": 10} for letter in letters}
        documents[name] = {"variables": variables, "constraints": constraints, "objective": {"minimize": objective}}
    seconds: dict[str, list[float]] = {name: [] for name in documents}
    with running_daemon(settings.daemon) as daemon:
        for limits in settings.rounds():
            for name, document in documents.items():
                began = time.perf_counter()
                answer = daemon.request("POST", "/v1/solve", request_body(document, limits), limits.seconds)
                seconds[name].append(time.perf_counter() - began)
                if not _is_right(name, json.loads(answer)):
                    raise WrongAnswer(f"Proviso missed the known answer. {name}")
    rows = [(name, f"{median(runs):.3f}") for name, runs in seconds.items()]
    print_table("Real intervals", "The whole request. Optima are proved.", ["Problem", "Median seconds"], rows)
    broyden = median(seconds[BROYDEN])
    return [Finding(BROYDEN, f"{broyden:.3f} s", f"{TARGET_SECONDS} s", broyden <= TARGET_SECONDS)]
