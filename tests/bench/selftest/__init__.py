"""Tests of the benchmark itself, which scripts/test runs."""
