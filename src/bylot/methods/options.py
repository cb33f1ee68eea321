"""The methods by name, and the options that each one takes."""

import math
from dataclasses import dataclass
from numbers import Integral, Real

from bylot.core.arrays import FloatArray
from bylot.core.messages import Fault, Message
from bylot.planning.engines import unknown_procedure

OPTIONS_OF = {
    "maxent": ("approximate",),
    "fair-leximin": ("approximate", "gap"),
    "fair-goldilocks": ("approximate", "gap"),
    "fair": ("approximate", "targets"),
    "leximin": ("gap",),
    "goldilocks": ("gap",),
    "maximin": ("gap",),
    "nash": ("gap",),
    "legacy": (),
    "diverse": ("approximate", "slack"),
}
"""A method that takes targets needs them. One that can be approximate is one that makes tries."""


@dataclass(frozen=True, slots=True)
class Options:
    """What the user chose."""

    method: str
    approximate: bool = False
    gap: float | None = None
    """How far from the optimum a plan may be."""
    targets: FloatArray | None = None
    """The chances to aim at, checked, with people numbered as in the canonical form."""
    slack: int = 0
    """How far below the highest a panel's vector count may be."""


def option_faults(
    method: str, approximate: bool, gap: object, has_targets: bool, slack: object = None
) -> list[Fault]:
    """What is wrong with these options for this method."""
    if method == "diversimax":
        return [Fault.of(Message("unknown-method.diversimax"))]
    if method not in OPTIONS_OF:
        return [Fault.of(Message("unknown-method", method=str(method), methods=list(OPTIONS_OF)))]
    takes = OPTIONS_OF[method]
    given = {
        "approximate": approximate,
        "gap": gap is not None,
        "targets": has_targets,
        "slack": slack is not None,
    }
    messages = [
        Message(f"unused-option.{option}", method=method, methods=_methods_that_take(option))
        for option, is_given in given.items()
        if is_given and option not in takes
    ]
    if "targets" in takes and not has_targets:
        messages.append(Message("no-targets.for-method", method=method))
    if gap is not None and "gap" in takes and not _is_positive(gap):
        messages.append(Message("bad-gap", gap=repr(gap)))
    if slack is not None and "slack" in takes and not _is_count(slack):
        messages.append(Message("bad-slack.diverse", slack=repr(slack)))
    return list(map(Fault.of, messages))


def procedure_faults(method: str, approximate: bool, procedure: str | None) -> list[Fault]:
    """What is wrong with making this method's tries by this procedure."""
    trying = _methods_that_take("approximate")
    if procedure is None or method not in OPTIONS_OF:
        return []
    if method not in trying:
        return [Fault.of(Message("unused-option.procedure", method=method, methods=trying))]
    if approximate:
        return [Fault.of(Message("unused-option.procedure-when-approximate"))]
    return unknown_procedure(procedure)


def executor_faults(method: str, approximate: bool, executor: object) -> list[Fault]:
    """What is wrong with running this method's tries on this executor."""
    trying = [name for name in _methods_that_take("approximate") if name != "diverse"]
    if executor is None or method not in OPTIONS_OF:
        return []
    if not callable(getattr(executor, "submit", None)):
        return [Fault.of(Message("bad-executor"))]
    if method == "diverse":
        return [Fault.of(Message("unused-option.cluster-when-diverse"))]
    if method not in trying:
        return [Fault.of(Message("unused-option.cluster", method=method, methods=trying))]
    if approximate:
        return [Fault.of(Message("unused-option.cluster-when-approximate"))]
    return []


def _methods_that_take(option: str) -> list[str]:
    return [method for method, takes in OPTIONS_OF.items() if option in takes]


def _is_positive(number: object) -> bool:
    return (
        not isinstance(number, bool) and isinstance(number, Real) and 0 < float(number) < math.inf
    )


def _is_count(number: object) -> bool:
    return not isinstance(number, bool) and isinstance(number, Integral) and int(number) >= 0
