"""Each reader gives the problem that a small file states."""

import unittest

from bench.formats import READERS
from bench.instances import random_shop
from bench.problem import Mode, Precedence, Problem, Resource, read_problem

PSPLIB = """
  - renewable    :  1   R
  - nonrenewable :  1   N
****
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        2          1           2
   2        1          0
****
REQUESTS/DURATIONS:
jobnr. mode duration  R 1  N 1
------------------------------
  1      1     5       3    0
         2     7       1    4
  2      1     2       0    1
****
RESOURCEAVAILABILITIES:
  R 1  N 1
    3    6
****
"""


def read(kind: str, text: str) -> Problem:
    return read_problem(READERS[kind](text))


def modes(problem: Problem) -> list[list[Mode]]:
    return [task.modes for task in problem.tasks.values()]


class Formats(unittest.TestCase):
    def test_jobshop(self) -> None:
        problem = read("jobshop", "# 3 3\n2 2\n1 4 0 5\n0 6 -1 -1\n")
        self.assertEqual(modes(problem), [[Mode(4, {"m1": 1})], [Mode(5, {"m0": 1})], [Mode(6, {"m0": 1})]])
        self.assertEqual(problem.precedences, [Precedence("j0.0", "j0.1")])

    def test_fjs(self) -> None:
        problem = read("fjs", "1 2 1.5\n2  2 1 4 2 5  1 2 6\n")
        self.assertEqual(modes(problem), [[Mode(4, {"m1": 1}), Mode(5, {"m2": 1})], [Mode(6, {"m2": 1})]])

    def test_psplib(self) -> None:
        problem = read("psplib", PSPLIB)
        self.assertEqual(modes(problem), [[Mode(5, {"r0": 3}), Mode(7, {"r0": 1, "r1": 4})], [Mode(2, {"r1": 1})]])
        self.assertEqual(problem.resources, {"r0": Resource(3, True), "r1": Resource(6, False)})
        self.assertEqual(problem.precedences, [Precedence("a1", "a2")])

    def test_patterson(self) -> None:
        problem = read("patterson", "2 1\n4\n5 3 1\n 2\n6 0 0\n")
        self.assertEqual(modes(problem), [[Mode(5, {"r0": 3})], [Mode(6, {})]])
        self.assertEqual(problem.precedences, [Precedence("a1", "a2")])

    def test_progen(self) -> None:
        problem = read("progen", "1 1 0 0\n0 1 1 1 [0]\n1 1 2 2 0 [4] [-9]\n2 1 0\n0 1 0 0\n1 1 4 2\n2 1 0 0\n5\n")
        self.assertEqual(modes(problem), [[Mode(0, {})], [Mode(4, {"r0": 2})], [Mode(0, {})]])
        self.assertEqual(problem.resources, {"r0": Resource(5, True)})
        self.assertEqual(problem.precedences[2], Precedence("a2", "a1", "start", "start", -9))

    def test_a_random_shop_follows_its_seed(self) -> None:
        self.assertEqual(random_shop(4, 3, 1).shop_size, (4, 3))
        self.assertEqual(random_shop(4, 3, 1).text, random_shop(4, 3, 1).text)
        self.assertNotEqual(random_shop(4, 3, 1).text, random_shop(4, 3, 2).text)
