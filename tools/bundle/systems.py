"""The systems that get a bundle, and how their bundles differ."""

import platform
import sys
from collections.abc import Mapping
from dataclasses import dataclass

PYTHON = "{}.{}".format(*sys.version_info)
"""The bundle takes the version of the Python that builds it, which is the one that was tested."""


@dataclass(frozen=True)
class System:
    name: str
    """As in the archive's name."""
    conda_subdir: str
    oldest: Mapping[str, str]
    """The oldest version to run on, as conda's virtual packages."""
    wheel_platform: str
    """The same for uv, whose oldest macOS is 13 unless it is told otherwise."""
    python: str
    """The interpreter, within the runtime."""
    library: str
    """Python's standard library, within the runtime."""
    home: str
    """Written into libraries as their home. They never need it, and only root can make it."""
    launcher: str
    command: str
    processors: tuple[str, ...]
    """Those for which kernels are shipped, by LLVM's names."""
    suffix: str


LINUX = System(
    name="linux-x86_64",
    conda_subdir="linux-64",
    oldest={"__unix": "0", "__glibc": "2.28"},
    wheel_platform="x86_64-manylinux_2_28",
    python=f"bin/python{PYTHON}",
    library=f"lib/python{PYTHON}",
    home="/usr/lib/bylot",
    launcher="Start bylot.sh",
    command="bylot",
    processors=("x86-64-v3", "generic"),
    suffix=".tar.gz",
)
MACOS = System(
    name="macos-arm64",
    conda_subdir="osx-arm64",
    oldest={"__unix": "0", "__osx": "13.0"},
    wheel_platform="aarch64-apple-darwin",
    python=f"bin/python{PYTHON}",
    library=f"lib/python{PYTHON}",
    home="/usr/lib/bylot",
    launcher="Start bylot.command",
    command="bylot",
    processors=("generic",),
    suffix=".tar.gz",
)
WINDOWS = System(
    name="windows-x86_64",
    conda_subdir="win-64",
    oldest={"__win": "10"},
    wheel_platform="x86_64-pc-windows-msvc",
    python="python.exe",
    library="Lib",
    home="C:/Program Files/bylot",
    launcher="Start bylot.cmd",
    command="bylot.exe",
    processors=("x86-64-v3", "generic"),
    suffix=".zip",
)

_BY_MACHINE = {("linux", "x86_64"): LINUX, ("darwin", "arm64"): MACOS, ("win32", "AMD64"): WINDOWS}


def this_system() -> System:
    """A bundle is built on its own system, since the build runs it."""
    machine = (sys.platform, platform.machine())
    if machine not in _BY_MACHINE:
        known = ", ".join(system.name for system in _BY_MACHINE.values())
        sys.exit(f"There is no bundle for {' on '.join(machine)}. Build it on one of: {known}.")
    return _BY_MACHINE[machine]
