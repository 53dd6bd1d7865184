"""deploy/cluster, as its user sees it."""

import os
import re
import signal
import stat
import subprocess
import tempfile
import unittest
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bench.cluster.node import WAIT, call
from bench.cluster.postgres import clean_environment, find_programs
from bench.cluster.waiting import wait_for
from bench.daemon import PATIENCE
from bench.instances import ROOT
from cluster.support import DAEMON, PAIRS

COMMAND = [str(ROOT / "deploy/cluster"), "--daemon", str(DAEMON), "--port", "0"]


def run(*command: str) -> "subprocess.CompletedProcess[str]":
    return subprocess.run(command, env=clean_environment(), capture_output=True, text=True, timeout=PATIENCE)


class Command(unittest.TestCase):
    def setUp(self) -> None:
        self.scratch = Path(self.enterContext(tempfile.TemporaryDirectory(dir="/tmp")))
        self.scratch.chmod(0o711)
        self.folder = self.scratch / "it's data"

    @contextmanager
    def running(self) -> Iterator[list[int]]:
        """Gives the nodes' ports, and then presses Ctrl-C."""
        self.output = self.scratch / "output"
        command = ["setpriv", "--pdeathsig=TERM", *COMMAND, "--data", str(self.folder), "--", "--workers=1"]
        with self.output.open("wb") as output:
            process = subprocess.Popen(
                ["env", "--default-signal=INT", *command],
                env=clean_environment(),
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        try:
            wait_for(lambda: "Ctrl-C" in self.output.read_text() or process.poll() is not None, "the cluster")
            self.assertIsNone(process.poll(), self.output.read_text())
            nodes = re.findall(r"Node \d: http://127.0.0.1:(\d+) \(process (\d+)\)", self.output.read_text())
            self.assertEqual(len(nodes), 2)
            self.daemons = [int(number) for _, number in nodes]
            self.database = int((self.folder / "postgres/postmaster.pid").read_text().split()[0])
            yield [int(port) for port, _ in nodes]
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGINT)
            process.wait(PATIENCE)
        self.assertEqual(process.returncode, 0, self.output.read_text())
        self.assertEqual([number for number in [*self.daemons, self.database] if Path(f"/proc/{number}").exists()], [])

    def assert_private(self) -> Path:
        password, url = ((self.folder / name).read_text().strip() for name in ("cluster.password", "store.url"))
        sockets = Path(url.partition("host=")[2])
        self.assertNotEqual(Path(f"/proc/{self.database}").stat().st_uid, 0)
        for path in sockets, *self.folder.iterdir():
            self.assertEqual(stat.S_IMODE(path.stat().st_mode) & 0o077, 0, path)
        for path in self.output, *self.folder.glob("*.log"), *(Path(f"/proc/{n}/cmdline") for n in self.daemons):
            self.assertNotIn(password, path.read_text(), path)
        psql = str(find_programs() / "psql"), "--no-psqlrc", "--no-password", "-Atc", "SHOW listen_addresses"
        self.assertIn("no password supplied", run(*psql, url.replace(f":{password}", "")).stderr)
        self.assertEqual(run(*psql, url).stdout, "\n")
        return sockets

    def test_it_serves_on_two_nodes_stops_on_ctrl_c_and_keeps_its_data(self) -> None:
        with self.running() as (first, second):
            job = "/v1/jobs/" + call(first, "POST", "/v1/jobs", PAIRS).expect(202)["id"]
            done = call(second, "GET", f"{job}?{WAIT}").expect(200)
            self.assertEqual(done["result"]["status"], "feasible")
            sockets = self.assert_private()
            self.assertIn("another cluster is using", run(*COMMAND, "--data", str(self.folder)).stderr)
        self.assertFalse(sockets.exists())
        with self.running() as (first, second):
            os.kill(self.daemons[0], signal.SIGKILL)
            wait_for(lambda: "Node 1 has ended" in self.output.read_text(), "the news of the node's end")
            self.assertEqual(call(second, "GET", job).expect(200), done)

    def test_it_says_what_is_wrong(self) -> None:
        (self.scratch / "precious").touch()
        for arguments, status, words in (
            (["--help"], 0, "Usage: deploy/cluster"),
            (["--colour"], 2, "there is no option --colour"),
            (["--port", "high"], 2, "--port must be"),
            (["--data"], 2, "--data needs a value"),
            (["--postgres", str(self.scratch)], 1, "apt-get install postgresql"),
            (["--daemon", str(self.scratch / "missing")], 1, "scripts/demo"),
            (["--data", str(self.scratch)], 1, "holds other files"),
        ):
            with self.subTest(arguments):
                ran = run(*COMMAND, "--data", str(self.folder), *arguments)
                self.assertIn(words, ran.stderr if status else ran.stdout)
                self.assertEqual(ran.returncode, status)
        self.assertEqual([path.name for path in self.scratch.iterdir()], ["precious"])

    def test_it_stops_the_database_if_a_node_cannot_start(self) -> None:
        ran = run(*COMMAND, "--data", str(self.folder), "--", "--workers=many")
        self.assertEqual(ran.returncode, 1)
        self.assertRegex(ran.stderr, "node 1 did not start: .*--workers")
        self.assertIn("database system is shut down", (self.folder / "postgres.log").read_text())
