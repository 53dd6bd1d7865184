"""Waiting for something that is bound to happen."""

import time
from collections.abc import Callable

from bench.daemon import PATIENCE
from bench.problem import BenchError


def wait_for(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > deadline:
            raise BenchError(f"waited in vain for {what}")
        time.sleep(0.02)
