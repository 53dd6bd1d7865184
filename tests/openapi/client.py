"""A client of a real daemon, whose every request and reply the contract judges."""

import json
from contextlib import closing
from http.client import HTTPConnection

from bench.daemon import HOST, PATIENCE, Daemon
from bench.problem import Json
from openapi.contract import Breach, Contract, Reply, Request


def read_reply(connection: HTTPConnection) -> Reply:
    with connection.getresponse() as response:
        headers = {name.lower(): value for name, value in response.getheaders()}
        return Reply(response.status, headers, response.read().decode())


def send(daemon: Daemon, request: Request) -> Reply:
    body = json.dumps(request.body) if isinstance(request.body, dict) else request.body
    with closing(HTTPConnection(HOST, daemon.port, timeout=PATIENCE)) as connection:
        connection.request(request.method, request.target, body, request.headers)
        return read_reply(connection)


class Client:
    def __init__(self, daemon: Daemon, contract: Contract) -> None:
        self.daemon = daemon
        self.contract = contract

    def judge(self, status: int, request: Request, reply: Reply) -> Reply:
        try:
            if reply.status != status:
                raise Breach(f"wanted {status}")
            self.contract.check(request, reply)
        except Breach as error:
            raise Breach(f"{request.method} {request.target}: {error}; got {reply.status} {reply.text[:600]}") from None
        return reply

    def expect(self, status: int, line: str, body: Json | str | None = None, **headers: str) -> Reply:
        """`line` is the method and the target. In a header's name, write _ for -."""
        method, target = line.split()
        request = Request(method, target, body, {name.replace("_", "-"): value for name, value in headers.items()})
        return self.judge(status, request, send(self.daemon, request))

    def create(self, status: int, line: str, body: Json | str | None = None, **headers: str) -> str:
        return self.expect(status, line, body, **headers).headers["location"]

    def await_event(self, job: str, kind: str, after: int = 0) -> Json:
        """That event, with the fields of those before it."""
        latest: Json = {}
        for _, event in self.daemon.events(job.rpartition("/")[2], 0):
            latest.update(event)
            if event["type"] == kind and event["seq"] > after:
                return latest
        raise Breach(f"{job} has no event {kind}")
