"""Runs the layer check on small trees, to show that it fails when it should and only then."""

import subprocess
import sys
import tempfile
import unittest
from itertools import combinations
from pathlib import Path

import layers


def write(root: str, name: str, text: str) -> Path:
    path = Path(root, name)
    path.parent.mkdir(parents=True)
    path.write_text(text)
    return Path(root)


def violations(name: str, operand: str) -> list[str]:
    with tempfile.TemporaryDirectory() as root:
        return list(layers.violations(write(root, name, f"/* A file. */\n# include {operand} /* why */\n")))


class Layers(unittest.TestCase):
    def test_includes_point_down_only(self) -> None:
        engine = [f"engine/{name}" for name in "model search scheduling propagators systems kernel support".split()]
        for top in ("clients", "daemon"):
            for upper, lower in combinations([top, "protocol", *engine], 2):
                self.assertEqual(violations(f"{upper}/a.c", f'"{lower}/b.h"'), [])
                self.assertEqual(
                    violations(f"{lower}/a.c", f'"{upper}/b.h"'),
                    [f"{lower}/a.c:2: {lower} may not include {upper}/b.h: it is not below"],
                )

    def test_what_is_allowed(self) -> None:
        for name, operand in [
            ("engine/kernel/a.c", '"engine/kernel/b.h"'),
            ("engine/kernel/a.c", "<proviso/space.h>"),
            ("engine/include/proviso/a.h", "<proviso/space.h>"),
            ("engine/scheduling/a.c", "<immintrin.h>"),
            ("daemon/http/a.c", '"daemon/jobs/b.h"'),
            ("daemon/http/a.c", "<microhttpd.h>"),
            ("clients/cli/a.c", "<curl/curl.h>"),
        ]:
            self.assertEqual(violations(name, operand), [])

    def test_what_is_refused(self) -> None:
        for name, operand in [
            ("clients/cli/a.c", '"daemon/jobs/b.h"'),
            ("daemon/a.c", '"clients/cli/b.h"'),
            ("engine/kernel/a.h", "<engine/model/b.h>"),
            ("engine/kernel/a.c", '"engine/kernel/../model/b.h"'),
            ("engine/kernel/a.c", '"b.h"'),
            ("engine/kernel/a.c", '"tests/b.h"'),
            ("engine/kernel/a.c", "HEADER"),
            ("engine/include/proviso/a.h", '"engine/support/b.h"'),
            ("engine/model/a.c", "<jansson.h>"),
            ("protocol/a.c", "<uv.h>"),
            ("daemon/a.c", "<curl/curl.h>"),
            ("engine/elsewhere/a.c", "<stdio.h>"),
        ]:
            self.assertEqual(len(violations(name, operand)), 1, (name, operand))

    def test_an_empty_tree_fails(self) -> None:
        with tempfile.TemporaryDirectory() as root:
            self.assertEqual(len(list(layers.violations(Path(root)))), 1)

    def test_the_exit_status(self) -> None:
        for header, status in (("engine/support/b.h", 0), ("daemon/b.h", 1)):
            with tempfile.TemporaryDirectory() as root:
                write(root, "protocol/a.c", f'#include "{header}"\n')
                run = subprocess.run([sys.executable, layers.__file__, root], capture_output=True)
                self.assertEqual(run.returncode, status)
