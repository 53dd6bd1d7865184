"""A throwaway PostgreSQL on loopback. It never runs as root, and never outlives the process that starts it."""

import itertools
import os
import pwd
import random
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import astuple, dataclass
from pathlib import Path

from bench.cluster.waiting import wait_for
from bench.daemon import HOST, PATIENCE
from bench.problem import BenchError

ROLE = "proviso"  # owns its databases, and has no other privilege
PASSWORD = f"secret{secrets.token_hex(12)}"


@dataclass(frozen=True)
class Usage:
    transactions: float
    writing_transactions: float
    wal_bytes: float
    processor_seconds: float

    def __sub__(self, other: "Usage") -> "Usage":
        return Usage(*(ours - theirs for ours, theirs in zip(astuple(self), astuple(other))))

    def __truediv__(self, count: float) -> "Usage":
        return Usage(*(amount / count for amount in astuple(self)))


def find_programs() -> Path:
    installed = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: float(path.parts[-3]))
    found = str(installed[-1]) if installed else shutil.which("initdb")
    if not found:
        raise BenchError("PostgreSQL's initdb is missing. On Debian: apt-get install postgresql")
    return Path(found).resolve().parent


def clean_environment() -> dict[str, str]:
    return {key: value for key, value in os.environ.items() if not key.startswith(("PROVISO_", "PG"))}


def _free_port() -> int:
    """Below those that the kernel hands out, so that it is still free after a restart."""
    for port in random.SystemRandom().sample(range(15000, 32000), 100):
        with socket.socket() as probe, suppress(OSError):
            probe.bind((HOST, port))
            return port
    raise BenchError("there is no free port")


class Postgres:
    """Daemons connect by TCP, with the password. The superuser has only a socket, in the private folder."""

    def __init__(self, folder: Path, syncs: bool) -> None:
        self.port = _free_port()
        self._folder = folder
        self._programs = find_programs()
        self._settings = [f"listen_addresses={HOST}", f"port={self.port}", f"unix_socket_directories={folder}"]
        self._settings += [] if syncs else ["fsync=off"]
        self._process: subprocess.Popen[bytes] | None = None
        self._numbers = itertools.count(1)
        self._as_its_user = ["setpriv", "--pdeathsig=QUIT"]
        if os.geteuid() == 0:
            users = {user.pw_name: user for user in pwd.getpwall()}
            user = users.get("postgres") or users["nobody"]
            os.chown(folder, user.pw_uid, user.pw_gid)
            self._as_its_user += [f"--reuid={user.pw_uid}", f"--regid={user.pw_gid}", "--clear-groups"]

    def _command(self, program: str, *arguments: str) -> list[str]:
        return [*self._as_its_user, str(self._programs / program), *arguments]

    def _run(self, program: str, *arguments: str) -> str:
        command, environment = self._command(program, *arguments), clean_environment()
        ran = subprocess.run(command, cwd=self._folder, env=environment, capture_output=True, timeout=PATIENCE)
        if ran.returncode:
            raise BenchError(f"{program} ended with {ran.returncode}: {ran.stderr.decode()}")
        return ran.stdout.decode().strip()

    def create(self) -> None:
        access = "--username=admin", "--auth-local=trust", "--auth-host=scram-sha-256"
        self._run("initdb", "--pgdata=data", "--no-sync", "--no-locale", "--encoding=UTF8", *access)
        self.start()
        self.sql(f"CREATE ROLE {ROLE} LOGIN PASSWORD '{PASSWORD}'")

    def log(self) -> str:
        return (self._folder / "log").read_text(errors="replace")

    def start(self) -> None:
        def times_ready() -> int:
            return self.log().count("ready to accept connections")

        command = self._command("postgres", "-D", "data", *(f"--{setting}" for setting in self._settings))
        with (self._folder / "log").open("ab") as log:
            before = times_ready()
            self._process = process = subprocess.Popen(
                command, cwd=self._folder, env=clean_environment(), stdout=log, stderr=log, start_new_session=True
            )
        wait_for(lambda: times_ready() > before or process.poll() is not None, "PostgreSQL to start")
        if process.poll() is not None:
            raise BenchError(f"PostgreSQL did not start: {self.log()[-2000:]}")

    def stop(self, crashes: bool = False) -> None:
        """After a crash, the next start recovers from the write-ahead log."""
        if self._process:
            self._process.send_signal(signal.SIGQUIT if crashes else signal.SIGINT)
            self._process.wait(PATIENCE)
            self._process = None

    def ensure_running(self) -> None:
        if not self._process:
            self.start()

    def sql(self, statement: str, database: str = "postgres") -> str:
        place = f"--host={self._folder}", f"--port={self.port}", "--username=admin", f"--dbname={database}"
        return self._run("psql", "--no-psqlrc", "--no-align", "--tuples-only", *place, f"--command={statement}")

    def new_database(self) -> str:
        name = f"store{next(self._numbers)}"
        self.sql(f"CREATE DATABASE {name} OWNER {ROLE}")
        return name

    def url(self, database: str, port: int | None = None, password: str = PASSWORD) -> str:
        return f"postgresql://{ROLE}:{password}@{HOST}:{port or self.port}/{database}"

    def end_sessions(self, database: str) -> None:
        self.sql(f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{database}'")

    def _processor_seconds(self) -> float:
        """Of the server and its children, living and dead."""
        assert self._process
        ticks = 0
        for path in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):
                fields = path.read_text().rpartition(")")[2].split()
                if self._process.pid in (int(path.parent.name), int(fields[1])):
                    ticks += sum(map(int, fields[11:15]))
        return ticks / os.sysconf("SC_CLK_TCK")

    def usage(self, database: str) -> Usage:
        """So far. Sessions report their transactions late, so this waits until the database has none."""
        sessions = f"SELECT count(*) FROM pg_stat_activity WHERE datname = '{database}' AND usename = '{ROLE}'"
        wait_for(lambda: self.sql(sessions) == "0", "the sessions to end")
        counts = self.sql(
            "SELECT xact_commit + xact_rollback, pg_snapshot_xmax(pg_current_snapshot()),"
            f" pg_current_wal_insert_lsn() - '0/0' FROM pg_stat_database WHERE datname = '{database}'"
        )
        transactions, writing, wal_bytes = map(float, counts.split("|"))
        return Usage(transactions, writing, wal_bytes, self._processor_seconds())


@contextmanager
def running_postgres(syncs: bool = True) -> Iterator[Postgres]:
    """Without syncs it loses nothing in a crash of its own, only in the machine's."""
    with tempfile.TemporaryDirectory(prefix="proviso-postgres.", dir="/tmp") as folder:  # short, and open to its user
        server = Postgres(Path(folder), syncs)
        try:
            server.create()
            yield server
        finally:
            server.stop(crashes=True)
