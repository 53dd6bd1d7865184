"""The solver as its users meet it: through `minizinc`, as `fzn-proviso`, and in `proviso solve`."""

import itertools
import json
import os
import re
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

BUILD = Path(os.environ.get("PROVISO_BUILD", Path(__file__).resolve().parents[2] / "build")).resolve()
MINIZINC = ("minizinc", "--solver", "proviso")
FLAT, CLIENT, DAEMON = (str(BUILD / "bin" / name) for name in ("fzn-proviso", "proviso", "provisod"))
PATIENCE = 60
END, COMPLETE = "----------", "=========="

QUEENS = """
include "all_different.mzn";
int: n;
array[1..n] of var 1..n: q;
constraint all_different(q);
constraint all_different([q[i] + i | i in 1..n]) /\\ all_different([q[i] - i | i in 1..n]);
solve satisfy;
output [show(q)];
"""
KNAPSACK = """
int: room;
array[1..3] of var 0..9: take;
constraint 3 * take[1] + 5 * take[2] + 7 * take[3] <= room;
solve :: int_search(take, input_order, indomain_min) maximize 4 * take[1] + 7 * take[2] + 9 * take[3];
output [show(4 * take[1] + 7 * take[2] + 9 * take[3])];
"""
ROOM = 23
BEST = max(4 * a + 7 * b + 9 * c for a, b, c in itertools.product(range(10), repeat=3) if 3 * a + 5 * b + 7 * c <= ROOM)


def placements(size: int) -> list[str]:
    """Every solution of QUEENS, in order."""
    return [
        str(list(rows))
        for rows in itertools.permutations(range(1, size + 1))
        if all(len({row + slope * column for column, row in enumerate(rows)}) == size for slope in (1, -1))
    ]


def pigeons(holes: int, goal: str) -> str:
    """FlatZinc for 30 pigeons, no two in a hole. No proof that 29 holes are too few is short."""
    lines = [f"var 1..{holes}: p{i};" for i in range(30)] + [f"var 1..{holes}: top :: output_var;"]
    lines += [f"constraint int_le(p{i}, top);" for i in range(30)]
    lines += [f"constraint int_ne(p{i}, p{j});" for i, j in itertools.combinations(range(30), 2)]
    return "\n".join([*lines, f"solve {goal};"])


class InFolder(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith("PROVISO_")}
        self.environment["MZN_SOLVER_PATH"] = str(BUILD / "share/minizinc/solvers")
        self.write("queens.mzn", QUEENS)
        self.write("knapsack.mzn", KNAPSACK)
        self.write("room.dzn", f"room = {ROOM};")

    def write(self, name: str, text: str) -> str:
        (self.folder / name).write_text(text)
        return name

    def start(self, *command: str) -> "subprocess.Popen[str]":
        pipe = subprocess.PIPE
        process = subprocess.Popen(command, cwd=self.folder, env=self.environment, stdout=pipe, stderr=pipe, text=True)
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process

    def lines(self, *command: str) -> list[str]:
        process = self.start(*command)
        output, errors = process.communicate(timeout=PATIENCE)
        self.assertEqual(process.returncode, 0, errors)
        return output.splitlines()

    def refusal(self, *command: str) -> str:
        process = self.start(*command)
        output, errors = process.communicate(timeout=PATIENCE)
        self.assertEqual((process.returncode, output), (2, ""), errors)
        return errors


class ThroughMiniZinc(InFolder):
    def test_one_solution_claims_no_more(self) -> None:
        solution, *rest = self.lines(*MINIZINC, "queens.mzn", "-D", "n=6")
        self.assertIn(solution, placements(6))
        self.assertEqual(rest, [END])

    def test_all_solutions(self) -> None:
        for flags in ((), ("-f", "-p", "2", "-r", "-7")):
            lines = self.lines(*MINIZINC, "-a", "--non-unique", *flags, "queens.mzn", "-D", "n=6")
            self.assertEqual((sorted(lines[:-1:2]), lines[-1]), (placements(6), COMPLETE))

    def test_some_solutions(self) -> None:
        lines = self.lines(*MINIZINC, "-n", "3", "queens.mzn", "-D", "n=6")
        self.assertEqual(len(set(lines[::2]) & set(placements(6))), 3)
        self.assertEqual(lines[1::2], [END] * 3)
        self.assertEqual(len(lines), 6)

    def test_unsatisfiable(self) -> None:
        self.assertEqual(self.lines(*MINIZINC, "queens.mzn", "-D", "n=3"), ["=====UNSATISFIABLE====="])

    def test_optimum(self) -> None:
        for flags in ((), ("-f",)):
            self.assertEqual(self.lines(*MINIZINC, *flags, "knapsack.mzn", "room.dzn"), [str(BEST), END, COMPLETE])

    def test_each_better_solution(self) -> None:
        for flag in ("-a", "-i"):
            values = [int(line) for line in self.lines(*MINIZINC, flag, "knapsack.mzn", "room.dzn")[:-1:2]]
            self.assertEqual((values[0], values[-1]), (0, BEST))
            self.assertEqual(values, sorted(set(values)))

    def test_statistics(self) -> None:
        lines = self.lines(*MINIZINC, "-s", "knapsack.mzn", "room.dzn")
        self.assertLessEqual({f"%%%mzn-stat: objective={BEST}", f"%%%mzn-stat: objectiveBound={BEST}"}, set(lines))
        self.assertRegex("\n".join(lines), r"%%%mzn-stat: solveTime=[0-9.]+\n%%%mzn-stat-end")


class FlatProgram(InFolder):
    def test_the_annotation_is_followed(self) -> None:
        text = """var 1..3: x :: output_var; var 1..3: y :: output_var; constraint int_ne(x, y);
                  solve :: int_search([y, x], input_order, indomain_max, complete) satisfy;"""
        pairs = [(f"x = {x};", f"y = {y};", END) for y in (3, 2, 1) for x in (3, 2, 1) if x != y]
        self.write("order.fzn", text)
        self.assertEqual(self.lines(FLAT, "order.fzn"), list(pairs[0]))
        self.assertEqual(self.lines(FLAT, "-a", "order.fzn"), [*itertools.chain(*pairs), COMPLETE])

    def test_a_signal_prints_the_best(self) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):
            process = self.start(FLAT, "-v", "-t", "30000", self.write("hard.fzn", pigeons(40, "minimize top")))
            assert process.stderr
            self.assertTrue(any("solution" in line for line in process.stderr))
            process.send_signal(number)
            output, log = process.communicate(timeout=PATIENCE)
            self.assertEqual(process.returncode, 0)
            self.assertRegex(output, rf"\Atop = (3[0-9]|40);\n{END}\n\Z")
            self.assertIn("stopped by cancel", log)

    def test_the_time_limit(self) -> None:
        self.write("hard.fzn", pigeons(29, "satisfy"))
        self.assertEqual(self.lines(FLAT, "-t", "50", "hard.fzn"), ["=====UNKNOWN====="])

    def test_a_broken_file(self) -> None:
        self.write("broken.fzn", "var 1..3: x;\nconstraint int_le(x, ;\nsolve satisfy;")
        self.assertIn("broken.fzn:2:22: ", self.refusal(FLAT, "broken.fzn"))
        self.write("unknown.fzn", "var 1..3: x;\nconstraint wibble(x);\nsolve satisfy;")
        self.assertRegex(self.refusal(FLAT, "unknown.fzn"), r"unknown\.fzn:2:12: .*wibble")

    def test_usage(self) -> None:
        for words, complaint in (
            ((), "FILE is missing"),
            (("absent.fzn",), "cannot read absent.fzn"),
            (("a.fzn", "b.fzn"), 'unexpected argument "b.fzn"'),
            (("-x", "a.fzn"), 'unknown flag "-x"'),
            (("--wibble", "a.fzn"), 'unknown flag "--wibble"'),
            (("a.fzn", "-t"), "-t needs a value"),
            (("-p", "0", "a.fzn"), "-p takes an integer from 1 to 1024"),
            (("-r", "1x", "a.fzn"), "-r takes an integer"),
        ):
            self.assertIn(complaint, self.refusal(FLAT, *words))
        configuration = json.loads((BUILD / "share/minizinc/solvers/proviso.msc").read_text())
        self.assertEqual(self.lines(FLAT, "--version"), [f"fzn-proviso {configuration['version']}"])
        self.assertLessEqual(set(configuration["stdFlags"]), {line[2:4] for line in self.lines(FLAT, "--help")})


class StoppedWhileReading(unittest.TestCase):
    def start(self, *flags: str) -> "subprocess.Popen[str]":
        """It has begun to read, since no pipe holds this much, and its input does not end."""
        pipe = subprocess.PIPE
        process = self.enterContext(subprocess.Popen([FLAT, *flags, "-"], stdin=pipe, stdout=pipe, text=True))
        self.addCleanup(process.kill)
        assert process.stdin
        process.stdin.write(" " * 2_000_000)
        process.stdin.flush()
        return process

    def test_by_the_time_limit_or_a_signal(self) -> None:
        limited, interrupted, terminated = self.start("-t", "1"), self.start(), self.start()
        interrupted.send_signal(signal.SIGINT)
        terminated.terminate()
        for process in (limited, interrupted, terminated):
            assert process.stdout
            self.assertEqual((process.wait(PATIENCE), process.stdout.read()), (0, "=====UNKNOWN=====\n"))


class Client(InFolder):
    def setUp(self) -> None:
        super().setUp()
        del self.environment["MZN_SOLVER_PATH"]

    def assert_best(self, *words: str) -> None:
        result = json.loads(self.lines(CLIENT, "solve", "--json", *words)[0])
        self.assertEqual((result["status"], result["objective"]), ("optimal", BEST))
        values = result["solution"]["values"]
        self.assertEqual(4 * values["take[1]"] + 7 * values["take[2]"] + 9 * values["take[3]"], BEST)

    def test_data_of_either_kind(self) -> None:
        self.assert_best("knapsack.mzn", "room.dzn")
        self.assert_best("--", "knapsack.mzn", self.write("-r $(room); .json", json.dumps({"room": ROOM})))

    def test_on_a_server(self) -> None:
        log = self.folder / "daemon.log"
        with log.open("w") as errors:
            command = [DAEMON, "--listen", "127.0.0.1:0", "--data", str(self.folder / "data")]
            daemon = self.enterContext(subprocess.Popen(command, env=self.environment, stderr=errors))
        self.addCleanup(daemon.kill)
        deadline = time.monotonic() + PATIENCE
        while not (url := re.search(r"(http://127\.0\.0\.1:\d+)\D", log.read_text())):
            self.assertTrue(daemon.poll() is None and time.monotonic() < deadline, log.read_text())
            time.sleep(0.01)
        self.assert_best("knapsack.mzn", "room.dzn", "--server", url[1])

    def test_a_model_that_compiles_to_false(self) -> None:
        process = self.start(CLIENT, "solve", "--json", "knapsack.mzn", self.write("none.dzn", "room = -1;"))
        output, errors = process.communicate(timeout=PATIENCE)
        self.assertEqual(process.returncode, 3, errors)
        self.assertEqual(json.loads(output)["status"], "infeasible")

    def test_refusals(self) -> None:
        errors = self.refusal(CLIENT, "solve", self.write("bad.mzn", "var 1..3: x;\nconstraint x > ; % \x1b[2J\n"))
        self.assertRegex(errors, r"(?s)bad\.mzn:2\.16.*minizinc could not compile bad\.mzn")
        self.assertNotIn("\x1b", errors)
        self.assertIn("cannot read absent.dzn", self.refusal(CLIENT, "solve", "knapsack.mzn", "absent.dzn"))
        self.assertIn("must end in .dzn", self.refusal(CLIENT, "solve", "knapsack.mzn", "room.txt"))
        self.assertIn("only a MiniZinc model", self.refusal(CLIENT, "solve", "problem.json", "room.dzn"))
        self.environment["PATH"] = str(self.folder)
        self.assertIn("minizinc is not on the PATH", self.refusal(CLIENT, "solve", "knapsack.mzn", "room.dzn"))
