"""The `reliability` command. Each subcommand is a module here, with `add_arguments` and `run`."""

import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from importlib import import_module


def main(argv: Sequence[str] | None = None) -> int:
    parser = ArgumentParser(prog="reliability", description="The reliability of industrial plants.")
    subcommands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name in ("reproduce", "handout", "plant", "fit"):
        command = import_module(f"{__name__}.{name}")
        subparser = subcommands.add_parser(name, help=command.__doc__, description=command.__doc__)
        command.add_arguments(subparser)
        subparser.set_defaults(run=command.run)
    args = parser.parse_args(argv)
    try:
        return args.run(args)
    except BrokenPipeError:
        raise  # no fault: the launcher ends quietly
    except (ValueError, OSError) as error:
        if isinstance(error, OSError) and error.filename:
            print(f"{error.filename}: {error.strerror}.", file=sys.stderr)
        else:
            print(error, file=sys.stderr)
        return 1
