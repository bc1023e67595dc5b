"""Set up the project's environment in .venv, when it is missing or stale, and work in it.

    python run.py [ARGS]        regenerate the figures and tables (ARGS go to `reliability reproduce`)
    python run.py test [ARGS]   run the tests (ARGS go to pytest); with --engine, only the engine's
    python run.py lab [ARGS]    open JupyterLab at the contents
    python run.py book          build the notebooks and the manual into site/, to read in a browser
    python run.py plant ...     and `fit ...`, `handout ...`: the other `reliability` commands
    python run.py setup         only set up

This file needs nothing but the standard library.
"""

import hashlib
import os
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / "Scripts" / "python.exe" if os.name == "nt" else VENV / "bin" / "python"
PINS = ROOT / "requirements.txt"
STAMP = VENV / "installed.txt"


def say(message):
    print(message, file=sys.stderr, flush=True)


def succeeds(*command, **options):
    # Standard output is kept for results, such as `plant --json`.
    options.setdefault("stdout", sys.stderr)
    try:
        return subprocess.call([str(word) for word in command], cwd=ROOT, **options) == 0
    except OSError:
        return False


def state():
    """Where the project is, what it asks for and what is installed: a change in any calls for an install."""
    packages = sorted(path.name for path in VENV.glob("[Ll]ib/python*/site-packages/*.dist-info"))
    packages += sorted(path.name for path in VENV.glob("[Ll]ib/site-packages/*.dist-info"))
    digest = hashlib.sha256(
        PINS.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + str(packages).encode()
    )
    return [str(ROOT), digest.hexdigest()]


def set_up():
    recorded = STAMP.read_text(encoding="utf-8").splitlines() if STAMP.exists() else []
    if recorded == state() and succeeds(PYTHON, "-c", "", stderr=subprocess.DEVNULL):
        return
    moved = recorded and recorded[0] != str(ROOT)  # an environment's scripts hold its full path
    usable = "import sys, pip; sys.exit(sys.version_info < (3, 11))"
    if moved or not succeeds(PYTHON, "-c", usable, stderr=subprocess.DEVNULL):
        create()
    say("Installing the pinned packages into .venv ...")
    uv = next(line for line in PINS.read_text(encoding="utf-8").splitlines() if line.startswith("uv=="))
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    fast = [PYTHON, "-m", "uv", "pip", "install", "--quiet", "--python", PYTHON]
    if not (succeeds(*pip, uv) and install(fast)):
        say("uv could not install them; trying pip, which is slower but follows pip's own settings ...")
        if not install(pip):
            sys.exit("The packages could not be installed: see above. Check the network, and run this again.")
    STAMP.write_text("\n".join(state()), encoding="utf-8")


def create():
    version = ".".join(map(str, sys.version_info[:2]))
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"This is Python {version}. The project needs Python 3.11, 3.12 or 3.13.")
    if sysconfig.get_platform() == "win-arm64":
        sys.exit(
            "pygraphviz has no build for this Python. Use the one for x64, which Windows on ARM also runs."
        )
    if sys.version_info[:2] > (3, 13):
        say(f"This is Python {version}. The pinned packages were tried on 3.11 to 3.13 only.")
    if not succeeds(getattr(sys, "_base_executable", sys.executable), "-m", "venv", "--clear", VENV):
        sys.exit("Could not create .venv: see above. On Debian and Ubuntu, install python3-venv first.")


def install(installer):
    project = ["--no-deps", "--no-build-isolation", "--editable", "."]
    return succeeds(*installer, "-r", PINS.name) and succeeds(*installer, *project)


def command(arguments):
    """The environment's program to run with its arguments, and the folder to run it in."""
    first, rest = (arguments[0] if arguments else ""), arguments[1:]
    if first == "test":
        return ["pytest", "--numprocesses=auto", "--maxprocesses=4", *rest], ROOT
    if first == "lab":
        return ["jupyter-lab", "--LabApp.default_url=/lab/tree/notebooks/contents.ipynb", *rest], ROOT
    if first == "book":
        return [PYTHON.name, "book/build.py", *rest], ROOT
    if first in ("plant", "fit", "handout"):
        return ["reliability", *arguments], Path.cwd()
    return ["reliability", "reproduce", *(rest if first == "reproduce" else arguments)], ROOT


def main(arguments):
    if arguments in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    set_up()
    if arguments == ["setup"]:
        return 0
    (program, *words), folder = command(arguments)
    if folder != Path.cwd().resolve():
        say(f"Working in {folder}")
    environment = dict(os.environ, PATH=os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")]))
    environment["JUPYTER_PREFER_ENV_PATH"] = "1"  # so that "python3" is this environment's kernel
    # On Windows, Python 3.11 misreads an editable install's path if it has accents.
    environment["PYTHONPATH"] = str(ROOT)
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # uv compiles nothing, so every start would be slow
    child = subprocess.Popen([str(PYTHON.parent / program), *words], cwd=folder, env=environment)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the child too, which tidies up and ends
    signal.signal(signal.SIGTERM, lambda *_: child.terminate())
    return child.wait()


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("Interrupted.")
