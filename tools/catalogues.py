"""Bring the catalogues in src/bylot/locales/ up to date with the source, or check them.

python tools/catalogues.py update [CODE ...]    A code that is new gets a new catalogue.
python tools/catalogues.py check [CODE ...]     With --list, name what is untranslated.
"""

import argparse
import ast
import sys
from collections.abc import Iterator
from pathlib import Path

from babel import Locale, UnknownLocaleError
from babel.messages import Catalog
from babel.messages import Message as Entry
from babel.messages.pofile import write_po
from jinja2 import Environment, nodes

from bylot.core.messages import languages
from bylot.core.messages.catalogue import AREAS, CATALOGUE, SECTIONS
from bylot.core.messages.template import has_words
from bylot.core.messages.translation import UnreadableError, forms_of, read_catalogue
from bylot.core.messages.translation_checks import label_flaws, template_flaws

PACKAGE = Path(__file__).resolve().parents[1] / "src" / "bylot"

MARKERS = {
    "_": ("one",),
    "Label": ("one",),
    "gettext": ("one",),
    "words": ("one",),
    "ngettext": ("one", "many"),
    "pgettext": ("context", "one"),
    "npgettext": ("context", "one", "many"),
}
"""The calls that mark a text, with what their first arguments are."""

HEADER = """\
# bylot in {name}. Translated by a machine: the English is the original.
# See docs/how-to/translate.md before you edit it."""

Call = tuple[str, list[object]]
"""A function's name, and each argument's value if it is a literal."""


def extract(package: Path = PACKAGE) -> Catalog:
    """Every English text: the messages, then what the package's code and templates mark."""
    english = Catalog()
    for area in AREAS:
        place = f"core/messages/english/{Path(area.__file__).name}"
        for section in SECTIONS:
            for key, template in getattr(area, section, {}).items():
                if has_words(template):
                    english.add(template, context=key, locations=[(place, None)])
    for path in sorted(package.rglob("*")):
        place = path.relative_to(package).as_posix()
        for name, arguments in _calls(path):
            marked = dict(zip(MARKERS.get(name, ()), arguments, strict=False))
            if marked.get("one") and all(isinstance(each, str) for each in marked.values()):
                text = (marked["one"], marked["many"]) if "many" in marked else marked["one"]
                english.add(text, context=marked.get("context"), locations=[(place, None)])
    return english


def update(path: Path, english: Catalog) -> None:
    """Add the new texts and drop the old. Where the English changed, the translation is fuzzy."""
    catalogue = read_catalogue(path) if path.exists() else _new_catalogue(path.stem)
    catalogue.update(english, update_creation_date=False)
    for entry in catalogue:
        if _is_message(entry):
            # Editors would check these by Python's rules, which they do not follow.
            entry.flags -= {"python-format", "python-brace-format"}
    draft = path.with_suffix(".new")
    with draft.open("wb") as file:
        write_po(file, catalogue, width=100, ignore_obsolete=True, include_lineno=False)
    draft.replace(path)


def flaws(catalogue: Catalog, english: Catalog) -> Iterator[str]:
    """What is wrong with the translations that are not marked fuzzy."""
    for entry in catalogue:
        if not entry.id or entry.fuzzy or not any(texts := forms_of(entry.string)):
            continue
        if english.get(entry.id, entry.context) is None:
            continue  # Its English has changed or gone, so nobody will see it.
        if _is_message(entry):
            found = template_flaws(entry.id, texts[0], catalogue.num_plurals)
        elif not all(texts):
            found = ["One of its forms is empty."]
        else:
            found = label_flaws(forms_of(entry.id), texts, catalogue.num_plurals)
        for flaw in found:
            yield f"line {entry.lineno}, {_name(entry)}: {flaw}"


def untranslated(catalogue: Catalog, english: Catalog) -> list[str]:
    """The texts of the present source that have no translation, or a fuzzy one."""

    def is_translated(text: Entry) -> bool:
        entry = catalogue.get(text.id, text.context)
        if entry is None or entry.fuzzy or forms_of(entry.id) != forms_of(text.id):
            return False
        return all(forms_of(entry.string))

    return [_name(text) for text in english if text.id and not is_translated(text)]


def check(path: Path, english: Catalog, in_full: bool) -> bool:
    """Print the state of a catalogue, and return whether it has no flaw."""
    catalogue = read_catalogue(path)
    found = list(flaws(catalogue, english))
    missing = untranslated(catalogue, english)
    for flaw in found:
        print(f"{path.name}, {flaw}")
    for name in missing if in_full else ():
        print(f"{path.name}, untranslated: {name}")
    print(f"{path.name}: {len(missing):,} of {len(english):,} untranslated. Flaws: {len(found):,}")
    return not found


def _calls(path: Path) -> Iterator[Call]:
    if path.suffix == ".py" and "bylot.core.messages" in (source := path.read_text("utf-8")):
        yield from _python_calls(source)
    elif "templates" in path.parts and path.suffix in (".html", ".svg", ".txt"):
        yield from _template_calls(path.read_text("utf-8"))


def _python_calls(source: str) -> Iterator[Call]:
    calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        name = getattr(call.func, "id", None) or getattr(call.func, "attr", "")
        yield name, [each.value if isinstance(each, ast.Constant) else None for each in call.args]


def _template_calls(source: str) -> Iterator[Call]:
    parser = Environment(extensions=["jinja2.ext.i18n"], trim_blocks=True, lstrip_blocks=True)
    parser.install_null_translations(newstyle=True)
    parser.policies["ext.i18n.trimmed"] = True
    for call in parser.parse(source).find_all(nodes.Call):
        name = getattr(call.node, "name", "")
        yield name, [each.value if isinstance(each, nodes.Const) else None for each in call.args]


def _new_catalogue(code: str) -> Catalog:
    locale = Locale.parse(code)
    name = locale.get_display_name()
    return Catalog(
        locale,
        header_comment=HEADER.format(name=locale.english_name),
        project="bylot",
        version="",
        msgid_bugs_address="none",
        last_translator="machine translation",
        language_team=name[:1].upper() + name[1:],
        fuzzy=False,
    )


def _is_message(entry: Entry) -> bool:
    return entry.context in CATALOGUE and CATALOGUE[entry.context].template == entry.id


def _name(entry: Entry) -> str:
    return entry.context if _is_message(entry) else f"“{forms_of(entry.id)[0]}”"


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("action", choices=["update", "check"])
    parser.add_argument("codes", nargs="*")
    parser.add_argument("--list", action="store_true")
    options = parser.parse_intermixed_args(arguments)
    english = extract()
    paths = [languages.FOLDER / f"{code}.po" for code in options.codes]
    sound = True
    for path in paths or sorted(languages.FOLDER.glob("*.po")):
        try:
            if options.action == "update":
                update(path, english)
            sound &= check(path, english, options.list)
        except (UnreadableError, UnknownLocaleError, ValueError) as error:
            print(error)
            sound = False
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
