"""ISO 3166, read from pycountry's files: its own objects would stay in every worker's memory."""

import json
from functools import lru_cache
from pathlib import Path


def iso_records(part: str) -> list[dict[str, str]]:
    from pycountry import DATABASE_DIR

    return list(json.loads(Path(DATABASE_DIR, f"iso{part}.json").read_bytes())[part])


def country_name(record: dict[str, str]) -> str:
    return record.get("common_name", record["name"])


@lru_cache(4)
def country_code(name: str) -> str:
    """NG for Nigeria. The name must be spelt as the store's settings keep it."""
    named = (each["alpha_2"] for each in iso_records("3166-1") if country_name(each) == name)
    return next(named, "")
