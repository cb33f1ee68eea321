"""Where a seed is to come from: the choice in seed_fields.html, and this computer's own seeds."""

import secrets
from datetime import UTC, datetime, timedelta

import bylot
from bylot.core import beacon
from bylot.core.messages import Fault, Message
from bylot.web.forms import Fields, garbled
from bylot.web.schema.run import Terms

_FEWEST_DICE = 10  # With fewer, someone could work out beforehand what every roll would give.
_MOST_DICE = 60
_NOTICE_MINUTES = 5
_LONGEST_OCCASION = 300


def terms_of(form: Fields) -> Terms:
    """The terms that the form chose. Raises `InputError`."""
    source = form.text("source") or "computer"
    if source == "computer":
        return Terms()
    if source == "dice":
        digits = form.whole("digits", _FEWEST_DICE, _MOST_DICE, "bad-number.dice")
        return Terms("dice", digits, occasion=form.text("occasion")[:_LONGEST_OCCASION])
    if source == "beacon":
        beacon.require_library()
        return Terms("beacon", beacon_round=_round_at(form.text("beacon-time")))
    raise garbled()


def random_seed(digits: int | None = None) -> str:
    """A seed from the operating system, of so many digits if the plan asks for them."""
    if digits is None:
        return secrets.token_hex(32)
    return f"{secrets.randbelow(10**digits):0{digits}}"


def has_beacon() -> bool:
    """Whether the beacon's signature can be checked on this computer."""
    try:
        beacon.require_library()
    except bylot.InputError:
        return False
    return True


def _round_at(text: str) -> int:
    """The first round from this time on, which is by this computer's clock."""
    try:
        moment = datetime.fromisoformat(text).astimezone()
    except (ValueError, OverflowError, OSError):
        moment = None
    if moment is None or moment > beacon.time_of(beacon.LAST_ROUND):
        raise bylot.InputError(Fault.of(Message("bad-beacon-round.not-a-time")))
    if moment < datetime.now(UTC) + timedelta(minutes=_NOTICE_MINUTES):
        message = Message("bad-beacon-round.too-soon", minutes=_NOTICE_MINUTES)
        raise bylot.InputError(Fault.of(message))
    return beacon.round_named(moment.isoformat())
