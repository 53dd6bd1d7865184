"""The description against the route table, and against real replies."""

import copy
import json
import os
import re
import unittest
from dataclasses import replace
from pathlib import Path
from typing import Any

import jsonschema  # type: ignore

from bench.daemon import running_daemon
from bench.instances import ROOT
from bench.problem import Json
from openapi import tours
from openapi.client import send
from openapi.contract import Breach, Contract, Reply, Request, objects_in

PROBLEM = "#/components/schemas/Problem"
SOLVE = Request("POST", "/v1/solve", tours.QUEENS)
STREAM = replace(SOLVE, headers={"Accept": tours.NDJSON})


def _built_routes() -> dict[tuple[str, str], set[str]]:
    """The rows of the daemon's table that belong to the API, with their query parameters."""
    table = (ROOT / "daemon/http/routes.c").read_text().partition("table[] = {")[2].partition("};")[0]
    rows = re.findall(r'{"(\w+)",\s+"([^"]+)",\s+route_\w+,\s+"([^"]*)",\s+(BODY_\w+)', table)
    described = table.count("route_") - table.count("route_page_file")
    assert len(rows) == described, "a row of the route table was not understood"
    options = re.findall(r"{OPTION\((\w+),", (ROOT / "protocol/options.c").read_text())
    routes = {}
    for method, path, names, body in rows:
        routes[method, path] = set(re.findall(r"\w+", names))
        if body == "BODY_PROBLEM":  # below a space or a plan, the body is no problem, and so has no format
            routes[method, path] |= {*options, *([] if "}/" in path else ["format"])}
    return routes


def _with_references(file: str, old: str, new: str) -> Json:
    content: Json = json.loads((ROOT / "protocol" / file).read_text())
    for _, part in objects_in(content):
        if part.get("$ref", "").startswith(old):
            part["$ref"] = new + part["$ref"].removeprefix(old)
    return content


class Description(unittest.TestCase):
    served: Json
    result: Reply
    events: Reply

    @classmethod
    def setUpClass(cls) -> None:
        with running_daemon(Path(os.environ["DAEMON"])) as daemon:
            cls.served = send(daemon, Request("GET", "/v1/openapi.json")).json
            cls.result, cls.events = send(daemon, SOLVE), send(daemon, STREAM)

    def test_is_served_as_the_two_files_in_one(self) -> None:
        whole = _with_references("openapi.json", "problem.schema.json#", PROBLEM)
        problem = _with_references("problem.schema.json", "#", PROBLEM)
        del problem["$schema"]
        whole["components"]["schemas"]["Problem"] = problem
        self.assertEqual(self.served, whole)

    def test_has_valid_schemas_and_no_loose_ends(self) -> None:
        contract = Contract(self.served)
        references = {part["$ref"] for _, part in objects_in(self.served) if "$ref" in part}
        for reference in references:
            contract.resolve({"$ref": reference})
        for kind, parts in self.served["components"].items():
            if kind != "securitySchemes":
                self.assertLessEqual({f"#/components/{kind}/{name}" for name in parts}, references)
        inline = [part["schema"] for _, part in objects_in(self.served) if "schema" in part]
        for schema in [*self.served["components"]["schemas"].values(), *inline]:
            jsonschema.Draft202012Validator.check_schema(schema)
        names = [operation["operationId"] for operation in contract.operations.values()]
        self.assertCountEqual(names, set(names))

    def test_has_the_routes_and_parameters_of_the_table(self) -> None:
        contract = Contract(self.served)
        self.assertEqual({key: set(contract.parameters(key, "query")) for key in contract.operations}, _built_routes())

    def test_allows_every_reply_and_has_nothing_that_none_uses(self) -> None:
        contract = Contract(self.served)
        for tour in (tours.ordinary_use, tours.refusals, tours.faults, tours.tokens):
            with self.subTest(tour.__name__):
                tour(contract)
        self.assertEqual(contract.unused, set())

    def test_a_changed_reply_is_a_breach(self) -> None:
        def edited(reply: Reply, old: str, new: str) -> Reply:
            return replace(reply, text=reply.text.replace(old, new))

        contract, result = Contract(self.served), self.result
        contract.check(SOLVE, result)
        contract.check(STREAM, self.events)
        for request, reply, words in (
            (SOLVE, edited(result, '"nodes"', '"extra":1,"nodes"'), "'extra' was unexpected"),
            (SOLVE, edited(result, '"conflict":null,', ""), "'conflict' is a required"),
            (SOLVE, edited(result, '"feasible"', '"fine"'), "'fine' is not one of"),
            (SOLVE, replace(result, status=201), "status 201"),
            (SOLVE, replace(result, headers={**result.headers, "etag": "1"}), "header etag"),
            (SOLVE, replace(result, headers={"content-type": "text/html"}), "text/html"),
            (SOLVE, Reply(429, {"content-type": "application/problem+json"}, "{}"), "retry-after is missing"),
            (STREAM, edited(self.events, '"started"', '"begun"'), "begun"),
            (STREAM, edited(self.events, '"size":{', '"size":{"extra":1,'), "extra"),
            (replace(SOLVE, target="/v1/solve?colour=red"), result, "parameter colour"),
            (replace(SOLVE, target="/v1/solve?threads=0"), result, "less than the minimum"),
            (replace(SOLVE, body={"tasks": 1}), result, "tasks"),
            (replace(SOLVE, method="PUT"), result, "PUT /v1/solve is not described"),
        ):
            with self.subTest(words), self.assertRaisesRegex(Breach, words):
                contract.check(request, reply)

    def test_a_field_that_no_reply_has_stays_unused(self) -> None:
        description: Any = copy.deepcopy(self.served)
        description["components"]["schemas"]["Statistics"]["properties"]["luck"] = {"type": "integer"}
        contract = Contract(description)
        contract.check(SOLVE, self.result)
        unused = {part for part in contract.unused if "/Statistics/" in part}
        self.assertEqual(unused, {"field #/components/schemas/Statistics/luck"})
