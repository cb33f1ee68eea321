"""What comparing methods returns, for one pool or for a folder of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from bylot.core.results import Chances

METRICS = (
    "gini",
    "geometric_mean",
    "minimum",
    "maximum",
    "vector_count",
    "total_correlation",
    "median_nmi",
)
GAINS = ("internal", "external", "composition")

_KIN = (
    ("fair-leximin", "leximin"),
    ("fair-goldilocks", "goldilocks"),
    ("fair-leximin", "fair-goldilocks"),
    ("leximin", "goldilocks"),
)


def rivals(methods: Sequence[str]) -> list[tuple[str, str]]:
    """The pairs worth setting side by side: the first method with each other, and close kin."""
    pairs = [(methods[0], other) for other in methods[1:]]
    return pairs + [pair for pair in _KIN if set(pair) <= set(methods[1:])]


@dataclass(frozen=True, slots=True)
class Measure:
    """A number and its 95% interval. All three are equal when the number is computed."""

    value: float
    low: float
    high: float


@dataclass(frozen=True, slots=True)
class Misreport:
    """The best way found for a coalition to make one kind of gain."""

    reports: tuple[tuple[str, tuple[str, ...]], ...]
    """The id of each person who misreports, with the value that they give for each feature."""
    person: str | None
    """Who gains from an internal manipulation, or loses from an external one."""
    group: tuple[str, str] | None
    """The feature and value whose people gain seats from a manipulation of the composition."""


@dataclass(frozen=True, slots=True, eq=False)
class Outcome:
    """One method in one experiment."""

    experiment: str
    """One of metrics, held-out and manipulation."""
    method: str
    feature: str | None
    """The feature that was held out."""
    multiple: int
    """How many copies of the pool there were."""
    status: str
    """One of done, time-limit, gave-up, no-panel and failed. Only the first has measures."""
    seconds: float
    notes: tuple[str, ...] = ()
    """Why there are no measures, or warnings about them."""
    exact: bool = True
    """False if the panels had only approximately the method's law."""
    effective_size: float = 0.0
    """What the sampled panels are worth in independent ones; 0 if the measures are computed."""
    measures: Mapping[str, Measure] = field(default_factory=dict)
    pairs: Mapping[tuple[str, str], Measure] = field(default_factory=dict)
    """The normalised mutual information of each pair of features."""
    chances: Chances | None = None
    misreports: Mapping[str, Misreport] = field(default_factory=dict)
    exhaustive: bool = False
    """Whether one person's misreports were all tried."""


@dataclass(frozen=True, slots=True, eq=False)
class Comparison:
    """What several methods would do with one pool."""

    methods: tuple[str, ...]
    seed: str
    panels: int
    coalition: int
    """How many people may misreport; 0 if manipulation was not measured."""
    outcomes: tuple[Outcome, ...]
    uniform: Mapping[str, float]
    """For each feature held out, the probability that a uniform set of k people meets it."""

    def of(self, experiment: str) -> tuple[Outcome, ...]:
        """The outcomes of one experiment that have measures."""
        done = (outcome for outcome in self.outcomes if outcome.status == "done")
        return tuple(outcome for outcome in done if outcome.experiment == experiment)


@dataclass(frozen=True, slots=True, eq=False)
class Instance:
    """One assembly of a study."""

    name: str
    people: int
    seats: int
    features: int
    values: int
    comparison: Comparison
    """The outcomes so far."""
    finished: bool


@dataclass(frozen=True, slots=True)
class Summary:
    """One method's metric over the problems that all the methods solved."""

    experiment: str
    method: str
    metric: str
    multiple: int
    problems: int
    mean: float
    median: float


@dataclass(frozen=True, slots=True)
class Contest:
    """Two methods on the held-out problems that all the methods solved."""

    method: str
    rival: str
    problems: int
    higher: int
    """On how many of them the method's interval lies wholly above the rival's."""
    lower: int


@dataclass(frozen=True, slots=True, eq=False)
class Study:
    """Comparisons over a folder of assemblies. The summaries cover the finished ones."""

    methods: tuple[str, ...]
    seed: str
    panels: int
    time_limit: float | None
    instances: tuple[Instance, ...]
    common: tuple[str, ...]
    """The finished instances that all the methods solved."""
    summaries: tuple[Summary, ...]
    contests: tuple[Contest, ...]
