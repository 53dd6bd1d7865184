"""Measures Proviso beside its peers. Start it with tests/bench/run."""
