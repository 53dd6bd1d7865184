"""Several daemons on a real PostgreSQL: what the benchmarks `faults` and `nodes` share with tests/cluster."""
