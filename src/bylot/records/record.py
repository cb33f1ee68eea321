"""The record of one result: what `record.json` holds."""

from dataclasses import asdict, dataclass, fields, replace

from bylot.core.canonical.digests import digest_of
from bylot.core.canonical.fingerprint import Fingerprint
from bylot.core.results import Panel, Plan
from bylot.core.stored import FORMAT, PROCEDURE, Data, parse, require
from bylot.procedure.plan import StoredPlan

_OWN_KEYS = {
    "draw": {"members"},
    "lottery": {"lines_digest"},
    "pick": {"members", "number"},
    "replacement": {"members", "new", "withdrawn"},
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Record:
    """One result, with all that is needed to make it again.

    Its `kind` is "draw", "lottery", "pick" or "replacement". A key that its kind has no use for is
    None.
    """

    format: int = FORMAT
    procedure: str = PROCEDURE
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
        known = (record.format, record.procedure) == (FORMAT, PROCEDURE)
        require(known and record.kind in _OWN_KEYS, "Its format, procedure or kind is unknown.")
        for key in set().union(*_OWN_KEYS.values()):
            wanted = key in _OWN_KEYS[record.kind]
            rule = f'A {record.kind} must {"have" if wanted else "not have"} "{key}".'
            require((getattr(record, key) is not None) == wanted, rule)
        return record

    @classmethod
    def parse_intact(cls, data: object) -> "Record":
        """Like `parse`, and it must also have the digest that it states."""
        record = cls.parse(data)
        require(record.sealed().digest == record.digest, "It was changed after it was written.")
        return record

    def data(self) -> Data:
        """As stored."""
        data = {field.name: getattr(self, field.name) for field in fields(self)}
        return data | {"problem": asdict(self.problem)}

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
