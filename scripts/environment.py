"""Set up the virtual environment that the other scripts run in, inside the checkout.

This file runs on any Python from 3.7, since its job is to find a newer one.
"""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
READY = "EASE_ENVIRONMENT_READY"
"""Set this variable to run the scripts in the present Python, as it is."""

# For each Blender: the Pythons that have a wheel of it, best first, and what to install.
BLENDERS = {
    "newest": (("3.13", "3.11"), ("bpy==5.*",)),
    "4.5": (("3.11",), ("bpy==4.5.*",)),
    # pip would give this wheel a newer NumPy than Blender 4.2 ships.
    "4.2": (("3.11",), ("bpy==4.2.*", "numpy==1.24.*")),
}


def enter(group: str | None = None, blender: str = "newest") -> None:
    """Go on running this script where Ease, `bpy` and a dependency group are installed.

    Call it before importing any of them: it starts the script again in that environment.
    """
    if os.environ.get(READY):
        sys.path.insert(0, str(ROOT))
        return
    command = [str(_prepare(group, blender)), *sys.argv]
    os.environ[READY] = "1"
    sys.stdout.flush()
    if os.name == "nt":  # There exec returns to the shell at once.
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


def _prepare(group: str | None, blender: str) -> Path:
    """Make or update the environment, and return its Python."""
    versions, requirements = BLENDERS[blender]
    folder = ROOT / (".venv" if blender == "newest" else f".venv-{blender}")
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    wanted = hashlib.sha256(
        (ROOT / "pyproject.toml").read_bytes() + repr((requirements, str(ROOT))).encode()
    ).hexdigest()
    receipt = folder / f"installed-{group or 'base'}"
    if python.exists() and receipt.exists() and receipt.read_text() == wanted:
        return python

    print(f"Setting up {folder} (Blender takes about 1 GB) ...", flush=True)
    if _version_of(python) not in versions:
        _run("make the environment", find_python(versions), "-m", "venv", "--clear", folder)
    install = (python, "-m", "pip", "install", "--quiet")
    _run("update pip", *install, "pip>=25.1")  # The first with --group.
    tools = ("--group", group) if group else ()
    _run("install the packages", *install, "--editable", ".", *tools, *requirements)
    _check_blender(python)
    receipt.write_text(wanted)
    return python


def find_python(versions: tuple[str, ...]) -> Path:
    for version in versions:
        for candidate in _candidates(version):
            if _version_of(candidate) == version:
                return candidate
    sys.exit(
        f"This Blender's `bpy` wheel needs Python {' or '.join(versions)} with its venv module, "
        f"and none was found. Install Python {versions[0]} and run this again."
    )


def _version_of(python: Path) -> str | None:
    """Such as "3.11"; None for a Python that does not start or cannot make an environment."""
    code = "import ensurepip, sys, venv; print('%d.%d' % sys.version_info[:2])"
    return _output(python, "-c", code)


def _candidates(version: str) -> Iterator[Path]:
    yield Path(sys.executable)
    for folder in os.get_exec_path():
        yield Path(folder, f"python{version}")
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    yield from sorted(pyenv.glob(f"versions/{version}.*/bin/python"), reverse=True)
    for finder in (
        ("py", f"-{version}", "-c", "import sys; print(sys.executable)"),
        ("uv", "python", "find", version),
    ):
        found = shutil.which(finder[0]) and _output(*finder)
        if found:
            yield Path(found)


def _check_blender(python: Path) -> None:
    result = subprocess.run(
        [str(python), "-c", "import bpy"], capture_output=True, text=True, timeout=600
    )
    if result.returncode:
        cause = (result.stderr.strip().splitlines() or ["it crashed"])[-1]
        sys.exit(
            f"Blender is installed but does not start ({cause}). On Debian or Ubuntu it needs: "
            "libgl1 libgomp1 libsm6 libxfixes3 libxi6 libxkbcommon0 libxrender1 libxt6 libxxf86vm1"
        )


def _output(*command: object) -> str | None:
    try:
        result = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=60)
    except (OSError, subprocess.TimeoutExpired):
        return None
    return None if result.returncode else result.stdout.strip()


def _run(purpose: str, *command: object) -> None:
    if subprocess.call(list(map(str, command)), cwd=ROOT, timeout=3600):
        sys.exit(f"Could not {purpose}: see the lines above.")
