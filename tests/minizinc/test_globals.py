"""Through the solver library, each global has the solutions that Gecode finds for the standard decomposition."""

import random
import re
import unittest

from solving import CONFIGURATION, SEEDS, all_solutions, check_each, compare, run, set_text

# In a case, V(count, low, high) is an array of variables with random domains between the bounds, B(count) one of
# Booleans, and K(count, low, high) one of constants. W is like V, but a random base shifts its indices and values.
CASES = [
    "all_different(V(4,0,4))",
    "alldifferent_except_0(V(4,-1,2))",
    "all_equal(V(3,0,2))",
    "increasing(V(4,-1,3))",
    "increasing(B(4))",
    "lex_less(V(2,0,2),V(3,0,2))",
    "lex_lesseq(V(3,0,2),V(2,0,2))",
    "lex_less(B(3),B(3))",
    "lex_lesseq(B(3),B(3))",
    "global_cardinality(V(3,0,3),K(2,1,2),V(2,0,3))",
    "global_cardinality_closed(V(3,0,3),[1,3],V(2,0,3))",
    "global_cardinality(V(4,0,3),[2,0],K(2,-1,1),K(2,1,5))",
    "global_cardinality_closed(V(4,0,3),[2,0,3],K(3,0,1),K(3,1,3))",
    "table(V(3,0,2),array2d(1..8,1..3,K(24,0,2)))",
    "table(B(2),[|true,false|false,false|])",
    "regular(V(4,0,3),3,2,array2d(1..3,1..2,K(6,0,3)),1,{1,3})",
    "regular(V(4,-1,2),3,0..1,array2d(1..3,0..1,K(6,0,3)),1,{1,3})",
    "circuit(W(4,-1,4))",
    "subcircuit(W(4,-1,4))",
    "inverse(W(3,-1,3),W(3,-1,3))",
    "inverse(array1d(0..2,V(3,2,5)),array1d(3..5,V(3,0,3)))",
    "bin_packing(4,V(4,-1,1),K(4,0,3))",
    "bin_packing_capa(array1d(0..2,K(3,2,5)),V(3,-1,3),K(3,0,3))",
    "bin_packing_load(array1d(2..3,V(2,0,6)),V(3,1,4),K(3,0,2))",
    "disjunctive(V(3,0,3),V(3,-1,2))",
    "disjunctive_strict(V(3,0,3),V(3,-1,2))",
    "cumulative(V(3,0,2),V(2,0,2)++[2],V(2,0,2)++[1],V(1,-1,3)[1])",
    "diffn(V(2,0,2),V(2,0,1),V(2,-1,2),V(2,0,2))",
    "diffn(V(3,0,2),V(3,0,2),K(3,0,2),K(3,1,2))",
    "diffn_nonstrict(V(2,0,2),V(2,0,1),V(2,-1,2),V(2,0,2))",
    "diffn_nonstrict(V(3,0,2),V(3,0,2),K(3,0,2),K(3,1,2))",
    "nvalue(V(1,0,4)[1],V(4,0,3))",
    "count(V(3,0,2),V(1,0,3)[1],V(1,0,3)[1])",
]

EDGES = [
    "circuit(W(1,0,1))",
    "subcircuit(W(1,0,1))",
    "inverse(V(2,1,3),V(3,1,2))",
    "max(V(3,-2,2)) = min(V(2,-2,2))",
    "pow(V(1,-3,3)[1],3) < V(1,-9,9)[1]",
    "sum(V(3,0,3)) <= 2 \\/ (sum(V(2,0,2)) = 2 /\\ exists(B(2))) \\/ (sum(V(2,0,1)) != 1 /\\ B(1)[1])",
]

# The standard library cannot reify all of these, so the truth is that of the plain constraint.
REIFIED = [case for case in CASES if re.match("table|regular|circuit|subcircuit", case)]

OURS = ["minizinc", "--solver", CONFIGURATION]
GECODE = ["minizinc", "--solver", "gecode", "-G", "std"]


def instantiate(case: str, seed: int) -> tuple[str, str]:
    """The declarations, and the constraint."""
    chance = random.Random(f"{case} {seed}")
    base = chance.choice([-2, 0, 1, 2])
    names = set(re.findall(r"^[a-z_0]+", case))
    declarations = [f'include "{name}.mzn";' for name in names - {"max", "pow", "sum"}]

    def variable(domain: str) -> str:
        name = f"v{len(declarations)}"
        declarations.append(f"var {domain}: {name};")
        return name

    def item(kind: str, low: int = 0, high: int = 0) -> str:
        if kind in "BK":
            return variable("bool") if kind == "B" else str(chance.randint(low, high))
        shift = base if kind == "W" else 0
        values = list(range(low + shift, high + shift + 1))
        if len(values) > 2 and chance.random() < 0.4:
            values.remove(chance.choice(values))
        return variable(set_text(values))

    def array(match: "re.Match[str]") -> str:
        count, *bounds = map(int, match[2].split(","))
        items = "[" + ",".join(item(match[1], *bounds) for _ in range(count)) + "]"
        return f"array1d({base}..{base + count - 1},{items})" if match[1] == "W" else items

    constraint = re.sub(r"([VWBK])\(([-\d,]+)\)", array, case)
    return "\n".join(declarations) + "\n", constraint


def check_global(case: str, seed: int) -> None:
    declarations, constraint = instantiate(case, seed)
    text = f"{declarations}constraint {constraint};\n"
    expected = all_solutions(GECODE, text, ".mzn")
    compare(all_solutions(OURS, text, ".mzn"), expected, text)
    if case in REIFIED:
        text = f"{declarations}var bool: z;\nconstraint z <-> {constraint};\n"
        holding = set(expected)
        everything = all_solutions(GECODE, declarations, ".mzn")
        reified = [(*one, ("z", str(one in holding).lower())) for one in everything]
        compare(all_solutions(OURS, text, ".mzn"), reified, text)


class Globals(unittest.TestCase):
    def test_seeded_domains(self) -> None:
        check_each(self, check_global, CASES + EDGES, SEEDS)

    def test_a_symmetric_difference_has_possible_members(self) -> None:
        text = "var set of -1..1: a;\nvar set of 0..2: b;\nconstraint a symdiff b = {-1, 1} \\/ 2 in (b symdiff a);\n"
        compare(all_solutions(OURS, text, ".mzn"), all_solutions(GECODE, text, ".mzn"), text)

    def test_globals_are_handed_over_whole(self) -> None:
        text = 'include "globals.mzn";\n'
        for number, case in enumerate(CASES):
            declarations, constraint = instantiate(case, 0)
            text += re.sub(r"\bv(?=\d)", f"v{number}_", f"{declarations}constraint {constraint};\n")
        result = run([*OURS, "--compile", "--output-fzn-to-stdout", "--no-output-ozn"], text, ".mzn")
        self.assertEqual(len(re.findall("^constraint proviso_", result.stdout, re.M)), len(CASES), result.stderr)
