"""The one spelling of a seed that a commitment allows.

Specification: record-format.md, "The seed".
"""

import json
import re
import unicodedata

from bylot.core import beacon
from bylot.core.canonical.randomness import settle_seed
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.procedure.plan import StoredPlan

_RANDOMNESS_DIGITS = 64
_QUOTATION_MARKS = "\"'‘’“”„«»"


def seed_under(plan: StoredPlan | None, seed: str | None) -> str:
    """The seed as it is drawn from and recorded. Raises `InputError` if the plan forbids it."""
    if plan is None or not plan.fixes_spelling:
        return settle_seed(seed)
    text = "" if seed is None else _visible(settle_seed(seed))
    if plan.beacon_round is not None:
        return _signature(text, plan.beacon_round)
    return _digits(text, plan.seed_digits or 0)


def remarks_on(seed: str) -> list[Message]:
    """What someone who copies this seed by eye would miss, and so get another panel."""
    found = []
    if seed != seed.strip(" "):
        found.append(Message("stray.outer-space"))
    if "  " in seed.strip(" "):
        found.append(Message("stray.double-space"))
    if len(seed) > 1 and seed[0] in _QUOTATION_MARKS and seed[-1] in _QUOTATION_MARKS:
        found.append(Message("stray.quotation-marks"))
    if unicodedata.normalize("NFKC", seed) != seed or not seed.isprintable():
        odd = (one for one in seed if not one.isprintable() or _has_twin(one))
        points = [f"U+{ord(one):04X}" for one in dict.fromkeys(odd)]
        found.append(Message("stray.characters", points=points))
    return [Message("stray-seed", found=found)] if found else []


def _has_twin(character: str) -> bool:
    """Whether other characters look the same, as for a wide digit or a separate accent."""
    is_plain = unicodedata.is_normalized("NFKC", character)
    return not is_plain or unicodedata.category(character).startswith("M")


def _visible(text: str) -> str:
    """Without spaces and invisible characters, and with wide digits made plain."""
    text = unicodedata.normalize("NFKC", text)
    return "".join(one for one in text if one.isprintable() and one != " ")


def _digits(text: str, wanted: int) -> str:
    if others := re.findall("[^0-9]", text):
        message = Message("bad-seed.not-digits", wanted=wanted, others=list(dict.fromkeys(others)))
        raise InputError(Fault.of(message))
    if len(text) != wanted:
        raise InputError(Fault.of(Message("bad-seed.length", wanted=wanted, found=len(text))))
    return text


def _signature(text: str, number: int) -> str:
    """From the signature itself, or from the whole of the beacon's answer."""
    fields = {"round": number, "address": beacon.address_of(number)}
    answer = _as_answer(text)
    if str(answer.get("round", number)) != str(number):
        raise InputError(Fault.of(Message("other-round", found=str(answer["round"]), **fields)))
    signature = str(answer.get("signature", text)).strip(_QUOTATION_MARKS).lower()
    digits = len(signature) if re.fullmatch("[0-9a-f]+", signature) else 0
    if digits == _RANDOMNESS_DIGITS:
        raise InputError(Fault.of(Message("bad-signature.randomness", **fields)))
    if digits != beacon.SIGNATURE_DIGITS:
        raise InputError(Fault.of(Message("bad-signature.form", **fields)))
    if not beacon.is_signature_of(number, bytes.fromhex(signature)):
        raise InputError(Fault.of(Message("bad-signature.false", **fields)))
    return signature


def _as_answer(text: str) -> dict[str, object]:
    try:
        answer = json.loads(text)
    except (ValueError, RecursionError):
        return {}
    return answer if isinstance(answer, dict) else {}
