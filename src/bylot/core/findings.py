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
    "entropy",
)
GAINS = ("internal", "external", "composition")

FAIR_TWINS = {"fair-leximin": "leximin", "fair-goldilocks": "goldilocks"}
"""The explicit method whose chances each fair method aims at."""

_KIN = (
    *FAIR_TWINS.items(),
    ("fair-leximin", "fair-goldilocks"),
    ("leximin", "goldilocks"),
)


def rivals(methods: Sequence[str]) -> list[tuple[str, str]]:
    """The pairs worth setting side by side: the first method with each other, and close kin."""
    pairs = [(methods[0], other) for other in methods[1:]]
    return pairs + [pair for pair in _KIN if set(pair) <= set(methods[1:])]


@dataclass(frozen=True, slots=True)
class Measure:
    """A number and its 95% interval. All three are equal when the number is computed.

    Attributes
    ----------
    value : float
        The number, or its estimate.
    low, high : float
        The ends of its interval.

    Examples
    --------
    >>> people = [{"area": "east"}] * 4 + [{"area": "west"}] * 8
    >>> town = bylot.Problem.from_records(people, [("area", "east", 2, 2), ("area", "west", 2, 2)])
    >>> comparison = bylot.compare(town, ["leximin"])
    >>> gini = comparison.outcomes[0].measures["gini"]
    >>> round(gini.value, 3), gini.low == gini.high
    (0.167, True)
    """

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
    """One job: one method in one experiment.

    Attributes
    ----------
    experiment : str
        "metrics", "held-out" or "manipulation".
    method : str
        The method's name.
    feature : str or None
        The feature that was held out.
    multiple : int
        How many copies of the pool there were.
    status : str
        "done", "time-limit", "gave-up", "no-panel" or "failed". Only the first has measures.
    seconds : float
        The time to prepare, sample and measure.
    notes : tuple of str
        Why there are no measures, or warnings about them.
    exact : bool
        False if the panels had only approximately the method's law.
    effective_size : float
        What the sampled panels are worth in independent ones; 0 if no panel was sampled.
    measures : mapping from str to Measure
        By name, as in the notes below.
    pairs : mapping from (str, str) to Measure
        The normalised mutual information of each pair of features.
    chances : Chances or None
        Each person's chance, in the experiment "metrics".
    misreports : mapping
        For each gain that was found: the `reports`, each an id with its false values, and the
        `person` who gains or loses, or the `group`, a feature and a value, that gains seats.
    exhaustive : bool
        Whether one person's misreports were all tried.

    Notes
    -----
    The experiment "metrics" has these measures:

    - `gini`, `geometric_mean`, `minimum` and `maximum`, of the chances of the people who are in at
      least one valid panel.
    - `vector_count`, the distinct vectors of values on a panel as a share of its seats.
    - `total_correlation`, the share of the features' entropies on a panel that they have in common,
      and `median_nmi`, the median of the same over pairs of features, if there are any.
    - `entropy`, in nats, of the law over panels, and its `log10_support` except for "legacy" and
      the fair methods.

    "held-out" has the `probability` that a panel meets the quotas that it was not drawn for.

    "manipulation" has three lower bounds on what a coalition gains by misreporting: the `internal`
    rise in a member's chance, the `external` fall in anyone else's, and the rise in the expected
    seats of those who truly have some value, which is the `composition`.

    Examples
    --------
    >>> people = [{"area": "east"}] * 4 + [{"area": "west"}] * 8
    >>> town = bylot.Problem.from_records(people, [("area", "east", 2, 2), ("area", "west", 2, 2)])
    >>> comparison = bylot.compare(town, ["leximin"])
    >>> (outcome,) = comparison.outcomes
    >>> outcome.experiment, outcome.status, round(outcome.measures["maximum"].value, 3)
    ('metrics', 'done', 0.5)
    """

    experiment: str
    method: str
    feature: str | None
    multiple: int
    status: str
    seconds: float
    notes: tuple[str, ...] = ()
    exact: bool = True
    effective_size: float = 0.0
    measures: Mapping[str, Measure] = field(default_factory=dict)
    pairs: Mapping[tuple[str, str], Measure] = field(default_factory=dict)
    chances: Chances | None = None
    misreports: Mapping[str, Misreport] = field(default_factory=dict)
    exhaustive: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class Comparison:
    """What several methods would do with one pool, from `compare`.

    Attributes
    ----------
    methods : tuple of str
        The methods, in the order given.
    seed : str
        The seed, as given or as chosen.
    panels : int
        The panels behind each estimate.
    coalition : int
        How many people may misreport; 0 if manipulation was not measured.
    outcomes : tuple of Outcome
        One for each job, whether or not it has measures.
    uniform : mapping from str to float
        For each feature held out, the share of all sets of so many people that meet its quotas,
        households aside.

    Examples
    --------
    >>> people = [{"area": "east"}] * 4 + [{"area": "west"}] * 8
    >>> town = bylot.Problem.from_records(people, [("area", "east", 2, 2), ("area", "west", 2, 2)])
    >>> comparison = bylot.compare(town, ["maxent"], seed="1", panels=100, held_out=True)
    >>> [outcome.feature for outcome in comparison.of("held-out")]
    ['area']
    >>> round(comparison.uniform["area"], 3)
    0.339
    """

    methods: tuple[str, ...]
    seed: str
    panels: int
    coalition: int
    outcomes: tuple[Outcome, ...]
    uniform: Mapping[str, float]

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
    low: float | None = None
    high: float | None = None
    """The mean's 95% interval over instances, if there are two or more."""


@dataclass(frozen=True, slots=True)
class Difference:
    """One method's metric less its rival's, on the same problems as their `Summary`."""

    experiment: str
    method: str
    rival: str
    metric: str
    problems: int
    mean: float
    low: float | None
    high: float | None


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
    """Comparisons over a folder of assemblies, from `run_study`.

    Attributes
    ----------
    methods, seed, panels
        As in a `Comparison`.
    time_limit : float or None
        Seconds for each job.
    instances : tuple
        For each assembly: its `name`; its numbers of `people`, `seats`, `features` and `values`;
        its `comparison` so far; and whether it is `finished`.
    common : tuple of str
        The finished instances that all the methods solved.
    summaries : tuple
        The rows of `summary.csv`: for an `experiment`, `method`, `metric` and `multiple`, the
        `mean` and `median` over the finished `problems` that all the methods solved, and the `low`
        and `high` ends of the mean's 95% interval over instances.
    contests : tuple
        The rows of `contests.csv`: on how many of the held-out `problems` the interval of a
        `method` is wholly `higher` or `lower` than that of its `rival`.
    differences : tuple
        The rows of `differences.csv`: for an `experiment` and `metric`, the `mean` by which a
        `method` is above its `rival` on those `problems`, with the `low` and `high` ends.
    rough_fits : bool
        As given to `run_study`.

    Examples
    --------
    >>> import shutil
    >>> _ = shutil.copytree("demo", "assemblies/demo_40")
    >>> study = bylot.run_study("assemblies", "studied", ["maxent", "leximin"], stop_after=0)
    >>> study.methods, study.instances[0].name, study.common
    (('maxent', 'leximin'), 'demo_40', ())
    """

    methods: tuple[str, ...]
    seed: str
    panels: int
    time_limit: float | None
    instances: tuple[Instance, ...]
    common: tuple[str, ...]
    summaries: tuple[Summary, ...]
    contests: tuple[Contest, ...]
    differences: tuple[Difference, ...] = ()
    rough_fits: bool = False
