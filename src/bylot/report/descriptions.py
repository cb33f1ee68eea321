"""The methods in plain words, for any page that offers or explains one."""

from dataclasses import dataclass

from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.messages.labels import Label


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


_DESCRIPTIONS = (
    MethodDescription(
        "maxent",
        Label("Every panel is equally likely"),
        Label(
            "It is as if every panel that meets the quotas were written on a ticket, and one "
            "ticket drawn from a hat."
        ),
        Label(
            "Every panel that meets the quotas has the same chance of being drawn. No way of "
            "meeting them is harder to predict."
        ),
        Label(
            "People need not have equal chances. Those from groups with many volunteers for each "
            "seat have lower ones, which can be very low."
        ),
    ),
    MethodDescription(
        "fair-leximin",
        Label("The best chance for the least likely, drawn as randomly as possible"),
        Label(
            "It sets a target chance for each person, making the lowest as high as the quotas "
            "allow, then the next lowest, and so on. It then draws in the most random way that "
            "fits them."
        ),
        Label(
            "The least likely person has very nearly as good a chance as the quotas allow. No "
            "other way of drawing gives people the same chances and is more random."
        ),
        Label(
            "Some people may be almost sure of a seat, and panels are not equally likely. The "
            "real chances come very close to the targets, but are not identical to them."
        ),
    ),
    MethodDescription(
        "fair-goldilocks",
        Label("No chance needlessly low or high, drawn as randomly as possible"),
        Label(
            "It sets a target chance for each person, keeping the lowest up and the highest down. "
            "It then draws in the most random way that fits them."
        ),
        Label(
            "Chances stay away from both extremes, as far as the quotas allow. No other way of "
            "drawing gives people the same chances and is more random."
        ),
        Label(
            "The lowest chance can be lower than the quotas would allow, and panels are not "
            "equally likely. The real chances come very close to the targets, but are not "
            "identical to them."
        ),
    ),
    MethodDescription(
        "fair",
        Label("Chances set by the organiser, drawn as randomly as possible"),
        Label(
            "The organiser gives a target chance for each person. It draws in the most random way "
            "that fits them."
        ),
        Label(
            "People's chances come close to the targets if the quotas allow that. No other way of "
            "drawing gives people the same chances and is more random."
        ),
        Label(
            "It is only as fair as the targets, and panels are not equally likely. Where the "
            "quotas rule the targets out, the real chances can be far from them."
        ),
    ),
    MethodDescription(
        "leximin",
        Label("The best chance for the least likely"),
        Label(
            "It makes the lowest chance as high as the quotas allow, then the next lowest, and so "
            "on. It then draws from a short list of kinds of panel that gives those chances."
        ),
        Label(
            "Nobody's chance can be raised without lowering that of someone who is no better off. "
            "The chances are computed, with no sampling error."
        ),
        Label(
            "Some people may be sure of a seat. Usually most panels that meet the quotas can "
            "never come out, so some people may nearly always sit together, or never, for no "
            "reason in the quotas."
        ),
    ),
    MethodDescription(
        "goldilocks",
        Label("No chance needlessly low or high"),
        Label(
            "It keeps the lowest chance up and the highest down, so that nobody gains much by "
            "misreporting who they are. It then draws from a short list of kinds of panel that "
            "gives those chances."
        ),
        Label(
            "Chances stay away from both extremes, as far as the quotas allow. They are computed, "
            "with no sampling error."
        ),
        Label(
            "The lowest chance can be lower than the quotas would allow. Usually most panels that "
            "meet the quotas can never come out, so some people may nearly always sit together, "
            "or never, for no reason in the quotas."
        ),
    ),
    MethodDescription(
        "maximin",
        Label("The lowest chance as high as it can be"),
        Label(
            "It makes the lowest chance as high as the quotas allow. It then draws from a short "
            "list of kinds of panel that gives those chances."
        ),
        Label(
            "No way of meeting the quotas gives the least likely person a better chance. The "
            "chances are computed, with no sampling error."
        ),
        Label(
            "It does nothing more for anyone else's chance. Usually most panels that meet the "
            "quotas can never come out, so some people may nearly always sit together, or never, "
            "for no reason in the quotas."
        ),
    ),
    MethodDescription(
        "nash",
        Label("A compromise between everyone's chances"),
        Label(
            "It balances people's chances so that doubling anyone's counts the same, whoever they "
            "are. It then draws from a short list of kinds of panel that gives those chances."
        ),
        Label(
            "Under any other way of meeting the quotas, the percentages by which people's chances "
            "fall would match or outweigh those by which they rise. The chances are computed, "
            "with no sampling error."
        ),
        Label(
            "The lowest chance can be lower than the quotas would allow. Usually most panels that "
            "meet the quotas can never come out, so some people may nearly always sit together, "
            "or never, for no reason in the quotas."
        ),
    ),
    MethodDescription(
        "legacy",
        Label("One seat at a time"),
        Label(
            "It finds the quota that is most short of people, seats one of them at random, and "
            "repeats. If it gets stuck, it starts again."
        ),
        Label(
            "The panel meets the quotas, and each seat is filled by lot from the group whose turn "
            "it is."
        ),
        Label(
            "It promises nothing about people's chances or about how likely each panel is. Some "
            "people can have almost no chance."
        ),
    ),
    MethodDescription(
        "diverse",
        Label("The most varied panels, all equally likely"),
        Label(
            "It counts the different combinations of values among a panel's members, so that two "
            "people who are alike in every way count once. It then draws among the panels that "
            "meet the quotas and have the highest count, or come within a set slack of it."
        ),
        Label(
            "The panel has as many different combinations as the quotas allow, less any slack. "
            "Every such panel has the same chance of being drawn."
        ),
        Label(
            "People who are alike share their chances, so those can be very low. Someone with a "
            "rare combination may be sure of a seat, and some people may have no chance at all."
        ),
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
