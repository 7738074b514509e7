"""The API's documentation: /openapi.json as a page that needs nothing from outside."""

import json
from collections.abc import Mapping
from typing import Any

from fastapi import APIRouter, Request, Response

from paaw.web.site import ThisSite

router = APIRouter(include_in_schema=False)
Schema = Mapping[str, Any]


@router.get("/docs")
def documentation(site: ThisSite, request: Request) -> Response:
    described = request.app.openapi()
    schemas = described["components"]["schemas"]
    operations = [
        {
            "method": method.upper(),
            "path": path,
            "id": operation["operationId"],
            "description": operation["description"],
            "parameters": [
                _row(each["name"], each["schema"], each["required"], schemas)
                for each in operation.get("parameters", ())
                if each["in"] == "query"
            ],
            "takes": _content(operation.get("requestBody", {}), schemas),
            "gives": _content(next(iter(operation["responses"].values())), schemas) or "a file",
        }
        for path, methods in described["paths"].items()
        for method, operation in methods.items()
    ]
    objects = {
        name: [
            _row(key, each, name.endswith("Request") and key in schema.get("required", ()), schemas)
            for key, each in schema["properties"].items()
        ]
        for name, schema in schemas.items()
        if "properties" in schema
    }
    return site.page("api.html", info=described["info"], operations=operations, objects=objects)


def _row(name: str, schema: Schema, required: bool, schemas: Schema) -> tuple[str, str, str]:
    default = schema.get("default")
    notes = [schema.get("description", ""), "Required." * required]
    notes.append("" if default in (None, {}) else f"By default, {json.dumps(default)}.")
    return name, _type(schema, schemas), " ".join(filter(None, notes))


def _content(body: Schema, schemas: Schema) -> str:
    schema = body.get("content", {}).get("application/json", {}).get("schema")
    return _type(schema, schemas) if schema else ""


def _type(schema: Schema, schemas: Schema) -> str:
    if "$ref" in schema:
        name: str = schema["$ref"].rpartition("/")[2]
        return name if "properties" in schemas[name] else _type(schemas[name], schemas)
    if "anyOf" in schema:
        return " or ".join(_type(option, schemas) for option in schema["anyOf"])
    if "enum" in schema:
        return ", ".join(map(json.dumps, schema["enum"]))
    return f"list of {_type(schema['items'], schemas)}" if "items" in schema else schema["type"]
