"""What code computes a result: this package's source, and the versions of the libraries under it."""

from hashlib import sha256
from importlib.metadata import version
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
_LIBRARIES = ("numpy", "scipy", "sympy", "mpmath", "python-flint", "pandas")


def fingerprint() -> dict[str, str]:
    """What is on disk now, which is what a new kernel would import."""
    digest = sha256()
    for name in sorted(path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("[!.]*.py")):
        if ".ipynb_checkpoints" not in name:
            # Git may give Windows other line ends.
            digest.update(name.encode() + (PACKAGE / name).read_bytes().replace(b"\r\n", b"\n"))
    return {"plant-reliability": digest.hexdigest()[:12]} | {name: version(name) for name in _LIBRARIES}


IMPORTED = fingerprint()  # a process goes on running the code that it imported, whatever is on disk later


def difference(callers: dict[str, str]) -> str:
    """How this process's code differs from the caller's, and what to do. Empty if it is the same."""
    for name, here in fingerprint().items():
        if here != callers.get(name):
            found = f"has {name} {here}, where the caller has {callers.get(name)}"
            return f"{found}. Install the caller's there, and restart it."
    return "" if callers == IMPORTED else "still runs code that has since changed on its disk. Restart it."
