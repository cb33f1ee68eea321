"""Jinja templates that speak the reader's language, and in which users' text stays text."""

from collections.abc import Callable, Iterable
from numbers import Integral

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from bylot.core.messages import formats
from bylot.core.messages.labels import translated, with_fields
from bylot.core.messages.language import Language
from bylot.core.messages.template import OptionNamer


def environment(
    package: str, language: Language, visible: Callable[[str], str], name_option: OptionNamer = str
) -> Environment:
    """The package's templates in one language. Render them while `speaking` it.

    Each language needs its own, since Jinja keeps what an imported template has worked out.
    A sentence's own markup is trusted. Its fields are escaped and made `visible`, like all else.
    """

    def finish(value: object) -> object:
        if hasattr(value, "__html__"):
            return value
        if isinstance(value, str) or hasattr(type(value), "render"):
            return visible(translated(value, name_option))
        return value

    def show(value: object) -> str:
        return escape(translated(value) if isinstance(value, Integral | float) else finish(value))

    def pgettext(context: str | None, source: str, /, **fields: object) -> Markup:
        return Markup(with_fields(language.words(source, context), fields, show))

    def npgettext(
        context: str | None, one: str, many: str, count: float, /, **fields: object
    ) -> Markup:
        words = language.counted_words(one, many, count, context)
        return Markup(with_fields(words, {"num": count} | fields, show))

    def all_of(items: Iterable[object]) -> Markup:
        return Markup(language.listed([str(show(item)) for item in items]))

    templates = Environment(
        loader=PackageLoader(package),
        extensions=["jinja2.ext.i18n"],
        autoescape=True,
        undefined=StrictUndefined,
        finalize=finish,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    # Jinja's own new-style functions would put fields in without finishing them.
    vars(templates)["newstyle_gettext"] = True
    templates.policies["ext.i18n.trimmed"] = True
    templates.globals |= {
        "gettext": lambda source, /, **fields: pgettext(None, source, **fields),
        "ngettext": lambda *forms, **fields: npgettext(None, *forms, **fields),
        "pgettext": pgettext,
        "npgettext": npgettext,
        "language": language,
    }
    templates.filters |= {
        "all_of": all_of,
        "day": formats.day,
        "figure": formats.figure,
        "in_quotes": formats.in_quotes,
        "moment": formats.moment,
    }
    return templates
