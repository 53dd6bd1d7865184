"""Judges requests and replies by an OpenAPI description, and remembers which parts of it they have used."""

import copy
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import jsonschema  # type: ignore

from bench.problem import Json

METHODS = ("get", "put", "post", "delete", "patch")
HEADERS_OF_ANY_REPLY = {
    "date",
    "connection",
    "content-type",
    "content-length",
    "transfer-encoding",
    "cache-control",
    "x-content-type-options",
}
HEADERS_OF_ANY_REQUEST = {"accept", "authorization"}


class Breach(AssertionError):
    """The daemon and its description differ."""


@dataclass(frozen=True)
class Request:
    method: str
    target: str
    body: Json | str | None = None
    headers: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Reply:
    status: int
    headers: dict[str, str]  # by their names in lower case
    text: str

    @property
    def json(self) -> Any:
        return json.loads(self.text)

    @property
    def events(self) -> list[Json]:
        if self.headers["content-type"] == "application/x-ndjson":
            return [json.loads(line) for line in self.text.splitlines() if line.strip()]
        blocks = [block for block in self.text.split("\n\n") if block and not block.startswith(":")]
        return [_server_sent(block) for block in blocks]


def _require(holds: object, otherwise: str) -> None:
    if not holds:
        raise Breach(otherwise)


def _server_sent(block: str) -> Json:
    head, _, data = block.partition("\ndata: ")
    event: Json = json.loads(data)
    _require(head == f"id: {event['seq']}\nevent: {event['type']}", f"badly framed: {block}")
    return event


def objects_in(value: Any, place: str = "#") -> Iterator[tuple[str, Json]]:
    if isinstance(value, dict):
        yield place, value
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from objects_in(item, f"{place}/{key}")


class Contract:
    """The description leaves replies open, so that clients accept new fields. Here an unknown field is a breach."""

    def __init__(self, description: Json) -> None:
        self.description = copy.deepcopy(description)
        self.operations = {
            (method.upper(), path): item[method]
            for path, item in self.description["paths"].items()
            for method in METHODS
            if method in item
        }
        self.unused: set[str] = set()
        self._places: dict[int, str] = {}
        for place, schema in objects_in(self.description):
            if "properties" in schema and not place.startswith("#/components/schemas/Problem"):
                schema.setdefault("additionalProperties", False)
                self._places[id(schema)] = place
                self.unused |= {f"field {place}/{name}" for name in schema["properties"]}
        for key, operation in self.operations.items():
            name = operation["operationId"]
            self.unused |= {f"parameter {name} {parameter}" for parameter in self.parameters(key, "query", "header")}
            for status, response in operation["responses"].items():
                kinds = self.resolve(response).get("content", [""])
                self.unused |= {f"reply {name} {status} {kind}" for kind in kinds if status < "400"}
                self.unused |= {f"status {status}", f"refusal {name}"}
        plain = jsonschema.Draft202012Validator
        self._validator = jsonschema.validators.extend(plain, {"properties": self._note_fields})
        self._resolver = jsonschema.RefResolver("", self.description)

    def _note_fields(self, validator: Any, properties: Json, value: Any, schema: Json) -> Iterator[Any]:
        errors = list(jsonschema.Draft202012Validator.VALIDATORS["properties"](validator, properties, value, schema))
        if not errors and isinstance(value, dict) and set(schema.get("required", [])) <= value.keys():
            self.unused -= {f"field {self._places.get(id(schema))}/{name}" for name in value}
        yield from errors

    def resolve(self, part: Json) -> Json:
        if "$ref" not in part:
            return part
        _require(part["$ref"].startswith("#/"), f"{part['$ref']} is outside the description")
        found = self.description
        for key in part["$ref"].split("/")[1:]:
            _require(key in found, f"{part['$ref']} leads nowhere")
            found = found[key]
        return found

    def parameters(self, key: tuple[str, str], *places: str) -> dict[str, Json]:
        listed = self.description["paths"][key[1]].get("parameters", []) + self.operations[key].get("parameters", [])
        return {parameter["name"]: parameter for parameter in map(self.resolve, listed) if parameter["in"] in places}

    def _validate(self, value: Any, schema: Json) -> None:
        error = jsonschema.exceptions.best_match(self._validator(schema, resolver=self._resolver).iter_errors(value))
        if error:
            raise Breach(f"at {list(error.absolute_path)}: {error.message}")

    def _validate_text(self, text: str, schema: Json) -> None:
        """A parameter or a header: the text itself, or the number or truth value that it spells."""
        try:
            self._validate(text, schema)
        except Breach:
            self._validate(json.loads(text) if re.fullmatch(r"-?[\d.]+|true|false", text) else text, schema)

    def _find(self, request: Request) -> tuple[str, str]:
        method = "GET" if request.method == "HEAD" else request.method
        for key in self.operations:
            if key[0] == method and re.fullmatch(re.sub(r"{\w+}", "[^/]+", key[1]), urlsplit(request.target).path):
                return key
        raise Breach(f"{request.method} {request.target} is not described")

    def _check_accepted(self, key: tuple[str, str], request: Request) -> None:
        operation, known = self.operations[key], self.parameters(key, "query", "header")
        headers = [(name, text) for name, text in request.headers.items() if name.lower() not in HEADERS_OF_ANY_REQUEST]
        for name, text in parse_qsl(urlsplit(request.target).query) + headers:
            _require(name in known, f"the parameter {name} is not described")
            self._validate_text(text, known[name]["schema"])
            self.unused.discard(f"parameter {operation['operationId']} {name}")
        body = self.resolve(operation.get("requestBody", {}))
        if request.body is None:
            _require(not body.get("required"), "the request needs no body")
            return
        kind = "text/plain" if isinstance(request.body, str) else "application/json"
        _require(kind in body.get("content", {}), f"a body of {kind} is not described")
        self._validate(request.body, body["content"][kind]["schema"])

    def _check_headers(self, response: Json, reply: Reply) -> None:
        known = {name.lower(): self.resolve(header) for name, header in response.get("headers", {}).items()}
        for name in reply.headers.keys() - HEADERS_OF_ANY_REPLY:
            _require(name in known, f"the header {name} is not described")
            self._validate_text(reply.headers[name], known[name]["schema"])
        for name, header in known.items():
            _require(name in reply.headers or not header.get("required"), f"the header {name} is missing")

    def _check_body(self, content: Json, kind: str, reply: Reply) -> None:
        if "x-item-schema" in content:
            for event in reply.events:
                self._validate(event, content["x-item-schema"])
        else:
            self._validate(reply.json if kind.endswith("json") else reply.text, content["schema"])

    def check(self, request: Request, reply: Reply) -> None:
        """Raises Breach unless the reply is as described, and the request too if it was accepted."""
        key = self._find(request)
        name, responses = self.operations[key]["operationId"], self.operations[key]["responses"]
        _require(str(reply.status) in responses, f"the status {reply.status} of {name} is not described")
        response = self.resolve(responses[str(reply.status)])
        self._check_headers(response, reply)
        kind = reply.headers.get("content-type", "").partition(";")[0]
        _require(kind in response.get("content", [""]), f"a reply of {kind or 'no type'} is not described")
        if kind and request.method != "HEAD":
            self._check_body(response["content"][kind], kind, reply)
        if reply.status < 400:
            self._check_accepted(key, request)
        outcome = f"reply {name} {reply.status} {kind}" if reply.status < 400 else f"refusal {name}"
        self.unused -= {outcome, f"status {reply.status}"}
