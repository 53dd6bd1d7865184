"""The arithmetic of a comparison."""

import unittest

from bench.benchmarks.compare import best_setting
from bench.measure import Run, mean_seconds, speedup


def proofs(*times: float) -> list[Run]:
    return [Run("optimal", seconds, 10) for seconds in times]


class Method(unittest.TestCase):
    def test_the_ratio_is_a_shifted_geometric_mean(self) -> None:
        self.assertAlmostEqual(speedup(proofs(0.01, 0.09), proofs(0.03, 0.79), 60), 4)

    def test_a_run_without_a_proof_counts_as_the_limit(self) -> None:
        self.assertAlmostEqual(mean_seconds([Run("feasible", 2, 10), *proofs(1)], 9), 3)
        self.assertAlmostEqual(mean_seconds(proofs(9.5), 9), 9)

    def test_one_setting_counts_for_all_the_seeds(self) -> None:
        self.assertEqual(best_setting([proofs(1, 9), proofs(2, 2)], "proof", 60), proofs(2, 2))

    def test_the_better_schedule_counts_for_quality(self) -> None:
        better = [Run("feasible", 5, 11)]
        self.assertEqual(best_setting([[Run("unknown", 5)], better, [Run("feasible", 5, 12)]], "quality", 5), better)
