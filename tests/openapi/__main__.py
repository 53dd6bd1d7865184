"""Runs the tests on the programs that DAEMON and FAULTY_DAEMON name, and sums them up as Criterion does."""

import sys
import unittest

result = unittest.main("openapi.test_description", exit=False).result
failing = len(result.failures) + len(result.errors)
print(f"Synthesis: Tested: {result.testsRun} | Passing: {max(0, result.testsRun - failing)} | Failing: {failing}")
sys.exit(0 if result.wasSuccessful() and result.testsRun else 1)
