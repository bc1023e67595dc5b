"""Starts the `reliability` command, unless another package has taken that name.

PyPI's life-data package also imports as `reliability`, and installing it overwrites files of ours.
This launcher lives under a name of its own so that it survives to say so.
"""

import os
import signal
import sys
from importlib.metadata import distributions
from io import TextIOWrapper

_CLASH = """\
Two packages that import as `reliability` are installed in {prefix}:
plant-reliability (this one) and reliability {version} (life-data analysis, from PyPI).
They overwrite or hide each other's files, so neither can be trusted here.
Install plant-reliability in a separate environment: `python -m venv FOLDER` makes one.
To mend this one, run `pip uninstall reliability plant-reliability`, then install just one of them."""


def main() -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper):  # a Windows code page has no λ, and that must not end a run
            unset = stream.encoding == "ascii"  # no locale was set, as under cron
            stream.reconfigure(encoding="utf-8" if unset else None, errors="backslashreplace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # tidy up as after Ctrl-C
    try:
        try:
            return _start()
        finally:
            sys.stdout.flush()
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        for stream in (sys.stdout, sys.stderr):  # or Python would complain on flushing them at exit
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        return 141


def _start() -> int:
    if other := next(iter(distributions(name="reliability")), None):
        print(_CLASH.format(prefix=sys.prefix, version=other.version), file=sys.stderr)
        return 1
    try:
        from reliability import Model, commands  # noqa: F401 (Model is lost with our __init__.py)
    except ImportError as error:
        print(
            f"plant-reliability cannot be imported: {error}.\n"
            "Another package or file named `reliability` may have hidden or overwritten it. "
            "Install it again, in a separate environment.",
            file=sys.stderr,
        )
        return 1
    return commands.main()
