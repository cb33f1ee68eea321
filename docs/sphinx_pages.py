"""A Sphinx extension that adds what plain Markdown lacks: navigation, commands and the API."""

import inspect
import re
from importlib import import_module
from pathlib import Path

from pygments.lexers.special import TextLexer
from sphinx.util import logging

import bylot
from bylot.cli.app import COMMANDS
from bylot.cli.parameters import as_command

DOCS = Path(__file__).resolve().parent
ROOT = DOCS.parent
OUTSIDE_PAGES = ("README.md", "CONTRIBUTING.md", "auditor/README.md")
LINK = re.compile(r"\[([^\]]*)\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)")
"""A relative link: its text, its path and its anchor."""


def setup(app):
    app.add_lexer("csv", TextLexer)
    app.connect("source-read", complete_page)
    app.connect("builder-inited", check_outside_pages)


def complete_page(app, name, source):
    """Append the generated part of a page, if it has one."""
    text = unlink_outside(source[0], (DOCS / name).parent)
    if name == "index":
        text += navigation(text)
    elif name == "reference/commands":
        text += "".join(command_section(command) for command in COMMANDS)
    elif name == "reference/api":
        text += api_sections()
    source[0] = text


def navigation(index):
    """The sidebar: each section of the index, with the pages that its list links to."""
    trees = []
    for section in index.split("\n## ")[1:]:
        caption = section.splitlines()[0]
        pages = "\n".join(re.findall(r"^- \[[^\]]+\]\(([^)]+)\.md\)", section, re.M))
        trees.append(f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{pages}\n```\n")
    return "".join(trees)


def command_section(name):
    """A command's usage, help and table of parameters, as Click knows them."""
    command = as_command(name, getattr(import_module(f"bylot.cli.{name}"), name))

    usage = ["bylot", name]
    rows = []
    for parameter in command.params:
        if parameter.param_type_name == "argument":
            label = parameter.metavar
            usage.append(label)
        else:
            label = f"{', '.join(parameter.opts)} {parameter.metavar or ''}".strip()
            if parameter.required:
                usage.append(label)
        meaning = parameter.help
        has_default = not parameter.required and parameter.default not in (None, False)
        if has_default and getattr(parameter, "show_default", True):
            meaning += f" Default: `{parameter.default}`."
        row = (f"`{label}`", meaning)
        rows.append("| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |\n")

    about = inspect.cleandoc(command.help)
    return (
        f"\n## {name}\n\n{about}\n\n```text\n{' '.join(usage)} [OPTIONS]\n```\n\n"
        f"| Argument or option | Meaning |\n|---|---|\n{''.join(rows)}"
    )


def api_sections():
    """An autodoc directive for each public name, by kind."""
    sections = {"Functions": [], "Classes": [], "Errors": [], "Constants": []}
    for name in sorted(bylot.__all__):
        member = getattr(bylot, name)
        if inspect.isfunction(member):
            sections["Functions"].append(f".. autofunction:: bylot.{name}")
        elif not inspect.isclass(member):
            sections["Constants"].append(f".. py:data:: bylot.{name}\n   :value: {member!r}")
        elif issubclass(member, Exception):
            sections["Errors"].append(f".. autoexception:: bylot.{name}()\n   :show-inheritance:")
        else:
            sections["Classes"].append(f".. autoclass:: bylot.{name}\n   :members:")
    return "".join(
        f"\n## {title}\n\n```{{eval-rst}}\n" + "\n\n".join(directives) + "\n```\n"
        for title, directives in sections.items()
    )


def unlink_outside(text, folder):
    """Name the repository's other files in place of linking to them, since the site lacks them."""

    def replace(link):
        words, path, _ = link.groups()
        target = (folder / path).resolve()
        if target.is_relative_to(DOCS) or not target.exists():
            return link[0]  # Sphinx checks it.
        place = target.relative_to(ROOT).as_posix()
        return words if place in words else f"{words} (`{place}`)"

    return LINK.sub(replace, text)


def check_outside_pages(app):
    """Warn of broken links in the pages that are no part of the site."""
    for name in OUTSIDE_PAGES:
        page = ROOT / name
        for _, path, anchor in LINK.findall(page.read_text("utf-8")):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                logging.getLogger(__name__).warning(f"{name}: broken link to {path}#{anchor}")


def anchors(page):
    """The anchors that a git host gives to a page's headings."""
    headings = re.findall(r"^#+ (.+)$", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
