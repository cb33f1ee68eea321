"""The methods in plain words, for any page that offers or explains one."""

from dataclasses import dataclass

from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message


@dataclass(frozen=True, slots=True)
class MethodDescription:
    """A method, in sentences for a reader with no mathematics, from `describe_method`.

    Attributes
    ----------
    name : str
        What `prepare` and ``--method`` take.
    title : str
        The method in one line.
    summary : str
        How it draws.
    guarantee : str
        What an exact draw promises, beyond meeting the quotas.
    cost : str
        What it gives up in return, and does not promise.

    Examples
    --------
    >>> legacy = bylot.describe_method("legacy")
    >>> legacy.name, legacy.title
    ('legacy', 'One seat at a time')
    """

    name: str
    title: str
    summary: str
    guarantee: str
    cost: str


_FITTED = "No other way of drawing gives people the same chances and is more random."
_NEARLY = "The real chances come very close to the targets, but are not identical to them."
_FROM_A_LIST = "It then draws from a short list of kinds of panel that gives those chances."
_SHORT_LIST = (
    "Usually most panels that meet the quotas can never come out, so some people may nearly "
    "always sit together, or never, for no reason in the quotas."
)

_DESCRIPTIONS = (
    MethodDescription(
        "maxent",
        "Every panel is equally likely",
        "It is as if every panel that meets the quotas were written on a ticket, and one ticket "
        "drawn from a hat.",
        "Every panel that meets the quotas has the same chance of being drawn. No way of meeting "
        "them is harder to predict.",
        "People need not have equal chances. Those from groups with many volunteers for each seat "
        "have lower ones, which can be very low.",
    ),
    MethodDescription(
        "fair-leximin",
        "The best chance for the least likely, drawn as randomly as possible",
        "It sets a target chance for each person, making the lowest as high as the quotas allow, "
        "then the next lowest, and so on. It then draws in the most random way that fits them.",
        f"The least likely person has very nearly as good a chance as the quotas allow. {_FITTED}",
        f"Some people may be almost sure of a seat, and panels are not equally likely. {_NEARLY}",
    ),
    MethodDescription(
        "fair-goldilocks",
        "No chance needlessly low or high, drawn as randomly as possible",
        "It sets a target chance for each person, keeping the lowest up and the highest down. It "
        "then draws in the most random way that fits them.",
        f"Chances stay away from both extremes, as far as the quotas allow. {_FITTED}",
        "The lowest chance can be lower than the quotas would allow, and panels are not equally "
        f"likely. {_NEARLY}",
    ),
    MethodDescription(
        "fair",
        "Chances set by the organiser, drawn as randomly as possible",
        "The organiser gives a target chance for each person. It draws in the most random way "
        "that fits them.",
        f"People's chances come close to the targets if the quotas allow that. {_FITTED}",
        "It is only as fair as the targets, and panels are not equally likely. Where the quotas "
        "rule the targets out, the real chances can be far from them.",
    ),
    MethodDescription(
        "leximin",
        "The best chance for the least likely",
        "It makes the lowest chance as high as the quotas allow, then the next lowest, and so on. "
        + _FROM_A_LIST,
        "Nobody's chance can be raised without lowering that of someone who is no better off. "
        "The chances are computed, with no sampling error.",
        f"Some people may be sure of a seat. {_SHORT_LIST}",
    ),
    MethodDescription(
        "goldilocks",
        "No chance needlessly low or high",
        "It keeps the lowest chance up and the highest down, so that nobody gains much by "
        f"misreporting who they are. {_FROM_A_LIST}",
        "Chances stay away from both extremes, as far as the quotas allow. They are computed, "
        "with no sampling error.",
        f"The lowest chance can be lower than the quotas would allow. {_SHORT_LIST}",
    ),
    MethodDescription(
        "maximin",
        "The lowest chance as high as it can be",
        f"It makes the lowest chance as high as the quotas allow. {_FROM_A_LIST}",
        "No way of meeting the quotas gives the least likely person a better chance. The chances "
        "are computed, with no sampling error.",
        f"It does nothing more for anyone else's chance. {_SHORT_LIST}",
    ),
    MethodDescription(
        "nash",
        "A compromise between everyone's chances",
        "It balances people's chances so that doubling anyone's counts the same, whoever they "
        f"are. {_FROM_A_LIST}",
        "Under any other way of meeting the quotas, the percentages by which people's chances "
        "fall would match or outweigh those by which they rise. The chances are computed, with "
        "no sampling error.",
        f"The lowest chance can be lower than the quotas would allow. {_SHORT_LIST}",
    ),
    MethodDescription(
        "legacy",
        "One seat at a time",
        "It finds the quota that is most short of people, seats one of them at random, and "
        "repeats. If it gets stuck, it starts again.",
        "The panel meets the quotas, and each seat is filled by lot from the group whose turn it "
        "is.",
        "It promises nothing about people's chances or about how likely each panel is. Some "
        "people can have almost no chance.",
    ),
)

METHODS: tuple[str, ...] = tuple(description.name for description in _DESCRIPTIONS)
"""The methods' names, with the default first."""


def describe_method(name: str) -> MethodDescription:
    """What one of `METHODS` does, what it promises and what it does not.

    Parameters
    ----------
    name : str
        The method's name.

    Returns
    -------
    MethodDescription

    Raises
    ------
    InputError
        If there is no such method.

    Examples
    --------
    >>> bylot.describe_method(bylot.METHODS[0]).title
    'Every panel is equally likely'
    """
    if name not in METHODS:
        raise InputError(Fault.of(Message("unknown-method", method=str(name), methods=METHODS)))
    return _DESCRIPTIONS[METHODS.index(name)]
