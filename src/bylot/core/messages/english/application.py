"""Messages about a whole request, in either shell."""

ERRORS = {
    "bad-number.maximum": (
        'The maximum of "{feature} {value}" must be a whole number from {low:,} to {high:,}.'
    ),
    "bad-number.minimum": (
        'The minimum of "{feature} {value}" must be a whole number from {low:,} to {high:,}.'
    ),
    "bad-number.panels": "The number of panels must be a whole number from {low:,} to {high:,}.",
    "bad-number.pick": "The number must be a whole number from {low:,} to {high:,}.",
    "bad-number.seats": "The number of seats must be a whole number from {low:,} to {high:,}.",
    "bad-number.slack": "The leeway must be a whole number from {low:,} to {high:,}.",
    "bad-plot-format": "A plot's format comes from its name. End the name in .svg, .png or .pdf.",
    "bad-public-url": (
        "{--public-url} is {url:quoted}. Give the proxy's address with https and no path, as in "
        "https://bylot.example.org"
    ),
    "bad-share.typed": '"{feature} {value}": {reason}',
    "bad-time-limit.command": (
        "The time limit is {seconds:g}. Give a number of seconds, 0 or more."
    ),
    "cannot-listen": (
        'Cannot listen on "{host}", port {port} ({reason}). Check {--host} and {--port}.'
    ),
    "cannot-listen.taken": (
        'Cannot listen on "{host}", port {port} ({reason}). Choose another {--port}, or leave it '
        "out."
    ),
    "crashed": "The work stopped without warning. The computer may have run out of memory.",
    "damaged-data-folder": "{marker} is damaged. Restore it, or name another folder with {--data}.",
    "exists.example": "This file exists already, and bylot never overwrites. Name another folder.",
    "failed": "{reason}",
    "failed.bug": "bylot met a fault of its own ({kind}). Please report it.",
    "failed.file": "A file could not be read or written ({reason}).",
    "failed.memory": "There is not enough memory. Close other programs, or widen the quotas.",
    "failed.named-file": "{file}: {reason}.",
    "failed.other-release": "Another release of bylot drew this, and only it can report on it.",
    "failed.start": "Part of bylot may be missing. Install it afresh, or else report this fault.",
    "failed.system": "Cannot go on: {reason}.",
    "in-use": (
        "Another bylot is serving this folder. Use its page, stop it, or name another folder with "
        "{--data}."
    ),
    "in-use.found": (
        "Another bylot is serving this folder already, at the link above. To start this one, stop "
        "that one or name another folder with {--data}."
    ),
    "min-above-max.typed": (
        'The minimum of "{feature} {value}" is above its maximum. Lower one or raise the other.'
    ),
    "newer-format.data-folder": "A newer bylot made this folder. Upgrade bylot to open it.",
    "no-data-folder": (
        "Cannot make a folder for your files, such as {folder}. Move aside whatever has that "
        "name, or allow bylot to write there."
    ),
    "no-data-folder.no-home": (
        "This account has no home folder to keep your files in. In a terminal, run bylot serve "
        "and name a folder with {--data}."
    ),
    "no-percentages": "Type the percentages of at least one column.",
    "no-quotas.yet": "There are no quotas yet.",
    "no-seed.sourced": (
        "A committed plan is drawn with a public seed. Give it with {--seed}. It says: {source}"
    ),
    "no-seed.unsourced": (
        "A committed plan is drawn with a public seed. Give it with {--seed}. Any text will do."
    ),
    "no-targets.for-sheet": (
        "{--targets-sheet} names a sheet, but no workbook. Give that with {--targets}."
    ),
    "no-targets.in-form": (
        "This method needs a target chance for each person. Choose the file of targets."
    ),
    "no-vacancy.unticked": "Tick at least one member who has withdrawn.",
    "no-web": (
        "The web app is not installed. Repeat the command that installed bylot, but ask for "
        '".[web]" in its folder, for "WHEEL[web]" or for "bylot[web] @ git+URL". '
        "With pipx, first run: pipx uninstall bylot"
    ),
    "not-a-data-folder": "Something else is kept here. Name a new or empty folder with {--data}.",
    "outdated.draw": (
        "The files or the list of earlier draws changed after this page was shown, so nothing was "
        "drawn. Look the page over, then try again."
    ),
    "outdated.sequel": (
        "Another was made after this page was shown. Look at it first, then try again."
    ),
    "output-exists.plot-folder": "This is a folder. Choose a new name for the plot.",
    "output-exists.repair-folder": "This is a folder. Choose a new name for the file.",
    "pick-and-files": (
        "To save the panel, give its files and {--out} after the number: POOL and QUOTAS, or an "
        "assembly's file."
    ),
    "unknown-method.in-settings": (
        'selection_algorithm is "{method}", which is none of {methods:commas}. Change it, or '
        "choose a method with {--method}."
    ),
    "unused-option.workers-and-cluster": (
        "A cluster runs a job on each of its threads. Leave out {--workers} or {--cluster}."
    ),
    "unwritable.example": "Cannot write here ({reason}). Name another folder.",
}

WARNINGS = {
    "approximate-result": (
        "Warning: this result is approximate. Its panels meet every quota, but they come from a "
        "walk with no exact start, so some may be more likely than the method says."
    ),
    "formula-in-output.cell": (
        'Warning: a spreadsheet could run a cell such as "{text}" as a formula. Import this output '
        "as text instead of opening it."
    ),
    "formula-in-output.id": (
        'Warning: a spreadsheet could run an id such as "{text}" as a formula. Import this output '
        "as text instead of opening it."
    ),
    "telling-ids.command-line": (
        "Warning: the ids look like names or e-mail addresses, and the record and the report show "
        "them. To publish those, draw from a pool whose ids say nothing."
    ),
    "telling-ids.web": (
        "Warning: the ids look like names or e-mail addresses. The record, the report and the "
        "screen for the projector show them, so for a public draw use ids that say nothing."
    ),
}

NOTES = {
    "figure-omitted.chances": (
        "The report leaves out the chances, which did not come in time. To get that, run bylot "
        "chances."
    ),
    "figure-omitted.count": (
        "The report leaves out the count, which did not come in time. To get that, run bylot count."
    ),
    "settings-used": "Using {options:sentences}",
    "settings-used.household": "{--household} {columns}",
    "settings-used.id": "{--id} {column}",
    "settings-used.method": "{--method} {method}",
    "settings-used.seed": "{--seed} {seed}",
    "trying-a-method": "trying {method}",
}
