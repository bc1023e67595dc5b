"""The options that say how a sheet or a log is written, which every command takes."""

from argparse import ArgumentParser, Namespace

_OPTIONS = {
    "encoding": "such as utf-8 or cp1250",
    "separator": "between columns, such as ';' or tab",
    "decimal": "the decimal mark, . or ,",
    "worksheet": "the name of a workbook's sheet, or several with commas between them",
}


def add_file_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("how the file is written (found without these, unless it is ambiguous)")
    for name, text in _OPTIONS.items():
        group.add_argument(f"--{name}", help=text)


def add_time_options(parser: ArgumentParser) -> None:
    for name, text in (
        ("shifts", "the working hours, such as 'Mon-Fri 08:00-16:00'; no others count; may be repeated"),
        ("unit", "of times that name none, such as min, days or mm:ss; or COL=UNIT for one column"),
    ):
        parser.add_argument(f"--{name}", action="append", default=[], help=text)


def file_options(args: Namespace) -> dict:
    return {name: getattr(args, name) for name in _OPTIONS}
