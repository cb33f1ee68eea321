"""`bylot commit`: fix everything but the seed."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any

import bylot
from bylot.application import actions
from bylot.application.replacing import Change, read_after_panel, summary
from bylot.cli import options
from bylot.cli.job import Job
from bylot.cli.output import as_argument, remark, say, say_json, warn_unless
from bylot.cli.parameters import Context, Option
from bylot.cli.replace import LeaveEmpty, PanelReserves, PanelSheet, Withdrew, leavers
from bylot.core.messages import Fault, Message
from bylot.core.messages.labels import Label, gettext

Out = Annotated[str, Option("--out", metavar="DIR", help="Save plan.json in this new folder.")]
SeedSource = Annotated[
    str | None,
    Option(
        "--seed-source",
        metavar="TEXT",
        help="Where the seed will come from, such as dice rolled in public at a stated time.",
    ),
]
SeedDigits = Annotated[
    int | None,
    Option("--seed-digits", metavar="N", help="The seed must be N digits. Spaces do not count."),
]
Beacon = Annotated[
    str | None,
    Option(
        "--beacon",
        metavar="ROUND|TIME",
        help="The seed must be the drand beacon's signature of this round, or of its first from "
        "this time on, as in 2027-05-03T18:00+02:00.",
    ),
]
Panels = Annotated[
    int | None,
    Option("--panels", metavar="M", help="Plan a lottery of this many lines, not one draw."),
]
Panel = Annotated[
    str | None,
    Option("--panel", metavar="DIR|TABLE", help="Plan a replacement on this panel, not a draw."),
]


def commit(
    context: Context,
    pool: options.Pool,
    out: Out,
    quotas: options.Quotas = None,
    seed_source: SeedSource = None,
    seed_digits: SeedDigits = None,
    beacon_round: Beacon = None,
    reserves: options.Reserves = None,
    panels: Panels = None,
    panel: Panel = None,
    withdrew: Withdrew = None,
    panel_reserves: PanelReserves = None,
    leave_empty: LeaveEmpty = None,
    size: options.Size = None,
    id_column: options.IdColumn = None,
    household: options.Household = None,
    settings: options.Settings = None,
    method: options.Method = None,
    targets: options.Targets = None,
    gap: options.Gap = None,
    slack: options.Slack = None,
    approximate: options.Approximate = False,
    procedure: options.Procedure = None,
    independent: options.Independent = False,
    as_json: options.Json = False,
    threads: options.Threads = None,
    time_limit: options.TimeLimit = None,
    pool_sheet: options.PoolSheet = None,
    quota_sheet: options.QuotaSheet = None,
    panel_sheet: PanelSheet = None,
    targets_sheet: options.TargetsSheet = None,
    encoding: options.Encoding = None,
) -> None:
    """Fix the plan before the seed exists, and print a digest to publish."""
    from bylot.core import beacon

    job = Job(threads, time_limit)
    if panel is None and (withdrew or (panel_reserves, leave_empty, panel_sheet) != (None,) * 3):
        raise bylot.InputError(Fault.of(Message("unused-option.needs-panel")))
    if panel is not None and (independent or panels is not None or reserves is not None):
        raise bylot.InputError(Fault.of(Message("unused-option.not-for-replacement")))
    if panels is not None and reserves:
        raise bylot.InputError(Fault.of(Message("unused-option.reserves-of-lottery")))
    setup = read_after_panel(options.request(context), job)
    terms: dict[str, Any] = {
        "seed_source": seed_source,
        "seed_digits": seed_digits,
        "beacon_round": None if beacon_round is None else beacon.round_named(beacon_round),
    }
    if panel is None:
        with job.working():
            plan = actions.commit(setup, job, out, panels=panels, independent=independent, **terms)
        command = "draw" if panels is None else "lottery"
        tables = {}
    else:
        left = list(leavers(setup.problem, withdrew))
        change = Change(panel, left, panel_reserves, leave_empty, panel_sheet, encoding)
        with job.working():
            plan = actions.commit_replacement(setup, job, change, out, **terms)
        remark(summary(plan))
        command = "replace"
        tables = {
            "--panel": panel,
            "--panel-reserves": panel_reserves,
            "--panel-sheet": panel_sheet,
        }
    warn_unless(plan.exact)
    file = Path(out, "plan.json")
    if seed_source or plan.beacon_round:
        advice = Label(
            "Saved %(file)s. Publish the digest and the seed's source now. "
            "Once the seed exists, run:"
        )
    else:
        advice = Label(
            "Saved %(file)s. Publish the digest and where the seed will come from now. "
            "Once the seed exists, run:"
        )
    # The plan has the size, the ids and the households, but not how to open the files.
    flags = {"--pool-sheet": pool_sheet, "--quota-sheet": quota_sheet, "--encoding": encoding}
    flags |= tables | {"--plan": str(file), "--seed": "SEED", "--out": out}
    words = [as_argument(path) for path in (pool, quotas) if path is not None]
    words += (f"{flag} {as_argument(text)}" for flag, text in flags.items() if text is not None)
    remark(gettext(advice, file=file))
    remark(f"    bylot {command} {' '.join(words)}")
    if as_json:
        keys: tuple[str, ...] = "method", "exact", "panels", "procedure", "reserves"
        keys += "seed_source", "seed_digits", "beacon_round"
        say_json({"plan_digest": plan.digest} | {key: getattr(plan, key) for key in keys})
    else:
        say(*plan_lines(plan))


def plan_lines(plan: bylot.Plan) -> list[str]:
    """The plan's digest, and its terms for the seed."""
    from bylot.core import beacon

    lines = [gettext("Plan: %(digest)s", digest=plan.digest)]
    if plan.seed_source:
        lines.append(gettext("Seed source: %(source)s", source=plan.seed_source))
    if plan.seed_digits is not None:
        lines.append(
            gettext("Seed form: %(count)s digits; spaces do not count", count=str(plan.seed_digits))
        )
    if (number := plan.beacon_round) is not None:
        lines.append(
            gettext(
                "Beacon: drand quicknet, round %(round)s, on %(time)s",
                round=str(number),
                time=beacon.shown_time(number),
            )
        )
        lines.append(gettext("Its signature, the seed: %(link)s", link=beacon.address_of(number)))
    return lines
