"""Errors as RFC 9457 problem documents, in the caller's language."""

import logging
from collections.abc import Iterable, Mapping
from http import HTTPStatus

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field
from sqlalchemy.exc import DataError, IntegrityError, InterfaceError, OperationalError
from sqlalchemy.orm.exc import ObjectDeletedError, StaleDataError
from starlette.exceptions import HTTPException

from app.accounts.throttle import WINDOW, Throttled
from app.accounts.users import AccountConflict
from app.database import is_disk_full
from app.language import language_of
from app.validation import field_problems
from pipeline.core.errors import InputError, SolverError, SweepplanError
from pipeline.core.messages import Language, Notice, Value

MEDIA_TYPE = "application/problem+json"
logger = logging.getLogger(__name__)

_STATUS_OF = {Throttled: 429, AccountConflict: 409, InputError: 422, SolverError: 503}
_HEADERS_OF = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "30"}}
_CODE_OF = {404: "api.no_such_address", 405: "api.wrong_method"}


class Problem(SweepplanError):
    """Raise this in a route to answer with a status and a catalogue message."""

    def __init__(self, status: int, code: str, /, **values: Value) -> None:
        super().__init__(code, **values)
        self.status = status


class FieldError(BaseModel):
    field: str = Field(examples=["sweepers.max_minutes"])
    code: str
    detail: str


class ProblemDocument(BaseModel):
    type: str = "about:blank"
    title: str = Field(examples=["Not Found"])
    status: int = Field(examples=[404])
    detail: str = Field(description="The cause and the remedy, in the language asked for.")
    code: str = Field(description="The same in every language.", examples=["api.no_such_plan"])
    errors: list[FieldError] = Field(default=[], description="One entry per invalid field.")


def field_errors(problems: Iterable[tuple[str, Notice]], language: Language) -> list[FieldError]:
    return [
        FieldError(field=field, code=notice.code, detail=notice.text(language))
        for field, notice in problems
    ]


def problem_response(
    request: Request,
    status: int,
    notice: Notice,
    *,
    fields: Iterable[tuple[str, Notice]] = (),
    headers: Mapping[str, str] | None = None,
) -> JSONResponse:
    language = language_of(request)
    document = ProblemDocument(
        title=HTTPStatus(status).phrase,
        status=status,
        detail=notice.text(language),
        code=notice.code,
        errors=field_errors(fields, language),
    )
    headers = {"Content-Language": language, **_HEADERS_OF.get(status, {}), **(headers or {})}
    return JSONResponse(document.model_dump(), status, headers, MEDIA_TYPE)


def _status_of(error: SweepplanError) -> int:
    if isinstance(error, Problem):
        return error.status
    return next((status for kind, status in _STATUS_OF.items() if isinstance(error, kind)), 500)


async def _on_own_error(request: Request, error: SweepplanError) -> JSONResponse:
    status = _status_of(error)
    if status >= 500:
        logger.error("request failed", exc_info=error)
    wait = {"Retry-After": str(WINDOW.seconds)} if isinstance(error, Throttled) else None
    return problem_response(request, status, error.notice, headers=wait)


async def _on_invalid_request(request: Request, error: RequestValidationError) -> JSONResponse:
    if isinstance(error.body, bytes):  # FastAPI parses only what is labelled as JSON.
        return problem_response(request, 415, Notice("api.not_labelled_json"))
    fields = field_problems(error.errors())
    field, notice = fields[0]
    first = Notice("api.invalid", {"field": field, "reason": notice.text(language_of(request))})
    return problem_response(request, 422, first, fields=fields)


async def _on_http_error(request: Request, error: HTTPException) -> JSONResponse:
    if isinstance(error.__cause__, Problem):  # FastAPI wraps what is raised as it reads the body.
        return await _on_own_error(request, error.__cause__)
    if error.__cause__ and is_disk_full(error.__cause__):
        return problem_response(request, 507, Notice("api.disk_full"))
    notice = Notice(_CODE_OF.get(error.status_code, "api.unreadable_request"))
    return problem_response(request, error.status_code, notice, headers=error.headers)


async def _on_other_error(request: Request, error: Exception) -> JSONResponse:
    if is_disk_full(error):
        status, code = 507, "api.disk_full"
    elif isinstance(error, OperationalError | InterfaceError):
        status, code = 503, "api.database_unavailable"
    elif isinstance(error, IntegrityError | StaleDataError | ObjectDeletedError):
        status, code = 409, "api.changed_meanwhile"
    elif isinstance(error, DataError):
        status, code = 422, "api.cannot_store"
    else:
        status, code = 500, "api.internal"
    logger.error("request failed", exc_info=error, extra={"code": code})
    return problem_response(request, status, Notice(code))


def answer_errors_with_problems(app: FastAPI) -> None:
    app.exception_handler(SweepplanError)(_on_own_error)
    app.exception_handler(RequestValidationError)(_on_invalid_request)
    app.exception_handler(HTTPException)(_on_http_error)
    for kind in (
        OSError,
        OperationalError,
        InterfaceError,
        IntegrityError,
        StaleDataError,
        ObjectDeletedError,
        DataError,
        Exception,
    ):
        app.exception_handler(kind)(_on_other_error)
