"""The planning settings: their defaults, their limits, and a check for forms."""

from typing import Annotated, Any

from fastapi import APIRouter, Body
from pydantic import BaseModel, Field

from app.api.deps import LanguageDep, Viewer
from app.problems import FieldError, field_errors
from pipeline.model.settings import Settings

router = APIRouter(prefix="/settings", tags=["settings"])


class SettingsCheck(BaseModel):
    valid: bool
    errors: list[FieldError]
    settings: Settings | None = Field(description="With every default filled in, if valid.")


@router.get("/defaults")
def read_default_settings(_: Viewer) -> Settings:
    """What a plan uses where it is told nothing."""
    return Settings()


@router.get("/schema")
def read_settings_schema(_: Viewer) -> dict[str, Any]:
    """The JSON Schema of the settings, with each one's range."""
    return Settings.model_json_schema()


@router.post("/check")
def check_settings(
    _: Viewer,
    given: Annotated[dict[str, Any], Body(examples=[{"sweepers": {"max_minutes": 5}}])],
    language: LanguageDep,
) -> SettingsCheck:
    """List every fault by field. The answer is 200 whether or not the settings are valid."""
    from pipeline.inputs.settings_file import parse_settings, settings_problems

    errors = field_errors(settings_problems(given), language)
    return SettingsCheck(
        valid=not errors, errors=errors, settings=None if errors else parse_settings(given)
    )
