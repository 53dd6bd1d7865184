"""FlatZinc solvers: a model is compiled with the solver's own library, and the solver is timed alone."""

import hashlib
import json
import re
import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from bench.checker import WrongAnswer
from bench.measure import Limits, Run
from bench.problem import BenchError

SOLUTION_END = "----------\n"
AS_DATA = ("--output-mode", "dzn", "--output-objective")
OBJECTIVE = re.compile(r"^_objective = (-?\d+);$", re.MULTILINE)
GRACE_SECONDS = 10
# Gecode 6.2's files of these names replace standard ones that MiniZinc 2.6 needs, so that globals.mzn does not compile.
# The same constraints are stated here in the form that MiniZinc now expects.
GECODE_MENDS = {
    "inverse": """
        predicate inverse_offsets(array[int] of var int: f, int: f_from, array[int] of var int: g, int: g_from);
        predicate fzn_inverse(array[int] of var int: f, array[int] of var int: g) =
            inverse_offsets(f, min(index_set(g)), g, min(index_set(f)));""",
    "nvalue": """
        predicate gecode_nvalue(var int: n, array[int] of var int: x);
        predicate fzn_nvalue(var int: n, array[int] of var int: x) = gecode_nvalue(n, x);""",
}


@dataclass(frozen=True)
class Model:
    name: str
    files: tuple[Path, Path]  # the model and its data


def minizinc(*arguments: str | Path, given: str = "") -> str:
    done = subprocess.run(["minizinc", *arguments], input=given, capture_output=True, text=True, check=False)
    if done.returncode:
        raise BenchError(f"minizinc failed: {done.stderr.strip()[-600:]}")
    return done.stdout


def _objective(solution: str) -> int | None:
    values = OBJECTIVE.findall(solution)
    return int(values[-1]) if values else None


def _digest(files: list[Path]) -> str:
    digest = hashlib.sha256()
    for file in files:
        digest.update(file.name.encode() + b"\0" + file.read_bytes() + b"\0")
    return digest.hexdigest()


def feed_back(model: Model, solution: str, is_optimal: bool) -> None:
    """MiniZinc must accept the solution as data, on its standard decompositions.

    Gecode fills in the variables that data cannot set, and may so better a solution that is not optimal."""
    with tempfile.NamedTemporaryFile("w", suffix=".dzn") as data:
        data.write(OBJECTIVE.sub("", solution))
        data.flush()
        flags = ("--solver", "gecode", "-G", "std", "--allow-multiple-assignments", "--time-limit", "120000", *AS_DATA)
        answer = minizinc(*flags, *model.files, data.name)
    if "=====UNSATISFIABLE=====" in answer:
        raise WrongAnswer("MiniZinc refuses the solution as data")
    if SOLUTION_END not in answer:
        raise BenchError("MiniZinc did not finish checking the solution")
    if is_optimal and _objective(answer) != _objective(solution):
        raise WrongAnswer(f"as data, the solution has the objective {_objective(answer)}, not {_objective(solution)}")


@dataclass(frozen=True)
class FlatSolver:
    name: str
    configuration: str  # for --solver
    program: Path
    library: Path
    cache: Path
    takes_threads: bool = True

    @cached_property
    def _library_key(self) -> str:
        return minizinc("--version") + _digest(sorted(self.library.resolve().rglob("*.mzn")))

    def compiled(self, model: Model) -> Path:
        """The FlatZinc, with the output model beside it."""
        sources = _digest([*model.files, *sorted(model.files[0].parent.glob("*.mzn"))])
        key = hashlib.sha256((self._library_key + sources).encode()).hexdigest()[:16]
        flat = self.cache / f"{model.name}-{self.name.lower()}-{key}.fzn"
        if not flat.exists():
            self.cache.mkdir(parents=True, exist_ok=True)
            partial = flat.with_suffix(".partial.fzn")
            outputs = ("--fzn", partial, "--ozn", flat.with_suffix(".ozn"))
            minizinc("--solver", self.configuration, "--compile", *AS_DATA, *outputs, *model.files)
            partial.rename(flat)
        return flat

    def solve(self, model: Model, limits: Limits) -> tuple[Run, str]:
        """The run, whose `makespan` is the objective, and its solution as data, which is empty if there is none."""
        flat = self.compiled(model)
        flags = ["-f", "-r", str(limits.seed), "-t", str(round(limits.seconds * 1000))]
        if self.takes_threads:
            flags += ["-p", str(limits.threads)]
        command, longest = [str(self.program), *flags, str(flat)], limits.seconds + GRACE_SECONDS
        began = time.perf_counter()
        try:
            done = subprocess.run(command, capture_output=True, text=True, timeout=longest, check=False)
        except subprocess.TimeoutExpired:
            return Run("unknown", longest), ""
        seconds = time.perf_counter() - began
        if done.returncode:
            raise BenchError(f"exit status {done.returncode}: {done.stderr.strip()[-600:]}")
        if SOLUTION_END not in done.stdout:
            return Run("infeasible" if "=====UNSATISFIABLE=====" in done.stdout else "unknown", seconds), ""
        solution = minizinc("--ozn-file", flat.with_suffix(".ozn"), given=done.stdout).split(SOLUTION_END)[-2]
        objective = _objective(solution)
        settled = objective is None or "==========\n" in done.stdout
        return Run("optimal" if settled else "feasible", seconds, objective), solution


def registered(name: str, cache: Path) -> FlatSolver | None:
    """The solver of this name that `minizinc --solvers` lists, if there is one."""
    for solver in json.loads(minizinc("--solvers-json")):
        if solver["name"] == name:
            found = solver["extraInfo"]  # paths as MiniZinc resolves them
            for key in ("executable", "mznlib"):
                if not found.get(key) or not Path(found[key]).exists():
                    raise BenchError(f"the {key} that {found['configFile']} names is missing")
            program, library = Path(found["executable"]), Path(found["mznlib"])
            return FlatSolver(name, found["configFile"], program, library, cache, "-p" in solver.get("stdFlags", []))
    return None


def gecode(cache: Path) -> FlatSolver:
    """Debian's Gecode, with a mended copy of its library."""
    library, configuration, program = cache / "gecode", cache / "gecode.msc", shutil.which("fzn-gecode")
    if not program:
        raise BenchError("fzn-gecode is not installed")
    shutil.copytree(Path(json.loads(minizinc("--config-dirs"))["mznStdlibDir"]) / "gecode", library, dirs_exist_ok=True)
    for name, text in GECODE_MENDS.items():
        if (library / f"{name}.mzn").exists():
            (library / f"{name}.mzn").unlink()
            (library / f"fzn_{name}.mzn").write_text(text)
    fields = {"id": "mended", "name": "Mended", "version": "1", "mznlib": str(library), "executable": program}
    configuration.write_text(json.dumps(fields))
    return FlatSolver("Gecode", str(configuration), Path(program), library, cache)
