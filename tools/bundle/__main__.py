"""`python -m tools.bundle` builds this system's bundle into dist/."""

import argparse
import hashlib
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from importlib import metadata
from pathlib import Path

from tools.bundle import launchers, licences, runtime
from tools.bundle.systems import System, this_system


def main() -> None:
    argparse.ArgumentParser("python -m tools.bundle", description=__doc__).parse_args()
    system = this_system()
    name = f"bylot-{metadata.version('bylot')}"
    # The folder is gone afterwards, so a trial fails if the bundle still depends on it.
    with tempfile.TemporaryDirectory(prefix="bylot-bundle-") as scratch:
        bundle = Path(scratch, name)
        assemble(system, bundle, Path(scratch))
        _say("Compiling the bytecode and the kernels")
        compile_code(system, bundle / "runtime")
        _say("Packing")
        archive = pack(system, bundle, runtime.PROJECT / "dist" / f"{name}-{system.name}")
    print(f"{archive} has {archive.stat().st_size / 1e6:.0f} MB.")


def assemble(system: System, bundle: Path, scratch: Path) -> None:
    site_packages = bundle / "runtime" / system.library / "site-packages"
    _say("Fetching Python")
    packages = runtime.install_python(system, bundle / "runtime")
    _say("Installing bylot and its dependencies")
    runtime.install_wheels(system, site_packages, scratch)
    parts = [*licences.conda_parts(packages), *licences.wheel_parts(site_packages)]
    licences.gather(parts, bundle / "licences")
    launchers.write(system, bundle)


def compile_code(system: System, folder: Path) -> None:
    """A read-only bundle could save neither, and nobody should wait for them."""
    python = str(folder / system.python)
    # Unpacking may change the files' times, so the bytecode must not depend on them.
    options = ["-q", "-f", "-j", "0", "--invalidation-mode", "unchecked-hash", "-s", str(folder)]
    library = str(folder / system.library)
    subprocess.run([python, "-I", "-m", "compileall", *options, library], check=True)

    # Isolated mode would hide the processor's name from Numba.
    command = [python, "-s", "-P", str(Path(__file__).with_name("rehearsal.py"))]
    inherited = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("PYTHON", "NUMBA_"))
    }
    rehearsals = [
        subprocess.Popen(
            command, env=inherited | {"NUMBA_CPU_NAME": name, "NUMBA_CPU_FEATURES": ""}
        )
        for name in system.processors
    ]
    statuses = [rehearsal.wait() for rehearsal in rehearsals]
    if any(statuses):
        sys.exit(f"The kernels could not be compiled and run for all of {system.processors}.")


def pack(system: System, bundle: Path, stem: Path) -> Path:
    """Write the archive, and its SHA-256 beside it as `sha256sum` would."""
    stem.parent.mkdir(exist_ok=True)
    archive = stem.with_name(stem.name + system.suffix)
    if system.suffix == ".zip":
        shutil.make_archive(str(stem), "zip", bundle.parent, bundle.name)
    else:
        # The default is level 9, which is far slower than the usual 6.
        with tarfile.open(archive, "w:gz", compresslevel=6) as tar:
            tar.add(bundle, bundle.name, filter=_for_anyone)
    with archive.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    Path(f"{archive}.sha256").write_bytes(f"{digest}  {archive.name}\n".encode())
    return archive


def _for_anyone(member: tarfile.TarInfo) -> tarfile.TarInfo:
    """Keep the builder's account and umask out of the archive."""
    member.uid = 0
    member.gid = 0
    member.uname = ""
    member.gname = ""
    member.mode = 0o755 if member.mode & 0o100 else 0o644
    return member


def _say(step: str) -> None:
    print(f"{step}.", file=sys.stderr, flush=True)


if __name__ == "__main__":
    main()
