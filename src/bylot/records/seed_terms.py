"""What a commitment says of the seed that is still to come."""

from dataclasses import dataclass
from datetime import UTC, datetime

from bylot.core import beacon
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.progress import Run
from bylot.procedure.plan import MOST_SEED_DIGITS


@dataclass(frozen=True, slots=True)
class SeedTerms:
    """The arguments `seed_source`, `seed_digits` and `beacon_round` of `commit`."""

    source: str | None = None
    digits: int | None = None
    beacon_round: int | None = None

    def check(self, run: Run) -> None:
        """Raise `InputError` unless a seed can be given on these terms."""
        if not isinstance(self.source, str | None):
            raise InputError(Fault.of(Message("bad-seed-source")))
        if self.digits is not None and self.beacon_round is not None:
            raise InputError(Fault.of(Message("two-seed-terms")))
        if self.digits is not None and not _is_whole_up_to(self.digits, MOST_SEED_DIGITS):
            message = Message("bad-seed-digits", digits=repr(self.digits), most=MOST_SEED_DIGITS)
            raise InputError(Fault.of(message))
        if (number := self.beacon_round) is not None:
            if not _is_whole_up_to(number, beacon.LAST_ROUND):
                raise InputError(Fault.of(Message("bad-beacon-round", text=str(number))))
            beacon.require_library()  # Better now than on the day.
            if beacon.time_of(number) <= datetime.now(UTC):
                run.note(Message("past-round", round=number, time=beacon.shown_time(number)))


def _is_whole_up_to(number: object, most: int) -> bool:
    return type(number) is int and 1 <= number <= most
