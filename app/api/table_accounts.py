"""What every import of a table takes and answers beside its rows."""

from typing import Annotated, Any, Self, TypeAlias

from fastapi import Depends, Form
from pydantic import BaseModel, Field, ValidationError

from app.api.schemas import NoticePublic
from pipeline.core.errors import InputError
from pipeline.core.messages import Language
from pipeline.inputs.account import Account, ColumnUse, Imported
from pipeline.inputs.columns import Choices
from pipeline.inputs.complaints import shown

_CHOICES = (
    "JSON, each member optional: `columns` maps a heading, or a column's number from 1, to a field "
    "or `ignore`; `sheet` names a sheet; `header_row` is the row of headings, or 0 for none."
)


def _choices(choices: Annotated[str | None, Form(description=_CHOICES)] = None) -> Choices | None:
    try:
        return Choices.model_validate_json(choices) if choices else None
    except ValidationError as error:
        raise InputError("sheet.bad_choice", given=shown(choices)) from error


ChoicesDep: TypeAlias = Annotated[Choices | None, Depends(_choices)]


class AccountPublic(BaseModel):
    fields: tuple[str, ...] = Field(description="What a column can be read as.")
    sheet: str = Field(description="The one that was read. Empty for a CSV file.")
    sheets: tuple[str, ...]
    header_row: int
    columns: tuple[ColumnUse, ...]
    rows_read: int
    skipped: dict[str, list[int]] = Field(description="Rows, by the code of the reason.")

    @classmethod
    def of(cls, account: Account) -> Self:
        return cls.model_validate(account, from_attributes=True)


class Accounted(BaseModel):
    """An import's answer. Both members are left out where every value in the file was read."""

    notices: list[NoticePublic] | None = Field(
        default=None, description="Each column, row and sheet that was ignored."
    )
    account: AccountPublic | None = None

    @staticmethod
    def members(account: Account, language: Language) -> dict[str, Any]:
        notices = [NoticePublic.of(notice, language) for notice in account.notices]
        return {"notices": notices, "account": AccountPublic.of(account)} if notices else {}


class TablePreview(BaseModel):
    account: AccountPublic
    notices: list[NoticePublic]
    problem: NoticePublic | None = Field(description="Why the import would be refused.")

    @classmethod
    def of(cls, table: Imported[Any], language: Language) -> Self:
        return cls(
            account=AccountPublic.of(table.account),
            notices=[NoticePublic.of(notice, language) for notice in table.account.notices],
            problem=NoticePublic.of(table.problem, language) if table.problem else None,
        )
