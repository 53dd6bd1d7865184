"""Daemons that share a database. Every reply and log is searched for the password, and every exit is judged."""

import itertools
import json
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Generator, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPMessage, HTTPResponse
from pathlib import Path

from bench.checker import WrongAnswer
from bench.cluster.postgres import PASSWORD, Postgres, clean_environment
from bench.cluster.waiting import wait_for
from bench.daemon import HOST, PATIENCE, Daemon, announced_port, stop_process
from bench.problem import BenchError, Json

Headers = Mapping[str, str] | None
WAIT = f"wait={PATIENCE:.0f}"


def without_password(text: str, place: str) -> str:
    if PASSWORD in text:
        raise WrongAnswer(f"the database's password is in {place}")
    return text


@dataclass(frozen=True)
class Reply:
    request: str
    status: int
    headers: HTTPMessage
    text: str

    def expect(self, *statuses: int) -> Json:
        if self.status not in statuses:
            raise Refusal(self)
        body: Json = json.loads(self.text or "{}")
        return body


class Refusal(BenchError):
    def __init__(self, reply: Reply) -> None:
        super().__init__(f"{reply.request} answered {reply.status}: {reply.text[:1000].strip()}")
        self.status = reply.status


def _reply(request: str, response: HTTPResponse) -> Reply:
    text = response.read().decode()
    without_password(f"{response.headers}{text}", f"the reply to {request}")
    return Reply(request, response.status, response.headers, text)


@contextmanager
def _exchange(port: int, method: str, path: str, body: Json | None, headers: Headers) -> Iterator[HTTPResponse]:
    with closing(HTTPConnection(HOST, port, timeout=2 * PATIENCE)) as connection:
        connection.request(method, path, None if body is None else json.dumps(body), dict(headers or {}))
        with connection.getresponse() as response:
            yield response


def call(port: int, method: str, path: str, body: Json | None = None, headers: Headers = None) -> Reply:
    with _exchange(port, method, path, body, headers) as response:
        return _reply(f"{method} {path}", response)


def _events(response: HTTPResponse, path: str) -> Generator[Json, None, None]:
    """Heartbeats would keep a socket's timeout from ever passing, so they are counted against the same patience."""
    line = b""
    while data := response.read1():
        *lines, line = (line + data).split(b"\n")
        yield from (json.loads(without_password(whole.decode(), path)) for whole in lines if whole.strip())
        if line.isspace() and len(line) >= PATIENCE:
            raise BenchError(f"{path} has had no event for {len(line)} heartbeats")


class Node(Daemon):
    def __init__(self, process: "subprocess.Popen[bytes]", log: Path) -> None:
        super().__init__(process, 0)
        self.log = log

    def await_start(self) -> "Node":
        self.port = announced_port(self.process, self.log)
        return self

    def call(self, method: str, path: str, body: Json | None = None, headers: Headers = None) -> Reply:
        return call(self.port, method, path, body, headers)

    def get(self, path: str) -> Json:
        return self.call("GET", path).expect(200)

    def post(self, path: str, body: Json | None = None) -> Json:
        return self.call("POST", path, body).expect(200)

    def submit(self, document: Json, query: str = "", headers: Headers = None) -> str:
        """The job's path."""
        return "/v1/jobs/" + str(
            self.call("POST", f"/v1/jobs?{query}".rstrip("?"), document, headers).expect(202)["id"]
        )

    @contextmanager
    def stream(self, path: str, after: int = 0) -> Iterator[Iterator[Json]]:
        """The events of a job or a plan. It is open on entry."""
        path = f"{path}/events?after={after}"
        with _exchange(self.port, "GET", path, None, {"Accept": "application/x-ndjson"}) as response:
            if response.status != 200:
                raise Refusal(_reply(f"GET {path}", response))
            yield _events(response, path)

    def replay(self, path: str, count: int | None = None, after: int = 0) -> list[Json]:
        """So many events, or all until the stream ends."""
        with self.stream(path, after) as events:
            return list(itertools.islice(events, count))

    def entries(self) -> list[Json]:
        lines = self.log.read_text(errors="replace").split("\n")[:-1]
        if strays := [line for line in lines if not line.startswith("{")]:
            raise BenchError("\n".join([f"{self.log.name} has lines that are not JSON:", *strays[:100]]))
        return [json.loads(line) for line in lines]

    def logged(self, event: str) -> list[Json]:
        return [entry for entry in self.entries() if entry["event"] == event]

    def await_log(self, event: str, path: str) -> None:
        """Until it has logged that of the job or plan."""
        name = path.rpartition("/")[2]
        wait_for(
            lambda: any(name in (entry.get("job"), entry.get("plan")) for entry in self.logged(event)),
            f"{event} of {path} in {self.log.name}",
        )

    def await_database(self) -> None:
        wait_for(lambda: self.call("GET", "/v1/jobs?limit=1").status == 200, f"{self.log.stem} to reach the database")

    def kill(self) -> None:
        if self.process.poll() is None:  # otherwise `stop` tells how it ended
            super().kill()

    def pause(self) -> None:
        self.process.send_signal(signal.SIGSTOP)

    def wake(self) -> None:
        self.process.send_signal(signal.SIGCONT)

    def stop(self) -> None:
        self.wake()
        stop_process(self.process)
        log = without_password(self.log.read_text(errors="replace"), self.log.name)
        self.entries()  # a sanitizer's report is not JSON
        if self.process.returncode != (-signal.SIGKILL if self.was_killed else 0):
            raise BenchError(f"{self.log.stem} ended with {self.process.returncode}: {log[-8000:]}")


class Cluster:
    """A new database, and the nodes that are started on it. On leaving, they all have to end well."""

    def __init__(self, program: Path, postgres: Postgres, *flags: str) -> None:
        self.program = program
        self.postgres = postgres
        self.database = postgres.new_database()
        self.url = postgres.url(self.database)
        self.nodes: list[Node] = []
        self._flags = flags
        self._cleanup = ExitStack()
        self.folder = Path(self._cleanup.enter_context(tempfile.TemporaryDirectory()))

    def __enter__(self) -> "Cluster":
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if isinstance(error, Exception):
            error.add_note(f"The logs are in {self._keep_logs()}.")
        self._cleanup.close()

    def _keep_logs(self) -> Path:
        kept = Path(tempfile.mkdtemp(prefix="proviso-logs."))
        (kept / "postgres.log").write_text(self.postgres.log())
        for node in self.nodes:
            shutil.copy(node.log, kept)
        return kept

    def launch(self, *flags: str, store: str | None = None, data: str | None = None) -> Node:
        """Does not wait for it. It has one worker. An empty `store` means SQLite."""
        name = f"node{len(self.nodes) + 1}"
        command = ["setpriv", "--pdeathsig=KILL", str(self.program), f"--listen={HOST}:0", f"--data={data or name}"]
        command += [] if store == "" else ["--store", store or self.url]
        log = self.folder / f"{name}.log"
        with log.open("wb") as output:
            process = subprocess.Popen(
                [*command, "--workers=1", "--heartbeat=1", *self._flags, *flags],
                cwd=self.folder,
                env=clean_environment(),
                stdout=output,
                stderr=output,
            )
        self.nodes.append(Node(process, log))
        self._cleanup.callback(self.nodes[-1].stop)
        return self.nodes[-1]

    def start(self, *flags: str, store: str | None = None, data: str | None = None) -> Node:
        return self.launch(*flags, store=store, data=data).await_start()

    def run(self, *arguments: str) -> "subprocess.CompletedProcess[str]":
        """The daemon's program, where it is to end by itself. Its folder is `data`."""
        command = [str(self.program), f"--listen={HOST}:0", "--data=data", *arguments]
        environment = {**clean_environment(), "PGHOST": HOST, "PGPORT": str(self.postgres.port)}
        ran = subprocess.run(
            command, cwd=self.folder, env=environment, capture_output=True, text=True, timeout=PATIENCE
        )
        if "Sanitizer" in ran.stderr or "runtime error" in ran.stderr:
            raise BenchError(ran.stderr)
        return ran

    def start_together(self, count: int, *flags: str) -> list[Node]:
        return [node.await_start() for node in [self.launch(*flags) for _ in range(count)]]
