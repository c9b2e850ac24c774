"""A shape names the fields a reply must have, as `name:kind`. A field with no kind is a string."""

import re

KINDS = {
    "": lambda value: isinstance(value, str),
    "int": lambda value: type(value) is int,
    "num": lambda value: type(value) in (int, float),
    "bool": lambda value: isinstance(value, bool),
    "null": lambda value: value is None,
    "time": lambda value: re.fullmatch(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d", str(value)),
}


def shape(fields="", **parts):
    named = (field.partition(":") for field in fields.split())
    return {name: kind for name, _colon, kind in named} | parts


def misfits(value, expected, path="data"):
    if isinstance(expected, dict) and isinstance(value, dict):
        for name, part in expected.items():
            yield from misfits(value.get(name, ...), part, f"{path}.{name}")
    elif isinstance(expected, list) and isinstance(value, list) and bool(value) == bool(expected):
        for each in value:
            yield from misfits(each, expected[0], f"{path}[]")
    elif not (isinstance(expected, str) and KINDS[expected](value)):
        yield f"{path} is {'missing' if value is ... else repr(value)}"
