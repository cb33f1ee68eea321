"""`--language`, which every command takes."""

import inspect
from collections.abc import Callable
from contextlib import ExitStack
from functools import wraps
from typing import Annotated, Any

from bylot.cli.parameters import Option
from bylot.core.messages.language import speaking

LanguageCode = Annotated[
    str | None,
    Option(
        "--language",
        metavar="CODE",
        help="The language of messages and reports, such as de, fr or es. By default English.",
    ),
]


def with_language(command: Callable[..., None], until: ExitStack) -> Callable[..., None]:
    """The command with `--language`, which is spoken until the stack is closed.

    A command that has a parameter `language` of its own is given the code as well.
    """
    signature = inspect.signature(command, eval_str=True)
    has_its_own = "language" in signature.parameters

    @wraps(command)
    def in_language(*context: object, **options: Any) -> None:
        code = options["language"] if has_its_own else options.pop("language")
        if code is not None:
            from bylot.core.language_choice import chosen_language

            until.enter_context(speaking(chosen_language(code)))
        command(*context, **options)

    if not has_its_own:
        kind = inspect.Parameter.KEYWORD_ONLY
        option = inspect.Parameter("language", kind, default=None, annotation=LanguageCode)
        parameters = [*signature.parameters.values(), option]
        vars(in_language)["__signature__"] = signature.replace(parameters=parameters)
    return in_language
