"""What an operator can set. Each field is the environment variable `SWEEPPLAN_<FIELD>`."""

from pathlib import Path
from typing import Annotated, Literal, TypeAlias

from pydantic import Field, ValidationError, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from pipeline.core.errors import InputError
from pipeline.inputs.limits import MAX_UPLOAD_BYTES, MEGABYTE

WebAddress: TypeAlias = Annotated[str, Field(pattern=r"^https?://[^\s/;,']+(/\S*)?$")]


class Config(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="SWEEPPLAN_", env_ignore_empty=True, frozen=True, hide_input_in_errors=True
    )

    data_dir: Path = Field(default_factory=lambda: Path.home() / ".sweepplan")
    database_url: str | None = Field(default=None, pattern=r"^postgres(ql)?(\+psycopg)?://")

    public_url: WebAddress | None = None
    cors_origins: Annotated[tuple[str, ...], NoDecode] = ()
    tile_url: WebAddress | None = None
    tile_attribution: str = "© OpenStreetMap contributors"
    overpass_url: WebAddress | None = None
    session_days: float = Field(default=14, gt=0, le=365)
    position_days: float = Field(default=90, gt=0, le=3650)

    max_upload_mb: float = Field(
        default=MAX_UPLOAD_BYTES / MEGABYTE, gt=0, le=MAX_UPLOAD_BYTES / MEGABYTE
    )
    max_json_mb: float = Field(default=8, gt=0)
    max_queued_jobs: int = Field(default=50, ge=1)

    workers: int = Field(default=2, ge=0, le=64)
    jobs_per_plan: int | None = Field(default=None, ge=1)
    job_minutes: float = Field(default=120, gt=0)
    job_memory_mb: float = Field(default=8000, gt=0)
    job_niceness: int = Field(default=10, ge=0, le=19)
    lease_seconds: float = Field(default=20, ge=2)

    log_format: Literal["json", "text"] | None = None
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    @field_validator("cors_origins", mode="before")
    @classmethod
    def _split_origins(cls, given: object) -> object:
        if isinstance(given, str):
            return [origin.rstrip("/") for origin in given.replace(",", " ").split()]
        return given

    @property
    def embedded_database(self) -> Path:
        return self.data_dir.expanduser() / "sweepplan.db"

    @property
    def most_jobs_per_plan(self) -> int:
        # Every job reads the map again, which pays only where other machines can share the work.
        return self.jobs_per_plan or (16 if self.database_url else 1)


def read_config() -> Config:
    try:
        return Config()
    except ValidationError as error:
        first = error.errors()[0]
        name = f"SWEEPPLAN_{first['loc'][0]}".upper()
        if name == "SWEEPPLAN_DATABASE_URL":
            raise InputError("operator.bad_database_url") from error
        if first["type"] == "string_pattern_mismatch":
            raise InputError("operator.bad_address", name=name) from error
        raise InputError("operator.bad_variable", name=name, reason=first["msg"]) from error
