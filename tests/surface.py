"""What other people's programs can rely on, written as facts about named subjects.

A compatible change only adds facts. So a parameter that may be given by position or by name has a
fact for each, and one that gains a default gains a fact. The exception is `REQUIRED`, which a
compatible change may only take away.

Run as a program, this prints the surface of whichever bylot is first on the path.
"""

import dataclasses
import errno
import inspect
import io
import json
import re
import shlex
import shutil
import tempfile
import typing
from collections import defaultdict
from contextlib import ExitStack, chdir, redirect_stderr, redirect_stdout
from html.parser import HTMLParser
from pathlib import Path
from unittest import mock

import fastapi
from web.serving import Server

import bylot
from bylot.cli import app as command_line
from bylot.cli.app import run
from bylot.web.access import Access
from bylot.web.app import make_app

REQUIRED = "required"
PART = " > "
"""Joins a subject to one of its parameters or members."""


def breaks(old, new):
    """Each way in which a program written for the surface `old` could fail on `new`."""
    found = []
    for subject, facts in old.items():
        if subject not in new:
            found.append(f"{subject}: gone")
            continue
        lost = [fact for fact in facts if fact not in new[subject] and fact != REQUIRED]
        found += [f"{subject}: no longer {fact}" for fact in lost]
    for subject, facts in new.items():
        owner = subject.rpartition(PART)[0]
        if REQUIRED in facts and owner in old and REQUIRED not in old.get(subject, ()):
            found.append(f"{subject}: now required")
    return found


# The Python API


def api(module=bylot):
    """The public names, and the classes that their results are made of, such as `Stream`."""
    public = {name: getattr(module, name) for name in module.__all__}
    surface = {"bylot": [f"has {name}" for name in sorted([*public, "__version__"])]}
    waiting = list(public.items())
    while waiting:
        name, thing = waiting.pop(0)
        if name in surface:
            continue
        if inspect.isclass(thing):
            surface |= _class(name, thing, public)
        elif callable(thing):
            surface |= _function(name, thing)
        else:
            surface[name] = [f"holds {key}" for key in thing]
        waiting += [(kind.__name__, kind) for kind in _result_classes(thing, public)]
    return surface


def _function(name, function):
    surface = {name: ["callable"]}
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for position, parameter in enumerate(parameters):
        if parameter.name.startswith("_"):
            continue
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            surface[name].append(f"takes {parameter.kind.description} arguments")
            continue
        facts = []
        if parameter.kind != parameter.KEYWORD_ONLY:
            facts.append(f"at position {position}")
        if parameter.kind != parameter.POSITIONAL_ONLY:
            facts.append("by name")
        required = parameter.default is parameter.empty
        facts.append(REQUIRED if required else f"default {parameter.default!r}")
        surface[f"{name}{PART}{parameter.name}"] = facts
    return surface


def _class(name, kind, public):
    bases = [b for b in kind.__mro__[1:-1] if b.__name__ in public or b.__module__ == "builtins"]
    facts = [f"subclass of {base.__name__}" for base in bases]
    surface = {}
    if dataclasses.is_dataclass(kind):
        names = [field.name for field in dataclasses.fields(kind) if not field.kw_only]
        facts += [f"field {i} is {field}" for i, field in enumerate(names) if field[0] != "_"]
    is_protocol = typing.Protocol in kind.__bases__
    if not is_protocol and inspect.isfunction(kind.__init__):
        surface |= _function(f"{name}()", kind.__init__)
    for member in _members(kind):
        facts.append(f"has {member}")
        value = getattr(kind, member, None)
        # Later Pythons take a `cached_property` for a routine of the class's own module.
        if inspect.isroutine(value) and callable(value) and _is_ours(value):
            surface |= _function(f"{name}.{member}", value)
    return {name: facts} | surface


def _members(kind):
    names = set()
    for base in filter(_is_ours, kind.__mro__):
        names |= {*vars(base), *inspect.get_annotations(base)}
    if issubclass(kind, bylot.InputError | bylot.NoPanelError):
        names |= set(vars(kind()))
    protocols = ("__iter__", "__len__", "__getitem__")
    return sorted(name for name in names if name[0] != "_" or name in protocols)


def _is_ours(thing):
    return str(getattr(thing, "__module__", "")).startswith("bylot")


def _result_classes(thing, public):
    """bylot's classes in what a function returns, or in what a class's public members give."""
    if inspect.isclass(thing):
        members = _members(thing)
        hints = [hint for name, hint in _hints(thing, public).items() if name in members]
        for name in members:
            member = getattr(thing, name, None)
            hints.append(_hints(getattr(member, "fget", member), public).get("return"))
    else:
        hints = [_hints(thing, public).get("return")]
    while hints:
        hint = hints.pop()
        hints += typing.get_args(hint)
        if inspect.isclass(hint) and _is_ours(hint):
            yield hint


def _hints(thing, public):
    try:
        return typing.get_type_hints(thing, localns=public)
    except (NameError, TypeError):  # It has none, or names a type that only mypy imports.
        return {}


# The command line


def command_group():
    """The parser that `run` builds."""
    return command_line.command_group(command_line.COMMANDS, ExitStack())


def commands(group):
    """Every command, with its arguments and flags."""
    surface = {}
    named = {f"bylot {name}": command for name, command in group.commands.items()}
    for name, command in ({"bylot": group} | named).items():
        surface[name] = ["a command"]
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        for position, argument in enumerate(arguments):
            surface[f"{name}{PART}argument {position}"] = [argument.metavar, *_values(argument)]
        for option in (p for p in command.params if p not in arguments):
            for flag in (*option.opts, *option.secondary_opts):
                surface[f"{name}{PART}{flag}"] = _values(option)
    surface["bylot"] += [f"has {flag}" for flag in group.context_settings["help_option_names"]]
    return surface


def _values(parameter):
    facts = ["a switch" if getattr(parameter, "is_flag", False) else "takes a value"]
    if parameter.multiple:
        facts.append("repeatable")
    return [*facts, REQUIRED if parameter.required else f"default {parameter.default!r}"]


_QUOTAS = "feature,value,min,max\nsex,f,1,3\nsex,m,1,3\nage,young,{0},{0}\nage,old,{1},{1}\n"
_FILES = {
    "pool.csv": (
        "id,sex,age\n1,f,young\n2,f,old\n3,m,young\n4,m,old\n5,f,old\n6,f,old\n"
        "7,m,old\n8,m,old\n9,f,young\n"
    ),
    "quotas.csv": _QUOTAS.format(2, 2),
    "impossible.csv": _QUOTAS.format(4, 0),
    # The first column earns a note. legacy begins with the first person, who is on no panel.
    "three.csv": "member id,a,b,c\n1,x,x,x\n2,y,x,y\n3,y,y,x\n",
    "maxima.csv": "feature,value,min,max\n" + "".join(f"{f},x,0,1\n{f},y,0,2\n" for f in "abc"),
    "sitting.csv": "id\n1\n2\n3\n4\n",
    "percentages.csv": "feature,value,percent\nsex,f,50\nsex,m,50\n",
}
_GOOD = "pool.csv quotas.csv --size 4"
_IMPOSSIBLE = "pool.csv impossible.csv --size 4"
_SITTING = "--panel sitting.csv --withdrew 1 --seed 1"
_LINES = (
    "--version",
    "draw",
    "quotas percentages.csv --size 4",
    "check three.csv maxima.csv --size 2 --json",
    f"check {_IMPOSSIBLE} --json",
    "check absent.csv quotas.csv --size 4 --json",
    f"draw {_GOOD} --seed 1 --json",
    f"draw {_IMPOSSIBLE} --json",
    "draw absent.csv quotas.csv --size 4 --json",
    f"draw {_GOOD} --time-limit 0 --json",
    f"replace {_GOOD} {_SITTING} --json",
    f"replace {_IMPOSSIBLE} {_SITTING} --json",
    f"commit {_GOOD} --out plan --seed-source dice --panels 10 --json",
    "verify plan pool.csv quotas.csv --json",
    f"lottery {_GOOD} --panels 10 --seed 1 --out lottery --json",
    "pick lottery 3 --json",
    "verify lottery pool.csv quotas.csv --json",
    "verify lottery pool.csv impossible.csv --json",
    f"sample {_GOOD} --panels 2 --seed 1",
    f"chances {_GOOD} --panels 10 --seed 1",
    f"count {_GOOD} --seed 1 --steps --json",
    f"count {_IMPOSSIBLE} --seed 1 --json",
    f"compare {_GOOD} --methods maxent,legacy --panels 100 --seed 1 --held-out --json",
    f"compare {_GOOD} --methods maxent --panels 100 --seed 1 --manipulation 1 --json",
    "compare three.csv maxima.csv --size 2 --methods maxent,legacy --panels 100 --seed 1 --json",
)
_WITH_HEADER = ("quotas", "chances")


class _Failing(io.StringIO):
    def __init__(self, error):
        super().__init__()
        self.error = error

    def write(self, text):
        raise self.error


def transcript(folder):
    """Run the commands on a pool of nine. Gives each line's exit status and standard output."""
    for name, text in _FILES.items():
        (folder / name).write_text(text)
    streams = {line: io.StringIO() for line in _LINES}
    streams["--version # the disk is full"] = _Failing(OSError(errno.ENOSPC, "No space"))
    streams["--version # interrupted"] = _Failing(KeyboardInterrupt())
    ran = {}
    for line, stream in streams.items():
        with chdir(folder), redirect_stdout(stream), redirect_stderr(io.StringIO()):
            status = run(shlex.split(line, comments=True))
        ran[line] = (int(status), stream.getvalue())
    return ran


def outputs(ran):
    """Each line's exit status, and the keys of its JSON or the header of its CSV."""
    surface = defaultdict(list)
    for line, (status, printed) in ran.items():
        surface[line].append(f"exit status {status}")
        if "--json" in line and printed:
            for owner, fact in dict.fromkeys(_keys(json.loads(printed), f"{line}{PART}$")):
                surface[owner].append(fact)
        elif line.startswith(_WITH_HEADER):
            header = printed.partition("\n")[0].split(",")
            surface[line] += [f"column {i} is {name}" for i, name in enumerate(header)]
    return dict(surface)


def _keys(data, path):
    kinds = {dict: "object", list: "list", str: "text", bool: "boolean", type(None): "null"}
    if isinstance(data, dict):
        for key, value in data.items():
            yield path, f"{key}: {kinds.get(type(value), 'number')}"
            yield from _keys(value, f"{path}.{key}")
    elif isinstance(data, list):
        for item in data:
            yield from _keys(item, f"{path}[]")


# The web app


def web_app():
    """The app inside the guard."""
    guard = make_app(mock.Mock(), Access())
    (app,) = (part for part in vars(guard).values() if isinstance(part, fastapi.FastAPI))
    return app


def routes(app):
    """Each address, with its methods and the parameters of its query."""
    surface = {}
    for path, methods in app.openapi()["paths"].items():
        facts = [f"answers {method.upper()}" for method in methods]
        for about in methods.values():
            query = [p["name"] for p in about.get("parameters", ()) if p["in"] == "query"]
            facts += [f"takes ?{name}" for name in query]
        surface[re.sub(r"\{\w+\}", "*", path)] = facts
    mounts = [route for route in app.routes if isinstance(route, fastapi.routing.Mount)]
    return surface | {mount.path: ["serves files"] for mount in mounts}


_FIRST_FORMAT = Path(__file__).parent / "web" / "format-1"
_PAGES = (
    "/",
    "/verify",
    *(f"/assemblies/1/{step}" for step in ("files", "percentages", "quotas", "method", "delete")),
    *(f"/draws/1{step}" for step in ("", "/replace", "/delete")),
    "/draws/3",
    "/draws/4/screen",
)


def pages(folder, warm=False):
    """The pages that hold forms, as served from a copy of the frozen data folder."""
    with Server(shutil.copytree(_FIRST_FORMAT, folder / "data"), warm) as server:
        return {path: server.settled(server.get(path)).html for path in _PAGES}


def forms(served):
    """Where each form is sent, with the names of its fields and the choices that they offer."""
    surface = defaultdict(list)
    for path, page in served.items():
        reader = _FormReader(path)
        reader.feed(page)
        for form, facts in reader.forms.items():
            surface[form] = sorted({*surface[form], *facts})
    return dict(surface)


class _FormReader(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.path = path
        self.forms = {}
        self.facts = []

    def handle_starttag(self, tag, attrs):
        about = dict(attrs)
        if tag == "form":
            address = re.sub(r"\d+", "*", about.get("action", self.path).partition("#")[0])
            self.facts = self.forms.setdefault(f"{about['method'].upper()} {address}", [])
        elif tag in ("input", "select", "textarea", "button") and "name" in about:
            name = re.sub(r"\d+", "*", about["name"])
            self.facts.append(f"file {name}" if about.get("type") == "file" else f"field {name}")
            if name in ("method", "way", "then"):
                self.facts.append(f"choice {name}={about['value']}")


def _print_surface():
    with tempfile.TemporaryDirectory() as folder:
        parts = {
            "api": api(),
            "commands": commands(command_group()),
            "outputs": outputs(transcript(Path(folder))),
            "routes": routes(web_app()),
            "forms": forms(pages(Path(folder), warm=True)),
        }
    blocks = []
    for part, surface in parts.items():
        lines = [f"  {json.dumps(key)}: {json.dumps(surface[key])}" for key in sorted(surface)]
        blocks.append(f' "{part}": {{\n' + ",\n".join(lines) + "\n }")
    print("{\n" + ",\n".join(blocks) + "\n}")


if __name__ == "__main__":
    _print_surface()
