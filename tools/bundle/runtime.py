"""The bundle's Python: conda-forge's interpreter, and wheels at the versions installed here."""

import shutil
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

from rattler import PrefixRecord

from tools import conda_forge
from tools.bundle.systems import PYTHON, WINDOWS, System

PROJECT = Path(__file__).parents[2]

# bylot needs none of these, and some are under the GPL. Windows 10 has its own ucrt.
_UNUSED_PACKAGES = (
    *("_openmp_mutex", "ca-certificates", "ld_impl_linux-64", "libgcc", "libgomp", "libnsl"),
    *("libsqlite", "libxcrypt", "ncurses", "readline", "tk", "tzdata", "ucrt"),
)
_UNUSED_EXTENSIONS = ("_crypt", "_curses", "_sqlite3", "_test", "_tkinter", "nis", "readline")
_UNUSED_LIBRARY = (
    *("config-*", "curses", "ensurepip", "idlelib", "lib2to3", "sqlite3", "test", "tkinter"),
    *("turtle*", "venv", "**/__pycache__"),
)
_UNUSED_FILES = (
    *("CACHEDIR.TAG", "compiler_compat", "conda-meta", "etc", "include", "man", "share", "ssl"),
    *("lib/*.a", "lib/cmake", "lib/libpython*", "lib/pkgconfig", "lib/python3.1"),
    *("*.pdb", "DLLs/*.pdb", "Library", "Scripts", "Tools", "libs"),
)


def install_python(system: System, runtime: Path) -> list[PrefixRecord]:
    """The interpreter finds its library and its shared objects from its own place."""
    packages = conda_forge.install(
        [f"python {PYTHON}.*"],
        runtime,
        system.conda_subdir,
        system.oldest,
        without=_UNUSED_PACKAGES,
        written_prefix=system.home,
    )
    if system is WINDOWS:  # It looks for DLLs beside the program, whatever the PATH.
        for library in runtime.glob("Library/bin/*.dll"):
            library.replace(runtime / library.name)
    _remove(runtime, _UNUSED_FILES)
    _remove(runtime / system.library, _UNUSED_LIBRARY)
    for extensions in (runtime / "DLLs", runtime / system.library / "lib-dynload"):
        _remove(extensions, (f"{name}*" for name in _UNUSED_EXTENSIONS))
    for program in runtime.glob("bin/*"):
        if program != runtime / system.python:
            program.unlink()
    return packages


def install_wheels(system: System, site_packages: Path, scratch: Path) -> None:
    """Install bylot with the web app and the beacon. Nothing is built from source but bylot."""
    versions = scratch / "versions.txt"
    versions.write_text(_uv("pip", "freeze", "--exclude-editable"), encoding="utf-8")
    _uv("build", "--quiet", "--wheel", "--out-dir", scratch / "wheel", PROJECT)
    (wheel,) = scratch.glob("wheel/*.whl")
    _uv(
        *("pip", "install", "--quiet", f"{wheel}[beacon,web]", "--target", site_packages),
        *("--constraints", versions.as_uri(), "--python-platform", system.wheel_platform),
        *("--only-binary", ":all:", "--link-mode", "copy"),
    )
    _remove(site_packages, ("bin", "*.dist-info/direct_url.json"))  # They name folders here.
    _remove(site_packages, (".lock", "**/tests"))


def _uv(*arguments: str | Path) -> str:
    command = [sys.executable, "-m", "uv", *arguments, "--python", sys.executable]
    return subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def _remove(folder: Path, patterns: Iterable[str]) -> None:
    for pattern in patterns:
        for path in list(folder.glob(pattern)):
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path)
            else:
                path.unlink(missing_ok=True)
