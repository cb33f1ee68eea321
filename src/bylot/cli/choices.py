"""How `bylot check` sets out the choices about blank answers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from bylot.cli.output import table
from bylot.core.messages import Message
from bylot.core.messages.labels import gettext, translated
from bylot.core.messages.language import spoken

if TYPE_CHECKING:
    from bylot.application.choices import Decision, Option


def choices_lines(decisions: Sequence[Decision]) -> Iterator[str]:
    """A table for each feature, after an empty line."""
    for decision in decisions:
        yield ""
        yield Message("choices.heading", count=decision.people, feature=decision.feature)
        header = [
            "",
            "unknown =",
            gettext("their chance"),
            gettext("others'"),
            gettext("what happens"),
        ]
        rows = [_row(option, decision) for option in decision.options]
        yield from table(header, rows, right=(2, 3))
        if decision.further_values:
            yield Message("choices.further", count=decision.further_values)
        if decision.left_aside:
            yield Message("choices.left-aside", count=decision.left_aside)
    if decisions:
        yield Message("choices.legend")


def _row(option: Option, decision: Decision) -> list[str]:
    effect = [Message(f"choice.{option.kind}", value=option.unknown)]
    if option.obstacle not in (None, "refused", "left-out"):
        effect.append(Message(f"obstacle.{option.obstacle}", feature=decision.feature))
    return [
        "*" if option.chosen else "",
        f'"{option.unknown}"',
        _percentage(option.chance),
        _percentage(option.others),
        "; ".join(map(translated, effect)),
    ]


def _percentage(chance: float | None) -> str:
    """Whole percentages, or one digit of less than 1%: the forecast is good for no more."""
    if chance is None:
        return "-"
    if not chance:
        return spoken().figure("0%")
    figure = f"{chance:.0%}" if chance >= 0.01 else f"{max(100 * chance, 0.001):.1g}%"
    return Message("choices.about", figure=spoken().figure(figure))
