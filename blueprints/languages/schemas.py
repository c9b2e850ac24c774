from typing import Literal

from pydantic import Field

from blueprints.core.schemas import Schema


class LanguageOut(Schema):
    code: str
    name: str
    direction: Literal["ltr", "rtl"]


class LanguagesOut(Schema):
    languages: list[LanguageOut]
    default: str
    current: str = Field(description="The language of this reply.")


class LanguageChoiceOut(Schema):
    language: str | None
