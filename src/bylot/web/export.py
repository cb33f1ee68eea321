"""An assembly as one zip file, which the command line reads and verifies."""

from __future__ import annotations

import io
import json
import re
import unicodedata
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from pathlib import Path, PurePosixPath
from typing import Any

import tomli_w

from bylot.application.saved_people import spreadsheet
from bylot.core import system
from bylot.core.atomic import patiently
from bylot.core.messages.formats import day
from bylot.core.messages.labels import gettext
from bylot.web.assemblies import OWN_FILES
from bylot.web.chains import evidence
from bylot.web.member_tables import cells_of, roster_rows
from bylot.web.roster import roster_of
from bylot.web.run_labels import folder_name, label
from bylot.web.schema.assembly import Assembly
from bylot.web.schema.inputs import Inputs
from bylot.web.schema.run import Run
from bylot.web.state import AppState
from bylot.web.tasks.commitment import PLAN

_ASSEMBLY_FILE = "assembly.toml"


def files_of(state: AppState, assembly: Assembly) -> dict[str, bytes]:
    """Each file of the export, by its path. The caller holds `AppState.lock`."""
    home = state.store.home(assembly)
    paths = _table_paths(assembly.inputs)
    files = {path: (home / file).read_bytes() for file, path in paths.items()}
    about = {"name": assembly.title, "organiser": assembly.organiser, "date": assembly.meets}
    settings = {key: item for key, item in about.items() if item}
    settings |= _renamed(assembly.inputs.settings(), paths)
    files[_ASSEMBLY_FILE] = tomli_w.dumps(settings).encode()
    decisions = [asdict(decision) for decision in assembly.inputs.decisions]
    if decisions:
        text = json.dumps(decisions, indent=2, ensure_ascii=False, default=str)
        files["decisions.json"] = f"{text}\n".encode()
    files |= {name: (home / name).read_bytes() for name in OWN_FILES if (home / name).exists()}
    if roster := roster_of(state, assembly):
        rows = roster_rows(roster.people, cells_of(state, roster))
        files["members.csv"] = spreadsheet(rows, "members", "csv")
    runs = [run for run in state.draws.of_assembly(assembly.number) if not run.rehearsal]
    places = {path: place for run in runs for path, place in _run_files(state, run)}
    files |= {place: patiently(path.read_bytes) for path, place in places.items()}
    lines = [*_heading(assembly), *(line for run in runs for line in _about(state, run, places))]
    files["README.txt"] = "".join(f"{line}\n" for line in lines).encode()
    return files


def zipped(folder: str, files: Mapping[str, bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for path in sorted(files):
            archive.writestr(f"{folder}/{path}", files[path])
    return content.getvalue()


def plain_name(text: str) -> str:
    """What any file system takes of a name, which may be nothing."""
    composed = unicodedata.normalize("NFC", text)  # macOS sends accents apart from their letters.
    name = re.sub(r"[\W_]+", "-", composed)[:60].strip("-")
    return name if system.is_portable(name) else ""


def _table_paths(inputs: Inputs) -> dict[str, str]:
    """For each of bylot's copies a path with the user's own name, where that can be used."""
    paths: dict[str, str] = {}
    taken = set()
    for folder, uploads in (
        ("sign-ups", (inputs.pool, *inputs.later)),
        ("look-ups", inputs.lookups),
    ):
        for upload in (each for each in uploads if each.file not in paths):
            name = plain_name(upload.name.rsplit(".", 1)[0]) or folder
            while name.casefold() in taken:
                name = f"{name}-{len(paths) + 1}"
            taken.add(name.casefold())
            paths[upload.file] = f"{folder}/{name}{Path(upload.file).suffix}"
    if inputs.quotas:
        paths.setdefault(inputs.quotas.file, f"quotas{Path(inputs.quotas.file).suffix}")
    return paths


def _renamed(settings: dict[str, Any], paths: Mapping[str, str]) -> dict[str, Any]:
    """The settings, with these paths for the files that they name."""
    names = {file: PurePosixPath(path).name for file, path in paths.items()}

    def moved(table: Any, key: str, new: Mapping[str, str]) -> Any:
        if isinstance(table, str):
            return new[table]
        return table | {key: new.get(table[key], table[key])} if key in table else table

    settings = {**moved(settings, "quotas", paths)}
    settings["pool"] = [moved(file, "file", paths) for file in settings["pool"]]
    for key in {"correct", "leave_out"} & settings.keys():
        settings[key] = [moved(entry, "file", names) for entry in settings[key]]
    if features := settings.get("features"):
        settings["features"] = {name: moved(own, "lookup", paths) for name, own in features.items()}
    return settings


def _run_files(state: AppState, run: Run) -> Iterator[tuple[Path, str]]:
    """Each file of a run that has a result or a plan, and its path in the export."""
    home = state.store.home(run)
    if run.inputs is None or not ((home / "result").is_dir() or (home / PLAN).exists()):
        return
    folder = folder_name(run)
    for name in run.inputs.derived_files():
        yield home / name, f"{folder}/{_ASSEMBLY_FILE}"
    tables = [home / upload.file for upload in (*run.inputs.uploads(), run.targets) if upload]
    if not (home / "result/report.html").exists():  # Earlier releases kept it only beside that.
        tables.append(home / "report.html")
    results = home.glob("result/[!.~]*")  # Not a draft, nor Finder's or Excel's own file.
    for path in (*tables, *results, home / PLAN):
        if path.is_file():
            yield path, f"{folder}/{path.relative_to(home).as_posix()}"


def _heading(assembly: Assembly) -> Iterator[str]:
    yield from filter(None, (assembly.title, assembly.organiser))
    if assembly.meets:
        yield gettext("First meeting: %(day)s", day=day(assembly.meets))
    yield ""
    yield gettext("This folder holds personal data. Keep it as safe as the sign-ups themselves.")
    yield gettext("assembly.toml says how the sign-ups and quotas were read when it was exported.")
    yield gettext("Each draw and replacement has a folder, with the files that it used.")
    yield ""
    yield gettext("To check them, give the whole zip file to “Check a record” in bylot’s web app.")
    yield gettext("Or install bylot, and run the commands below in this folder.")
    yield gettext("The command for a replacement also checks all the steps that led to it.")
    yield gettext("Compare each --digest and --seed with those that were published at the time.")


def _about(state: AppState, run: Run, places: Mapping[Path, str]) -> Iterator[str]:
    """A run's name, and the command that verifies it."""
    home = state.store.home(run)
    yield ""
    yield f"{label(run)}, {day(run.started.date())}"
    if run.inputs is None:
        yield gettext("It was deleted.")
        return
    if home / "result/record.json" in places:
        chain = evidence(state.store, run)
        words = [f"{folder_name(run)}/result", *_tables(run.inputs, home, places)]
        words += [f"--digest={digest}" for digest in chain.digests]
        words += [f"--seed={seed}" for seed in chain.seeds]
        words += [f"--earlier={places[path]}" for path in chain.earlier if path in places]
    else:
        yield gettext("It has no result.")
        if (plan := state.draws.commitment(run)) is None:
            return
        words = [places[home / PLAN], *_tables(run.inputs, home, places), f"--digest={plan.digest}"]
    yield "    bylot verify " + " ".join(map(_as_typed, words))


def _tables(inputs: Inputs, home: Path, places: Mapping[Path, str]) -> list[str]:
    request = inputs.request(home)
    options = {
        "pool-sheet": request.pool_sheet,
        "quota-sheet": request.quota_sheet,
        "encoding": request.encoding,
    }
    words = [places[Path(path)] for path in (request.pool, request.quotas) if path]
    return words + [f"--{option}={text}" for option, text in options.items() if text]


def _as_typed(word: str) -> str:
    """A path, or an option and its text."""
    return system.command_line(word.split("=", 1) if word.startswith("--") else [word])
