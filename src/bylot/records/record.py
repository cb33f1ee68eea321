"""The record of one result: what `record.json` holds."""

from dataclasses import dataclass, field, replace

from bylot.core.canonical.digests import digest_of
from bylot.core.canonical.fingerprint import Fingerprint
from bylot.core.messages import Message
from bylot.core.results import Panel, Plan
from bylot.core.stored import PROCEDURES, Data, document_data, parse, require, since
from bylot.procedure.plan import SealedColumn, StoredPlan, check_seal_form
from bylot.records.roster import Roster
from bylot.records.row_order import ColumnOrder

_OWN_KEYS = {
    "draw": {"members", "reserves", "roster"},
    "lottery": {"lines_digest", "order"},
    "pick": {"members", "number", "reserves", "roster"},
    "replacement": {"members", "new", "withdrawn", "reserves", "roster"},
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Record:
    """One result, with all that is needed to make it again.

    Its `kind` is "draw", "lottery", "pick" or "replacement". A key that its kind has no use for is
    None, and so is one that its format lacks.
    """

    format: int
    procedure: str
    """Its plan's."""
    kind: str
    method: str
    exact: bool
    seed: str
    members: Panel | None = None
    new: Panel | None = None
    withdrawn: Panel | None = None
    number: int | None = None
    lines_digest: str | None = None
    problem: Fingerprint
    roster: Roster | None = field(default=None, metadata=since(2))
    order: tuple[ColumnOrder, ...] | None = field(default=None, metadata=since(2))
    reserves: Panel | None = field(default=None, metadata=since(3))
    """Those who wait for a seat after this step."""
    seal: tuple[SealedColumn, ...] = field(default=(), metadata=since(3))
    plan_digest: str
    plan: Data
    """A replacement's is for the vacant seats alone."""
    previous: str | None = None
    """The digest of the record that this one follows."""
    digest: str = ""
    """Of all the keys above."""
    earlier: tuple[Data, ...] = ()
    """The records that lead up to this one, oldest first, each with no `earlier` of its own."""

    @classmethod
    def parse(cls, data: object) -> "Record":
        """Raises `DamagedError` unless it has the keys and types of a record."""
        record = parse(cls, data, "record")
        known = record.procedure in PROCEDURES and record.kind in _OWN_KEYS
        require(known, "Its procedure or kind is unknown.")
        for key in sorted(set().union(*_OWN_KEYS.values()).intersection(record.data())):
            wanted = key in _OWN_KEYS[record.kind]
            rule = f'A {record.kind} must {"have" if wanted else "not have"} "{key}".'
            require((getattr(record, key) is not None) == wanted, rule)
        check_seal_form(record.seal)
        if record.roster is not None:
            record.roster.check()
        return record

    @classmethod
    def parse_intact(cls, data: object) -> "Record":
        """Like `parse`, and it must also have the digest that it states."""
        record = cls.parse(data)
        require(record.sealed().digest == record.digest, "It was changed after it was written.")
        return record

    @property
    def marks_new(self) -> bool:
        """Whether its table of the selected has a column that marks the new members."""
        return self.kind == "replacement" and self.format >= 3

    @property
    def kind_in_words(self) -> Message:
        """Its kind, for a sentence that may be translated."""
        return Message(f"record-kind.{self.kind}")

    def people(self) -> Panel:
        """The members, those who withdrew and the reserves."""
        return (*(self.members or ()), *(self.withdrawn or ()), *(self.reserves or ()))

    def data(self) -> Data:
        """As stored."""
        return document_data(self)

    def sealed(self) -> "Record":
        """The record with the digest that it should have."""
        own = {key: item for key, item in self.data().items() if key not in ("digest", "earlier")}
        return replace(self, digest=digest_of(own).hex())

    def chain(self) -> tuple[Data, ...]:
        """The `earlier` of a record that follows this one."""
        return (*self.earlier, replace(self, earlier=()).data())

    def read_plan(self) -> Plan:
        """The plan, with the digest that its content gives. Raises `DamagedError`."""
        return StoredPlan.parse(self.plan).sealed()
