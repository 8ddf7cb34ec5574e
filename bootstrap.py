"""Set xlengine up in .venv beside this file, using only the standard library.

python bootstrap.py demo    set up, and run the demo (any other xlengine command works too)
python bootstrap.py test    set up, and run the tests (further arguments go to pytest)
python bootstrap.py lint    set up, and run ruff, mypy and import-linter
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = ROOT / ".venv"
PROGRAMS = HOME / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")


def install(extra: str = "") -> None:
    """Make the environment and install into it, unless that was done for this pyproject.toml in this folder."""
    stamp = HOME / f"installed-{extra or 'base'}.txt"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing xlengine in {HOME}; the first time takes a minute or two.", file=sys.stderr, flush=True)
    if not any(PROGRAMS.glob("pip*")) or not PYTHON.exists():
        try:
            venv.create(HOME, with_pip=True, clear=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"Could not make {HOME}: {error}\nOn Debian or Ubuntu, install the python3-venv package first.")
    command = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable"]
    if subprocess.call([*command, f".[{extra}]" if extra else "."], cwd=ROOT, stdout=sys.stderr):
        sys.exit("pip could not install xlengine; its message is above. Check the network and try again.")
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"xlengine needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if not arguments:
        print(__doc__)
        return 2
    if arguments[0] == "test":
        install("test")
        return subprocess.call([PYTHON, "-m", "pytest", "-q", "-n", "auto", *arguments[1:]], cwd=ROOT)
    if arguments[0] == "lint":
        install("lint")
        checks = [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"]]
        return max(subprocess.call([PROGRAMS / program, *options], cwd=ROOT) for program, *options in checks)
    install()
    status = subprocess.call([PYTHON, "-m", "xlengine", *arguments])
    if status == 0 and arguments[0] == "demo":
        activate = r".venv\Scripts\activate" if os.name == "nt" else "source .venv/bin/activate"
        print(f"\nTo get the xlengine command, run this in {ROOT}: {activate}", file=sys.stderr)
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
