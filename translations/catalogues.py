"""Keeps each language's catalogue in step with the code: `make translations`."""

import re
from collections.abc import Iterator

import click
from babel.messages import Catalog, Message
from babel.messages.pofile import read_po, write_po

from shop.core.i18n import ENGLISH, LANGUAGES, Language
from translations.sources import texts_to_translate

_PLACEHOLDER = re.compile(r"%(?:\(\w+\)[-#0+.\d]*[a-z]|%)?")
_MARKUP = re.compile(r"</?\w[^>]*>|[<>\"]")
_COUNT = {"%(num)d", "%(num)s"}


def updated(language: Language) -> Catalog:
    """Today's texts, with whatever translations the language's file has for them."""
    old = Catalog(header_comment=f"# {language.locale.english_name}")
    if language.catalogue.exists():
        with language.catalogue.open("rb") as file:
            old = read_po(file)
    new = Catalog(language.locale, header_comment=old.header_comment, fuzzy=False)
    for text, file_name in texts_to_translate():
        new.add(text, locations=[(file_name, 0)])
    for message in new:
        known = old.get(message.id) if message.id else None
        if known and known.pluralizable == message.pluralizable:
            message.string, message.user_comments = known.string, known.user_comments
            message.flags |= known.flags & {"fuzzy"}
    return new


def save(catalogue: Catalog, language: Language) -> None:
    """With no dates and no line numbers, so that the file changes only when a text does."""
    header = (
        f"{catalogue.header_comment}\n"
        'msgid ""\nmsgstr ""\n'
        f'"Language: {language.code}\\n"\n'
        '"Content-Type: text/plain; charset=utf-8\\n"\n'
        f'"Plural-Forms: {catalogue.plural_forms}\\n"\n\n'
    )
    with language.catalogue.open("wb") as file:
        file.write(header.encode())
        write_po(file, catalogue, width=0, omit_header=True, include_lineno=False, sort_output=True)


def faults(catalogue: Catalog) -> Iterator[tuple[Message, str]]:
    for message in catalogue:
        if message.id and (fault := _fault(message, catalogue.num_plurals)):
            yield message, fault


def _fault(message: Message, plurals: int) -> str:
    english = message.id if isinstance(message.id, str) else message.id[1]
    forms = [message.string] if isinstance(message.string, str) else list(message.string or ())
    if len(forms) != (plurals if message.pluralizable else 1) or not all(forms):
        return "missing"
    if message.fuzzy:
        return "fuzzy"
    # A form may spell its count out: Arabic has one word for "two days".
    optional = _COUNT if message.pluralizable else set()
    wanted = set(_PLACEHOLDER.findall(english))
    for form in forms:
        if not wanted - optional <= set(_PLACEHOLDER.findall(form)) <= wanted | optional:
            return "placeholders differ"
        if not set(_MARKUP.findall(form)) <= set(_MARKUP.findall(english)):  # It is not escaped.
            return "markup differs"
    return ""


@click.command()
@click.option("--check", is_flag=True, help="Change nothing, and fail if a text needs work.")
def main(check: bool) -> None:
    """Bring the catalogues up to date, and list the texts that need work."""
    problems = 0
    for language in LANGUAGES.values():
        if language is ENGLISH:
            continue
        catalogue = updated(language)
        if not check:
            save(catalogue, language)
        for message, fault in faults(catalogue):
            click.echo(f"{language.catalogue.name}: {fault}: {message.id!r}")
            problems += 1
    if check and problems:
        raise click.ClickException("Run `make translations`, then translate the texts above.")


if __name__ == "__main__":
    main()
