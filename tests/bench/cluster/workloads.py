"""What the clients of the fault trial do. Each errand checks its own answers, and leaves a record to compare later."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from bench.checker import checked_objective
from bench.cluster import known
from bench.cluster.known import Known, require
from bench.cluster.visitor import Visitor, is_done
from bench.problem import Json, read_problem

REVISIONS = 6


@dataclass
class Record:
    """All that a client was told of one job or plan."""

    kind: str
    path: str
    events: list[Json] = field(default_factory=list)
    revisions: list[Json] = field(default_factory=list)  # a plan's problems


@dataclass(frozen=True)
class Menu:
    ordinary: list[Known]
    proofs: list[Known]
    enumerations: list[Known]
    shops: list[Known]  # for plans
    nodes: int
    rest: float = 0.1  # seconds between a client's rounds


def _solve(visitor: Visitor, kind: str, problem: Known) -> Record:
    record = Record(kind, visitor.submit(problem.document))
    visitor.follow(record.path, record.events, is_done)
    replace(problem, name=f"{record.path}, {kind}, {problem.name}").judge(record.events)
    return record


def ordinary_job(visitor: Visitor, menu: Menu) -> Record:
    return _solve(visitor, "ordinary jobs", visitor.draw.choice(menu.ordinary))


def shared_proof(visitor: Visitor, menu: Menu) -> Record:
    return _solve(visitor, "shared proofs", visitor.draw.choice(menu.proofs).with_options(nodes=menu.nodes))


def shared_enumeration(visitor: Visitor, menu: Menu) -> Record:
    return _solve(visitor, "shared enumerations", visitor.draw.choice(menu.enumerations).with_options(nodes=menu.nodes))


def job_on_demand(visitor: Visitor, menu: Menu) -> Record:
    """A `next` that was acknowledged must be honoured. One that was not may or may not be."""
    problem = known.queens(7).with_options(on_demand=True)
    record = Record("`on_demand` jobs", visitor.submit(problem.document))
    acknowledged = possible = 1

    def found() -> int:
        return sum(event["type"] == "solution" for event in record.events)

    while True:
        if found() < acknowledged:
            visitor.follow(record.path, record.events, lambda event: is_done(event) or found() == acknowledged)
        require(found() <= possible, f"{record.path} gave {found()} solutions, and was allowed {possible}")
        if is_done(record.events[-1]):
            break
        count, retries = visitor.draw.randint(1, 8), visitor.retries
        reply = visitor.call("POST", f"{record.path}/next", {"count": count})
        if reply.status == 409:
            state = visitor.call("GET", record.path).expect(200)["state"]
            require(state == "done", f"{record.path} is {state}, and refuses next: {reply.text}")
        reply.expect(200, 409)
        acknowledged += count
        possible += count * (1 + visitor.retries - retries)
    replace(problem, name=record.path).judge(record.events)
    return record


def cancelled_job(visitor: Visitor, menu: Menu) -> Record:
    problem = known.endless().with_options(nodes=visitor.draw.choice([1, menu.nodes]))
    record = Record("cancelled jobs", visitor.submit(problem.document))
    visitor.follow(record.path, record.events, lambda event: event["type"] in ("solution", "done"))
    job = visitor.call("POST", f"{record.path}/cancel").expect(200)
    require(job["state"] == "cancelled", f"{record.path} is {job['state']} after a cancel")
    visitor.follow(record.path, record.events, is_done)
    replace(problem, name=record.path).judge(record.events, is_stopped=True)
    return record


def _write(visitor: Visitor, record: Record, method: str, path: str, body: Json, condition: dict[str, str]) -> None:
    """Makes the revision that the record has last. It is refused only if an earlier try has made it."""
    retries = visitor.retries
    reply = visitor.call(method, path, body, condition)
    if reply.status == 412 and visitor.retries > retries:
        reply = visitor.call("GET", record.path)
    plan, number = reply.expect(200, 201), len(record.revisions)
    require(plan["revision"] == number, f"{record.path}: revision {number} is answered as {plan['revision']}")
    require(plan["problem"] == record.revisions[-1], f"{record.path}: revision {number} has another problem")


def _judge_plan(record: Record, optima: list[int]) -> None:
    for event in record.events:
        place, optimum = f"{record.path}, event {event['seq']}", optima[event["revision"] - 1]
        report = event.get("result", event)
        require(report.get("bound") is None or report["bound"] <= optimum, f"{place}: the bound is false")
        require(
            report.get("status") != "infeasible" and not report.get("error"), f"{place}: {json.dumps(report)[:500]}"
        )
        require(report.get("status") != "optimal" or report["objective"] == optimum, f"{place}: the proof is false")
        if report.get("solution"):
            problem = read_problem(record.revisions[event["revision"] - 1])
            objective = checked_objective(problem, report["solution"]["tasks"])
            require(objective == report["objective"], f"{place}: the objective is false")
    require(record.events[-1]["result"]["status"] == "optimal", f"{record.path}: the last revision is not solved")


def changed_plan(visitor: Visitor, menu: Menu) -> Record:
    """A job shop, beside a machine that gets a task at each change until it decides the makespan."""
    shop = visitor.draw.choice(menu.shops)
    assert shop.optimum
    document = {**shop.document, "resources": [*shop.document["resources"], {"id": "extra"}]}
    record = Record("plans", f"/v1/plans/{visitor.draw.getrandbits(64):x}", revisions=[document])
    _write(visitor, record, "PUT", record.path, document, {"If-None-Match": "*"})
    optima, duration = [shop.optimum], shop.optimum // (REVISIONS - 3)
    for number in range(2, REVISIONS + 1):
        task = {"id": f"extra{number}", "duration": duration, "uses": {"extra": 1}}
        document = {**document, "tasks": [*document["tasks"], task]}
        record.revisions.append(document)
        optima.append(max(shop.optimum, duration * (number - 1)))
        changes = {"changes": [{"add_task": task}]}
        _write(visitor, record, "POST", f"{record.path}/changes", changes, {"If-Match": str(number - 1)})
        if number == REVISIONS or visitor.draw.random() < 0.5:
            visitor.follow(record.path, record.events, lambda event: is_done(event) and event["revision"] == number)
    _judge_plan(record, optima)
    return record


Errand = Callable[[Visitor, Menu], Record]

# A client for each entry, which runs its errands in turn.
CLIENTS: list[list[Errand]] = [
    [ordinary_job, ordinary_job, cancelled_job],
    [job_on_demand],
    [shared_proof],
    [shared_enumeration],
    [changed_plan],
]
