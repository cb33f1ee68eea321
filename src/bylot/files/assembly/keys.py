"""Taking typed values out of one table of an assembly's file, and noting every mistake."""

import datetime
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from bylot.core.canonical.folding import fold
from bylot.core.messages import Fault, Message
from bylot.core.spelling import nearest
from bylot.files.assembly.description import Key, Lines
from bylot.files.assembly.syntax import key_text


@dataclass(frozen=True, slots=True)
class Keys:
    """One table. A value that is missing or wrong comes out as None, or as empty."""

    data: Mapping[str, object]
    path: Key
    lines: Lines
    faults: list[Fault]

    def refuse(self, message: Message, *key: str | int) -> None:
        """Note a mistake at this key."""
        self.faults.append(self.lines.fault(message, *self.path, *key))

    def spelt(self, *key: str | int) -> str:
        """The whole key, for a message."""
        return key_text((*self.path, *key))

    def allow(self, names: Sequence[str], on_top: Collection[str] = ()) -> None:
        """Refuse any other key. Those `on_top` belong above the file's first table."""
        for name in self.data:
            if name in names:
                continue
            if name in on_top:
                advice = Message("key-advice.on-top")
            elif (close := nearest(name, names)) is not None:
                advice = Message("suggestion.nearest", nearest=close)
            else:
                advice = Message("key-advice.keys", keys=names)
            self.refuse(Message("unknown-key", key=self.spelt(name), advice=advice), name)

    def require(self, name: str, form: str) -> None:
        """Refuse the table if it lacks this key."""
        if name not in self.data:
            self.refuse(Message("missing-key", key=self.spelt(name), form=Message(f"form.{form}")))

    def wrong(self, name: str, form: str) -> None:
        """Refuse this key's value, which must have the form that the catalogue describes."""
        message = Message(
            "bad-key",
            key=self.spelt(name),
            value=_written(self.data[name]),
            form=Message(f"form.{form}"),
        )
        self.refuse(message, name)

    def text(self, name: str, form: str = "text") -> str | None:
        """Text that is not blank."""
        value = self.data.get(name)
        if isinstance(value, str) and value.strip():
            return value
        if value is not None:
            self.wrong(name, form)
        return None

    def one_of(self, name: str, choices: Collection[str], form: str) -> str | None:
        """One of these words or numbers, whatever its letter case."""
        text = fold(_cell(self.data.get(name)) or "")
        found = next((choice for choice in choices if fold(choice) == text), None)
        if found is None and name in self.data:
            self.wrong(name, form)
        return found

    def whole(self, name: str, least: int) -> int | None:
        """A whole number, of at least 0 or at least 1."""
        value = self.data.get(name)
        if type(value) is int and value >= least:
            return value
        if value is not None:
            self.wrong(name, "positive" if least else "whole")
        return None

    def date(self, name: str) -> datetime.date | None:
        """A day, which may be in quotation marks."""
        value = self.data.get(name)
        if isinstance(value, datetime.date):
            return datetime.date(value.year, value.month, value.day)
        if isinstance(value, str):
            with suppress(ValueError):
                return datetime.date.fromisoformat(value.strip())
        if value is not None:
            self.wrong(name, "date")
        return None

    def cell(self, name: str) -> str | None:
        """What a cell may hold: any text, a whole number, a day, or true or false."""
        value = self.data.get(name)
        text = _cell(value)
        if text is None and value is not None:
            self.wrong(name, "text")
        return text

    def cells(self, name: str, form: str) -> tuple[str, ...]:
        """A list of such, or one alone."""
        value = self.data.get(name, [])
        texts = [_cell(item) for item in (value if isinstance(value, list) else [value])]
        if None in texts:
            self.wrong(name, form)
        return tuple(text for text in texts if text is not None)

    def table(self, name: str, form: str) -> "Keys":
        """A table within this one."""
        value = self.data.get(name, {})
        if not isinstance(value, dict):
            self.wrong(name, form)
            value = {}
        return Keys(value, (*self.path, name), self.lines, self.faults)

    def tables(self, name: str, form: str, shorthand: str | None = None) -> Iterator["Keys"]:
        """A list of tables, or one alone. Text may stand for a table with the key `shorthand`."""
        value = self.data.get(name, [])
        for place, item in enumerate(value if isinstance(value, list) else [value]):
            path = (*self.path, name, place) if isinstance(value, list) else (*self.path, name)
            if isinstance(item, dict):
                yield Keys(item, path, self.lines, self.faults)
            elif isinstance(item, str) and item.strip() and shorthand:
                yield Keys({shorthand: item}, path, self.lines, self.faults)
            else:
                self.wrong(name, form)
                return


def _cell(value: object) -> str | None:
    return str(value) if isinstance(value, str | int | datetime.date) else None


def _written(value: object) -> str:
    """Roughly as the file has it."""
    if isinstance(value, list):
        return f"[{', '.join(map(_written, value))}]"
    if isinstance(value, dict):
        pairs = (f"{key_text((name,))} = {_written(item)}" for name, item in value.items())
        return f"{{ {', '.join(pairs)} }}"
    return f'"{value}"' if isinstance(value, str) else str(value).lower()
