"""The options that say how a sheet or a log is written, which every command takes."""

from argparse import ArgumentParser, Namespace

_OPTIONS = {
    "encoding": "such as utf-8 or cp1250",
    "separator": "between columns, such as ';' or tab",
    "decimal": "the decimal mark, . or ,",
    "worksheet": "the name of a workbook's sheet",
}


def add_file_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("how the file is written (found without these, unless it is ambiguous)")
    for name, text in _OPTIONS.items():
        group.add_argument(f"--{name}", help=text)


def file_options(args: Namespace) -> dict:
    return {name: getattr(args, name) for name in _OPTIONS}
