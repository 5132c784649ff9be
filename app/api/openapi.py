"""Completes the OpenAPI description with the errors that any route can give."""

from typing import Any

from app.problems import MEDIA_TYPE, ProblemDocument
from pipeline.core.messages import say

DESCRIPTION = """\
Upload an OpenStreetMap extract, ask for a plan, poll it until it is ready, and export it.

Send `Authorization: Bearer TOKEN`, with a token from `sweepplan token NAME`. Errors are RFC 9457
problem documents, in English or Spanish according to `Accept-Language`.
"""

_ERRORS = {
    "401": ("Unauthorized", "api.not_signed_in"),
    "403": ("Forbidden", "api.needs_planner"),
    "404": ("Not Found", "api.no_such_plan"),
    "422": ("Unprocessable Entity", "api.cannot_store"),
}


def _problem(description: str, example: dict[str, Any] | None = None) -> dict[str, Any]:
    content = {"schema": {"$ref": "#/components/schemas/ProblemDocument"}}
    return {
        "description": description,
        "content": {MEDIA_TYPE: content | ({"example": example} if example else {})},
    }


def describe_problems(document: dict[str, Any]) -> None:
    schemas = document["components"]["schemas"]
    problem = ProblemDocument.model_json_schema(ref_template="#/components/schemas/{model}")
    schemas |= problem.pop("$defs") | {"ProblemDocument": problem}
    for unused in ("HTTPValidationError", "ValidationError"):
        schemas.pop(unused, None)

    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            responses, secured = operation["responses"], "security" in operation
            applies = {
                "401": secured,
                "403": secured and method != "get",
                "404": "{" in path,
                "422": "422" in responses,
            }
            for status, (title, code) in _ERRORS.items():
                if applies[status]:
                    example = ProblemDocument(
                        title=title, status=int(status), detail=say(code), code=code
                    )
                    responses[status] = _problem(title, example.model_dump())
            if method == "get":
                responses["304"] = {"description": "Not Modified since the ETag in If-None-Match"}
            responses["default"] = _problem("Another error; `code` says which")
