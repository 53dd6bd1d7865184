"""Requests that between them use all that the description has."""

import os
import resource
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path

from bench.daemon import HOST, PATIENCE, running_daemon
from bench.instances import random_shop
from bench.problem import Json
from bench.puzzles import queens
from openapi.client import Client, read_reply
from openapi.contract import Contract, Reply, Request

SSE, NDJSON = "text/event-stream", "application/x-ndjson"
OPTIONS = (
    "time_limit=50&memory_limit_mb=500&stall_limit=50&gap=0&failure_limit=100000&solutions=1&on_demand=false"
    "&threads=1&nodes=1&seed=3&suggestions=true&learning=auto&priority=1&explain=true&tolerance=0"
)
SHOP_TEXT = "2 2\n0 3 1 2\n1 4 0 1\n"
QUEENS = queens(6).document("first_fail")
GUIDED = {**QUEENS, "search": {"strategy": "guided"}}
WORKSHOP: Json = {
    "name": "workshop",
    "clock": {"origin": "2027-01-04T08:00:00Z", "unit": "hour"},
    "variables": {"rush": {"type": "bool"}, "crew": {"min": 1, "max": 3, "size": 2}},
    "resources": [{"id": "saw"}],
    "tasks": [
        {"id": "cut", "modes": [{"duration": 2, "uses": {"saw": 1}}, {"duration": 5}]},
        {"id": "trim", "duration": 1, "uses": {"saw": 1}, "optional": True},
    ],
    "objective": [{"minimize": "makespan()"}, {"maximize": "sum(crew)"}],
}
LINE: Json = {
    "resources": [{"id": "saw"}],
    "tasks": [{"id": name, "duration": 4, "uses": {"saw": 1}} for name in ("cut", "trim", "plane")],
    "objective": {"minimize": "makespan()"},
}
BATCHES: list[Json] = [
    {"changes": [{"pin": {"id": "plane", "start": 30, "mode": 0}}, {"pin": {"id": "cut", "start": 0}}]},
    {"changes": [{"add_resource": {"id": "oven"}}, {"update_resource": {"id": "oven", "capacity": 2}}]},
    {"changes": [{"add_task": {"id": "dry", "duration": 2}}, {"update_task": {"id": "dry", "duration": 3}}]},
    {"changes": [{"add_precedence": {"before": "trim", "after": "dry"}}, {"remove_resource": "oven"}]},
    {"changes": [{"remove_precedence": {"before": "trim", "after": "dry", "type": "end_to_start"}}]},
    {"changes": [{"remove_task": "dry"}, {"unpin": "cut"}]},
    {"now": 3, "changes": [{"started": {"id": "cut", "at": 1, "mode": 0}}, {"finished": {"id": "cut", "at": 3}}]},
]


@contextmanager
def serving(contract: Contract, *flags: str, program: str = "DAEMON") -> Iterator[Client]:
    with running_daemon(Path(os.environ[program]), *flags) as daemon:
        yield Client(daemon, contract)


def _each_operation(contract: Contract) -> Iterator[tuple[str, Json]]:
    for (method, path), operation in contract.operations.items():
        yield f"{method} {path.format(id='absent', name='absent')}", operation


def _solves(client: Client) -> None:
    for path in ("/", "/healthz", "/metrics", "/v1/openapi.json", "/v1/operators"):
        client.expect(200, f"GET {path}")
        client.expect(200, f"HEAD {path}")
    for accept in ("application/json", SSE, NDJSON):
        client.expect(200, "POST /v1/solve", WORKSHOP, Accept=accept)
    client.expect(200, f"POST /v1/solve?format=jobshop&{OPTIONS}", SHOP_TEXT)
    client.expect(200, "POST /v1/solve?format=auto", random_shop(6, 6, 1).text, Accept=SSE)
    client.expect(200, "POST /v1/solve", queens(3).document("first_fail"))
    client.expect(400, "POST /v1/solve", "{\n  nonsense")
    client.expect(422, "POST /v1/solve", {"tasks": [{"id": "cut"}]})


def _jobs(client: Client) -> None:
    long = client.create(202, "POST /v1/jobs?format=jobshop&name=long", random_shop(22, 22, 1).text)
    short = client.create(202, f"POST /v1/jobs?format=jobshop&{OPTIONS}", SHOP_TEXT, Idempotency_Key="one")
    client.expect(422, "POST /v1/jobs", QUEENS, Idempotency_Key="one")
    client.expect(200, f"GET {short}?wait=50")
    client.expect(200, f"GET {short}/problem")
    client.expect(200, f"GET {short}/events?after=1", Accept=NDJSON)
    client.expect(200, f"GET {short}/events", Last_Event_ID="1")
    client.expect(409, f"POST {short}/next")
    cursor = client.expect(200, "GET /v1/jobs?limit=1").json["next"]
    client.expect(200, f"GET /v1/jobs?state=running&cursor={cursor}")
    client.expect(204, f"DELETE {short}")
    client.await_event(long, "progress")
    client.expect(200, f"POST {long}/cancel")
    client.expect(200, f"GET {long}/events")


def _steered_jobs(client: Client) -> None:
    lazy = client.create(202, "POST /v1/jobs?on_demand=true", QUEENS)
    client.expect(422, f"POST {lazy}/next", {"count": 0})
    client.expect(200, f"POST {lazy}/next", {"count": 10})
    guided = client.create(202, "POST /v1/jobs", GUIDED)
    asked: Json = {"seq": 0}
    decisions: list[Json] = [{"constraint": "x5 != 1"}, {"alternative": 1}, {"auto": True}]
    for decision in decisions:
        asked = client.await_event(guided, "waiting", asked["seq"])
        client.expect(409, f"POST {guided}/decisions", {"suggestion": -1, **decision})
        client.expect(200, f"POST {guided}/decisions", {"suggestion": asked["suggestion"]["id"], **decision})
    for job in (lazy, guided):
        client.expect(200, f"GET {job}/events")


def _spaces(client: Client) -> None:
    shop = client.create(201, f"POST /v1/spaces?format=jobshop&{OPTIONS}", SHOP_TEXT)
    real = {"type": "real", "min": 0.5, "max": 0.5}
    kinds = {"r": real, "s": {"type": "set", "values": [1], "size": 1}, "t": {"type": "term"}}
    mixed = {"variables": kinds, "objective": {"minimize": "r"}}
    client.expect(200, "POST /v1/solve", mixed)
    client.expect(204, "DELETE " + client.create(201, "POST /v1/spaces", mixed))
    space = client.create(201, "POST /v1/spaces", WORKSHOP)
    copy = client.create(201, f"POST {space}/clone")
    client.expect(200, f"POST {copy}/tell", {"variables": {"spare": {"type": "bool"}}, "constraints": ["crew[0] > 1"]})
    client.expect(200, f"POST {space}/merge", {"from": copy.rpartition("/")[2]})
    client.expect(409, f"POST {space}/merge", {"from": shop.rpartition("/")[2]})
    client.expect(200, f"POST {space}/ask", {"constraint": {"ge": ["crew[0]", 2]}})
    client.expect(202, f"POST {space}/solve?{OPTIONS}", {"options": {"seed": 1}}, Idempotency_Key="two")
    client.expect(202, f"POST {shop}/solve")
    state = client.expect(200, f"GET {space}").json
    while state["status"] == "distributable":
        choice = {"alternative": 0, "suggestion": state["suggestion"]["id"]}
        state = client.expect(200, f"POST {space}/commit", choice).json
    client.expect(200, f"POST {copy}/tell", {"constraints": ["crew[0] == 1"]})
    for route in ("tell", "ask", "commit", "merge", "solve"):
        client.expect(422, f"POST {shop}/{route}", {"unheard_of": 1})
    for route in ("tell", "ask", "clone", "commit", "solve"):
        client.expect(409, f"POST {copy}/{route}")  # it has failed
    client.expect(204, f"DELETE {space}")


def _plans(client: Client) -> None:
    plan, minimal = "/v1/plans/week%201", "return=minimal"
    client.expect(201, f"PUT /v1/plans/text?format=jobshop&{OPTIONS}", SHOP_TEXT, If_None_Match="*", Prefer=minimal)
    tag = client.expect(201, f"PUT {plan}?wait=50", LINE).headers["etag"]
    client.expect(200, f"PUT {plan}?wait=50", LINE, If_Match=tag)
    client.expect(412, f"POST {plan}/changes", {}, If_Match=tag)
    client.expect(422, f"POST {plan}/changes", {"changes": [{"unpin": "nothing"}]})
    client.expect(200, f"POST {plan}/changes?dry_run=true&{OPTIONS}", BATCHES[0], If_Match="2", Prefer=minimal)
    for batch in BATCHES:
        client.expect(200, f"POST {plan}/changes?wait=50", batch)
    client.expect(200, f"GET {plan}?revision=2&wait=1", Prefer=minimal)
    cursor = client.expect(200, "GET /v1/plans?limit=1").json["next"]
    client.expect(200, f"GET /v1/plans?cursor={cursor}")
    client.expect(201, "PUT /v1/plans/long?format=jobshop&time_limit=1.5&wait=50", random_shop(22, 22, 1).text)
    _follow_to_deletion(client, "/v1/plans/long", "?after=0", {"Accept": NDJSON})
    _follow_to_deletion(client, plan, "", {"Last-Event-ID": "1"})


def _follow_to_deletion(client: Client, plan: str, query: str, headers: dict[str, str]) -> None:
    request = Request("GET", f"{plan}/events{query}", None, headers)
    with closing(HTTPConnection(HOST, client.daemon.port, timeout=PATIENCE)) as connection:
        connection.request(request.method, request.target, None, headers)
        response, text = connection.getresponse(), b""
        while b'"type":"done"' not in text and not response.isclosed():
            text += response.read1()
        client.expect(204, f"DELETE {plan}", If_Match="*")
        received = {name.lower(): value for name, value in response.getheaders()}
        client.judge(200, request, Reply(response.status, received, (text + response.read()).decode()))


def ordinary_use(contract: Contract) -> None:
    with serving(contract) as client:
        for tour in (_solves, _jobs, _steered_jobs, _spaces, _plans):
            tour(client)


def _stalled_upload(client: Client) -> None:
    with closing(HTTPConnection(HOST, client.daemon.port, timeout=PATIENCE)) as connection:
        connection.request("POST", "/v1/jobs", "{", {"Content-Length": "1000"})
        client.judge(408, Request("POST", "/v1/jobs"), read_reply(connection))


def refusals(contract: Contract) -> None:
    limits = "--max-body-mb=1", "--max-spaces=1", "--max-waiting=1", "--idle-timeout=1"
    with serving(contract, *limits) as client:
        for line, _ in _each_operation(contract):
            client.expect(400, f"{line}?twice=1&twice=2")
            client.expect(403, line, Origin="http://shop.example")
            client.expect(413, line, Content_Length=str(2 << 20))
            if "absent" in line and not line.startswith("PUT"):
                client.expect(404, line)
        for line, status in (("POST /v1/spaces", 201), ("POST /v1/jobs", 202)):
            client.expect(status, line, GUIDED)
            client.expect(429, line, GUIDED)
        _stalled_upload(client)
    with serving(contract, "--total-memory-mb=1") as client:
        client.expect(503, "POST /v1/solve", " " * (2 << 20))


def faults(contract: Contract) -> None:
    with serving(contract, program="FAULTY_DAEMON") as client:
        client.expect(500, "POST /v1/solve", QUEENS)
        client.expect(200, "POST /v1/solve", QUEENS, Accept=SSE)
        client.expect(200, f"GET {client.create(202, 'POST /v1/jobs', QUEENS)}?wait=50")
        client.expect(201, "PUT /v1/plans/faulty?wait=50", QUEENS)
        client.expect(200, "GET /v1/plans")
    with serving(contract) as client:
        resource.prlimit(client.daemon.process.pid, resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))
        client.expect(507, "POST /v1/jobs", {**QUEENS, "description": "long " * (1 << 20)})


def tokens(contract: Contract) -> None:
    token = "0123456789abcdef" * 2
    with tempfile.NamedTemporaryFile("w") as file:
        print("planning", token, file=file, flush=True)
        with serving(contract, "--tokens", file.name) as client:
            for line, operation in _each_operation(contract):
                client.expect(200 if operation.get("security") == [] else 401, line)
            client.expect(200, "GET /metrics", Authorization=f"Bearer {token}")
