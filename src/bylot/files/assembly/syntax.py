"""TOML text as data, with the line of each key, and with the usual slips of typing explained."""

import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.files.assembly.description import Key, Lines

_MOST_CHARACTERS = 2_000_000
_MOST_DOTS = 200  # tomllib's time and memory grow as the square of the dots in a key.

_TOKEN = re.compile(
    r'"""(?:[^\\]|\\.)*?"{3,5}'
    r"|'''.*?'{3,5}"
    r'|"(?:[^"\\\n]|\\[^\n])*"'
    r"|'[^'\n]*'"
    r"|#[^\n]*"
    r"|[\w+:-]+"
    r"|[^ \t\r]",
    re.DOTALL,
)
_WINDOWS_PATH = re.compile(r'"([^"\n]*\\[^"\n]*\.(?:csv|tsv|txt|xlsx?|xlsm|ods))"', re.IGNORECASE)
_CURLY_QUOTE = re.compile("[“”„‘’«»]")
_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")
_PLACE = re.compile(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", re.DOTALL)


class _Token(NamedTuple):
    text: str
    line: int


def parse_toml(text: str, file: str) -> tuple[dict[str, Any], Lines]:
    """The file's data and where its keys are. Raises `InputError`."""
    if len(text) > _MOST_CHARACTERS:
        raise InputError(Fault.of(Message("bad-assembly.long", limit=_MOST_CHARACTERS), file))
    text = re.sub(r"\r\n?", "\n", text.removeprefix("\ufeff"))
    # Text that was copied from a web page may have hard spaces between its words.
    text = _TOKEN.sub(lambda token: " " if token[0] == "\u00a0" else token[0], text)
    tokens = list(_tokens(text))
    if faults := list(_slips(tokens, file)):
        raise InputError(*faults)
    try:
        data = tomllib.loads(text)
        repr(data)  # Python can parse numbers and nestings that it cannot write in a message.
        return data, Lines(file, _KeyFinder(tokens).lines())
    except tomllib.TOMLDecodeError as error:
        raise InputError(_syntax_fault(str(error), text, file)) from None
    except (ValueError, RecursionError):
        raise InputError(Fault.of(Message("bad-assembly.value"), file)) from None


def key_text(key: Key) -> str:
    """The key as TOML spells it, without the places in lists."""
    names = (part for part in key if isinstance(part, str))
    return ".".join(name if _BARE_KEY.fullmatch(name) else f'"{name}"' for name in names)


def _tokens(text: str) -> Iterator[_Token]:
    line = 1
    for found in _TOKEN.findall(text):
        if not found.startswith("#"):
            yield _Token(found, line)
        line += found.count("\n")


def _slips(tokens: list[_Token], file: str) -> Iterator[Fault]:
    """What is found before parsing. Some is valid TOML: `"forms\\new.csv"` has a line break."""
    curly = sorted({line for text, line in tokens if _CURLY_QUOTE.fullmatch(text)})
    if curly:
        message = Message("bad-assembly.curly-quotes", count=len(curly), lines=curly)
        yield Fault.of(message, file, curly[0])
    for text, line in tokens:
        path = _WINDOWS_PATH.fullmatch(text)
        if path and "\\" in re.sub(r"\\\\|\\u[0-9a-fA-F]{4}", "", path[1]):
            message = Message("bad-assembly.backslash", path=path[1].replace("\\", "/"))
            yield Fault.of(message, file, line)
    for line, dots in Counter(line for text, line in tokens if text == ".").items():
        if dots > _MOST_DOTS:
            yield Fault.of(Message("bad-assembly.value"), file, line)


def _syntax_fault(error: str, text: str, file: str) -> Fault:
    lines = text.rstrip().split("\n")
    place = _PLACE.fullmatch(error)
    reason = place[1] if place else error
    number = min(int(place[2]), len(lines)) if place and place[2] else len(lines)
    written = lines[number - 1].strip()
    key, equals, value = (part.strip() for part in written.partition("="))
    value = value.partition("#")[0].strip()
    if reason.startswith(("Cannot overwrite", "Cannot declare", "Duplicate")):
        advice = "twice"
    elif equals and re.match(r"\d+[./-]\d+[./-]\d+$", value):
        advice = "date"
    elif equals and not re.fullmatch(r"""[A-Za-z0-9_.-]+|["'].*""", key):
        advice = "key"
    elif reason.startswith("Unclosed"):
        advice = "list"
    else:
        advice = "text"
    message = Message(
        "bad-assembly.syntax", written=written, reason=reason, advice=Message(f"toml.{advice}")
    )
    return Fault.of(message, file, number)


class _KeyFinder:
    """Walks the tokens of a valid file, since tomllib does not say where anything was."""

    def __init__(self, tokens: list[_Token]) -> None:
        self._rest = [_Token("\n", 0), *reversed(tokens)]
        self._lines: dict[Key, int] = {}

    def lines(self) -> dict[Key, int]:
        """The first line that names each key."""
        table: Key = ()
        turns: Counter[Key] = Counter()
        while self._rest:
            if self._take("["):
                is_list = self._take("[")
                line = self._rest[-1].line
                table = self._key((), "]")
                if is_list:
                    self._take("]")
                    turns[table] += 1
                    table = (*table, turns[table] - 1)
                    self._lines[table] = line
            elif not self._take("\n"):
                self._value(self._key(table, "="))
        return self._lines

    def _take(self, *texts: str) -> bool:
        is_next = self._rest[-1].text in texts
        if is_next:
            self._rest.pop()
        return is_next

    def _key(self, key: Key, end: str) -> Key:
        while not self._take(end):
            text, line = self._rest.pop()
            if text != ".":
                (name,) = tomllib.loads(f"{text} = 0") if text[0] in "\"'" else (text,)
                key = (*key, name)
                self._lines.setdefault(key, line)
        return key

    def _value(self, key: Key) -> None:
        if self._take("["):
            place = 0
            while not self._take("]"):
                if not self._take(",", "\n"):
                    self._lines[(*key, place)] = self._rest[-1].line
                    self._value((*key, place))
                    place += 1
        elif self._take("{"):
            while not self._take("}"):
                if not self._take(",", "\n"):
                    self._value(self._key(key, "="))
        else:
            while self._rest[-1].text not in (",", "]", "}", "\n"):
                self._rest.pop()
