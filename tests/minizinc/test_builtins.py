"""Each builtin has the solutions that Gecode finds; those of its reified forms follow from them."""

import itertools
import random
import unittest
from collections.abc import Callable

from solving import PROVISO, SEEDS, Solution, all_solutions, check_each, compare, run, set_text

# After each name, a letter for each argument: Boolean, integer or set, or a constant one (t, k, c). A capital is an
# array, and the arrays of a call have one length.
BUILTINS = """
    int_eq:ii int_ne:ii int_le:ii int_lt:ii int_lin_eq:KIk int_lin_ne:KIk int_lin_le:KIk int_abs:ii int_plus:iii
    int_times:iii int_div:iii int_mod:iii int_min:iii int_max:iii int_pow:iii int_pow_fixed:iki
    array_int_minimum:iI array_int_maximum:iI array_int_element:iKi array_var_int_element:iIi
    bool2int:bi bool_eq:bb bool_not:bb bool_le:bb bool_lt:bb bool_and:bb bool_or:bb bool_xor:bb bool_clause:BB
    bool_lin_eq:KBi bool_lin_le:KBk array_bool_and:B array_bool_or:B array_bool_xor:B array_bool_element:iTb
    array_var_bool_element:iBb set_in:is set_in:ic set_card:si set_eq:ss set_ne:ss set_le:ss set_lt:ss set_subset:ss
    set_superset:ss set_union:sss set_intersect:sss set_diff:sss set_symdiff:sss array_set_element:iCs
    array_var_set_element:iSs
""".split()

# The specification gives these a truth as their last argument.
WITH_TRUTH = {"bool_and", "bool_or", "bool_xor", "array_bool_and", "array_bool_or"}


def is_power(values: list[str]) -> bool:
    base, exponent, power = map(int, values)
    if exponent >= 0:
        return bool(base**exponent == power)
    return base != 0 and power == (base ** -exponent if abs(base) == 1 else 0)


def members(text: str) -> list[int]:
    return [int(member) for member in text.strip("{}").split(",") if member]


# Gecode has no int_pow, and its order of sets is not the specification's.
REFERENCES: dict[str, Callable[[list[str]], bool]] = {
    "int_pow": is_power,
    "int_pow_fixed": is_power,
    "set_le": lambda sets: members(sets[0]) <= members(sets[1]),
    "set_lt": lambda sets: members(sets[0]) < members(sets[1]),
}


class Call:
    """Random arguments, among which are constants and repeated variables."""

    def __init__(self, letters: str, chance: random.Random) -> None:
        self.chance = chance
        self.domains: dict[str, list[str]] = {}
        self.declarations = ""
        self.length = chance.randint(1, 2 if "S" in letters else 3)
        self.arguments = [self.argument(letter) for letter in letters]

    def argument(self, letter: str) -> str:
        if letter.isupper():
            return "[" + ",".join(self.argument(letter.lower()) for _ in range(self.length)) + "]"
        if letter in "bis" and self.chance.random() < 0.85:
            return self.variable(letter)
        if letter in "bt":
            return self.chance.choice(["false", "true"])
        if letter in "ik":
            return str(self.chance.randint(-2, 3))
        return set_text(self.chance.sample(range(-1, 4), self.chance.randint(0, 3)))

    def variable(self, letter: str) -> str:
        known = [name for name in self.domains if name[0] == letter]
        if known and self.chance.random() < 0.1:
            return self.chance.choice(known)
        name = f"{letter}{len(self.domains)}"
        if letter == "b":
            kind, values = "bool", ["false", "true"]
        elif letter == "i":
            integers = self.chance.sample(range(-3, 5), self.chance.randint(2, 8 if len(known) < 3 else 3))
            kind, values = set_text(integers), [str(value) for value in integers]
        else:
            universe = self.chance.sample(range(-1, 4), 3)
            kind = f"set of {set_text(universe)}"
            values = [set_text(subset) for size in range(4) for subset in itertools.combinations(universe, size)]
        self.domains[name] = values
        self.declarations += f"var {kind}: {name} :: output_var;\n"
        return name

    def assignments(self) -> list[Solution]:
        return [tuple(sorted(zip(self.domains, values))) for values in itertools.product(*self.domains.values())]

    def text(self, name: str, *truth: str) -> str:
        call = f"{name}({','.join([*self.arguments, *truth])})"
        return f"{self.declarations}var bool: z :: output_var;\nconstraint {call};\nsolve satisfy;\n"


def check_builtin(case: str, seed: int) -> None:
    name, letters = case.split(":")
    call = Call(letters, random.Random(f"{case} {seed}"))
    plain = call.text(name, "true") if name in WITH_TRUTH else call.text(name)
    everything = call.assignments()
    if name in REFERENCES:
        holding = {one for one in everything if REFERENCES[name]([dict(one).get(x, x) for x in call.arguments])}
    else:
        holding = {solution[:-1] for solution in all_solutions(["fzn-gecode"], plain, ".fzn")}
    forms: dict[str, Callable[[bool, bool], bool]] = {
        plain: lambda truth, holds: holds,
        call.text(name if name in WITH_TRUTH else f"{name}_reif", "z"): lambda truth, holds: truth == holds,
        call.text(f"{name}_reif", "false"): lambda truth, holds: not holds,
        call.text(f"{name}_imp", "z"): lambda truth, holds: holds or not truth,
    }
    for text, allows in forms.items():
        expected = [
            (*one, ("z", str(truth).lower()))
            for one in everything
            for truth in (False, True)
            if allows(truth, one in holding)
        ]
        compare(all_solutions([PROVISO], text, ".fzn"), expected, text)


def model(variables: dict[str, str], constraint: str) -> str:
    declarations = "".join(f"var {kind}: {name} :: output_var;\n" for name, kind in variables.items())
    return f"{declarations}constraint {constraint};\nsolve satisfy;\n"


class Builtins(unittest.TestCase):
    def solve(self, variables: dict[str, str], constraint: str) -> set[str]:
        solutions = all_solutions([PROVISO], model(variables, constraint), ".fzn")
        return {" ".join(value for _, value in solution) for solution in solutions}

    def test_seeded_domains(self) -> None:
        check_each(self, check_builtin, BUILTINS, range(3 * len(SEEDS)))

    def test_wide_ranges_are_not_listed(self) -> None:
        self.assertEqual(self.solve({"x": "-9000000000000..2"}, "set_in(x,1..9000000000000)"), {"1", "2"})
        self.assertEqual(self.solve({"n": "0..9000000000000"}, "set_card(1..5000000000,n)"), {"5000000000"})

    def test_a_set_of_long_ranges(self) -> None:
        wanted = [*range(-150, 0), *range(5, 150), 170]
        found = self.solve({"x": "-100..200"}, f"set_in(x,{set_text(wanted)})")
        self.assertEqual(found, {str(value) for value in wanted if value >= -100})

    def test_a_power_that_could_overflow(self) -> None:
        found = self.solve({"x": "-70..70", "y": "-2..70", "z": "-9..64"}, "int_pow(x,y,z)")
        triples = itertools.product(range(-70, 71), range(-2, 71), range(-9, 65))
        plausible = ((x, y, z) for x, y, z in triples if abs(x) <= 1 or y <= 6)
        self.assertEqual(found, {f"{x} {y} {z}" for x, y, z in plausible if is_power([str(x), str(y), str(z)])})

    def test_empty_arrays(self) -> None:
        for constraint, expected in {
            "array_bool_and([],b)": {"true"},
            "array_bool_or([],b)": {"false"},
            "array_bool_xor_reif([],b)": {"false"},
            "bool_clause_reif([],[],b)": {"false"},
            "int_lin_le_reif([],[],0,b)": {"true"},
            "array_int_maximum_reif(0,[],b)": {"false"},
            "array_var_bool_element(1,[],b)": set(),
            "array_set_element_reif(1,[],{},b)": {"false"},
        }.items():
            with self.subTest(constraint):
                self.assertEqual(self.solve({"b": "bool"}, constraint), expected)

    def test_floats(self) -> None:
        for constraint, expected in {
            "float_abs(-2.5,x)": 2.5,
            "float_sqrt(x,1.5)": 2.25,
            "float_exp(1.0,x)": 2.718282,
            "float_ln(x,1.0)": 2.718282,
            "float_log2(8.0,x)": 3,
            "float_log10(100.0,x)": 2,
            "float_sin(1.0,x)": 0.841471,
            "float_cos(1.0,x)": 0.540302,
            "float_tan(1.0,x)": 1.557408,
            "float_sinh(1.0,x)": 1.175201,
            "float_cosh(1.0,x)": 1.543081,
            "float_plus(x,1.5,4.0)": 2.5,
            "float_times(x,1.5,3.0)": 2,
            "float_div(3.0,x,2.0)": 1.5,
            "float_pow(2.0,x,8.0)": 3,
            "float_min(1.5,2.5,x)": 1.5,
            "float_max(1.5,2.5,x)": 2.5,
            "float_in(x,1.5,1.5)": 1.5,
            "float_lin_eq([2.0,-1.0],[x,1.0],4.0)": 2.5,
            "int2float(3,x)": 3,
            "array_float_element(2,[1.5,2.5,3.5],x)": 2.5,
            "array_float_maximum(x,[1.5,3.5,2.5])": 3.5,
            "array_float_minimum(x,[1.5,3.5,2.5])": 1.5,
        }.items():
            with self.subTest(constraint):
                result = run([PROVISO], model({"x": "0.1..9.0"}, constraint), ".fzn")
                self.assertRegex(result.stdout, "^x = ", result.stderr)
                self.assertAlmostEqual(float(result.stdout[4:].split(";")[0]), expected, places=4)

    def test_refusals(self) -> None:
        for constraint, cause in {
            "float_atanh(0.5,0.5)": "float_atanh",
            "int_le(x)": "int_le takes 2 arguments, not 1",
            "int_le_reif(x,x,x)": "int_le_reif needs a Boolean as argument 3",
            "int_le(x,1..2)": "int_le needs an integer as argument 2",
            "set_card([1],x)": "set_card needs a set as argument 1",
            "bool_clause([x],[])": "bool_clause needs an array of Booleans as argument 1",
            "int_lin_eq([1,2],[x],0)": "differ in length: 2 and 1",
            "set_eq(1..5000000,1..2)": "set_eq takes no set of more than 1000000 members",
            "proviso_table([x,x],[1,2,3])": "3 values do not make rows of 2",
            "proviso_circuit([x],x)": "proviso_circuit needs a constant integer as argument 2",
        }.items():
            with self.subTest(constraint):
                result = run([PROVISO], model({"x": "0..3"}, constraint), ".fzn")
                self.assertGreater(result.returncode, 0)
                self.assertIn(cause, result.stderr)
