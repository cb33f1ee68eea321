"""What a user starts: the launcher to double-click, and the command."""

import io
import shutil
import zipfile
from importlib.resources import files
from pathlib import Path

from tools.bundle.systems import WINDOWS, System

FILES = Path(__file__).with_name("files")


def write(system: System, bundle: Path) -> None:
    """Both start the bundle's Python in isolated mode, which `sitecustomize.py` extends."""
    if system is WINDOWS:
        _fill("launcher.cmd", system, bundle / system.launcher)
        (bundle / system.command).write_bytes(_windows_program())
    else:
        _fill("launcher.sh", system, bundle / system.launcher)
        _fill("command.sh", system, bundle / system.command)
        for name in (system.launcher, system.command):
            (bundle / name).chmod(0o755)
    _fill("README.txt", system, bundle / "README.txt")
    shutil.copy(FILES / "sitecustomize.py", bundle / "runtime" / system.library / "site-packages")


def _fill(template: str, system: System, path: Path) -> None:
    text = (FILES / template).read_text(encoding="utf-8")
    for field in ("python", "launcher", "command"):
        text = text.replace(f"@{field}@", getattr(system, field))
    path.write_text(text, encoding="utf-8", newline="\r\n" if system is WINDOWS else "\n")


def _windows_program() -> bytes:
    """The stub that pip uses for commands, then the line that it runs, then a zipped script.

    A batch file would not do, since Windows would read `&` or `%` in a seed as its own syntax.
    """
    script = io.BytesIO()
    with zipfile.ZipFile(script, "w") as archive:
        archive.writestr("__main__.py", "from bylot.cli import main\n\nmain()\n")
    stub = (files("distlib") / "t64.exe").read_bytes()
    return stub + b"#!<launcher_dir>\\runtime\\python.exe -I\n" + script.getvalue()
