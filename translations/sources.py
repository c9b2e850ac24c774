"""Finds the texts that need translating, in the code and the templates."""

import ast
import importlib
import re
from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path
from types import FunctionType

from babel.messages.extract import extract_from_file

ROOT = Path(__file__).resolve().parent.parent

Text = str | tuple[str, str]  # A pair is a singular and its plural.

# Staff read English. So a text is left out if it is only in these files, in a page that extends
# an admin layout, or under `speaking(STAFF_LANGUAGE)`. Every other text must be translated.
STAFF_ONLY = (
    "*/admin*",
    "*/_admin*",
    "shop/commands/*",
    "shop/imports/*",
    "shop/operations/*",
    "shop/payments/concerns.py",
    "shop/payments/refunds/disputes.py",
    "shop/payments/remedies.py",
    "shop/payments/setup.py",
    "shop/pricing/coupons.py",
    "shop/reports/*",
    "shop/setup/*",
    "shop/shipping/claims.py",
    "shop/shipping/zones.py",
    "shop/staff/*",
    "shop/webhooks/*",
    "templates/api/*",
)
_ADMIN_PAGE = re.compile(r'{% extends "[^"]*admin[^"]*" %}')
_FOR_STAFF = "speaking(STAFF_LANGUAGE)"
_MARKERS = {"_": 1, "_l": 1, "gettext": 1, "lazy_gettext": 1, "ngettext": 2}  # Texts each takes.


def texts_to_translate() -> Iterator[tuple[Text, str]]:
    """Each use of a text, with the file it is in."""
    for pattern in ("shop/**/*.py", "blueprints/**/*.py", "templates/**/*.*"):
        for path in sorted(ROOT.glob(pattern)):
            name = path.relative_to(ROOT).as_posix()
            if not any(fnmatch(name, staff_only) for staff_only in STAFF_ONLY):
                yield from ((text, name) for text in _texts_in(path))


def marked_in(node: ast.AST, *, for_staff: bool = False) -> Iterator[Text]:
    match node:
        case ast.With():
            for_staff = _is_for_staff([each.context_expr for each in node.items], for_staff)
        case ast.FunctionDef():
            for_staff = _is_for_staff(node.decorator_list, False)
        case ast.Lambda():  # It is called later, in its reader's language.
            for_staff = False
        case ast.Call(func=ast.Name(id=name)) if name in _MARKERS and not for_staff:
            given = node.args[: _MARKERS[name]]
            texts = [str(each.value) for each in given if isinstance(each, ast.Constant)]
            if len(texts) == _MARKERS[name]:
                yield (texts[0], texts[1]) if len(texts) == 2 else texts[0]
    for child in ast.iter_child_nodes(node):
        yield from marked_in(child, for_staff=for_staff)


def _is_for_staff(contexts: list[ast.expr], otherwise: bool) -> bool:
    spoken = [code for code in map(ast.unparse, contexts) if code.startswith("speaking(")]
    return spoken == [_FOR_STAFF] if spoken else otherwise


def _texts_in(path: Path) -> Iterator[Text]:
    source = path.read_text(encoding="utf-8")
    if _ADMIN_PAGE.search(source):
        return
    if path.suffix != ".py":
        found = extract_from_file("jinja2.ext:babel_extract", path, options={"silent": "false"})
        for _line, text, _comments, _context in found:
            yield text if isinstance(text, str) else (text[0], text[1])
        return
    yield from marked_in(ast.parse(source))
    if "\n@operation(" in source:
        yield from _operation_messages(".".join(path.relative_to(ROOT).with_suffix("").parts))


def _operation_messages(module: str) -> Iterator[str]:
    """Read from the routes themselves, since a message may be given by a constant's name."""
    for view in vars(importlib.import_module(module)).values():
        if isinstance(view, FunctionType) and (described := vars(view).get("operation")):
            yield from (described.message, *described.missing.values(), *described.invalid.values())
