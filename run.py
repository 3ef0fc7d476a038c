"""Run the demo or the checks in a virtual environment that this script sets up.

python run.py demo    breaks, verdicts and a forecast for four real series, with a picture
python run.py test    the tests; further arguments go to pytest
python run.py lint    ruff and mypy
python run.py docs    the manual, into docs/_build
python run.py bench   a script in benchmarks/, by default speed
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = Path(os.environ.get("SKBREAK_VENV", ROOT / ".venv"))
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def python(*arguments: str) -> None:
    """Run the environment's Python, and stop if it fails."""
    if code := subprocess.call([PYTHON, *arguments], cwd=ROOT):
        sys.exit(code)


def install(extra: str) -> None:
    """Install the project with an extra, unless that was done since pyproject.toml changed."""
    stamp, wanted = ENVIRONMENT / f"installed-{extra}", (ROOT / "pyproject.toml").read_bytes()
    if stamp.exists() and stamp.read_bytes() == wanted:
        return
    print(f"Installing skbreak into {ENVIRONMENT} ...", flush=True)
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    python("-m", "pip", "install", "--quiet", "--editable", f".[{extra}]" if extra else ".")
    stamp.write_bytes(wanted)


def main(command: str = "", *rest: str) -> None:
    """Set up for a command, and run it."""
    script, *options = rest or ["speed"]
    commands = {
        "demo": ("plot", [["examples/demo.py"]]),
        "test": ("dev", [["-m", "pytest", "-n", "2", "--dist", "worksteal", *rest]]),
        "lint": (
            "dev",
            [["-m", "ruff", "check"], ["-m", "ruff", "format", "--check"], ["-m", "mypy"]],
        ),
        "docs": ("docs", [["-m", "sphinx", "-W", "docs", "docs/_build"]]),
        "bench": ("bench", [[f"benchmarks/{script}.py", *options]]),
    }
    if command not in commands:
        sys.exit(__doc__)
    if command == "test":  # the two workers have a core each
        os.environ.setdefault("OMP_NUM_THREADS", "1")
    extra, steps = commands[command]
    install(extra)
    for arguments in steps:
        python(*arguments)


if __name__ == "__main__":
    main(*sys.argv[1:])
