"""Copy a notebook for a student or a class, with their own numbers and no outputs or solutions."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from reliability.commands._file_options import add_file_options, file_options
from reliability.commands._parameter_options import add_parameter_options, given_parameters
from reliability.commands._printing import show_notes


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("notebook", metavar="NOTEBOOK", help="a name in notebooks/")
    add_parameter_options(parser)
    who = parser.add_mutually_exclusive_group().add_argument
    who("--student", default="handout", metavar="NAME", help="goes into the file's name")
    who("--scenarios", type=Path, metavar="FILE", help="a CSV or Excel file with a row for each student")
    add(
        "--out",
        type=Path,
        default=Path("handouts"),
        metavar="DIR",
        help="where to write (default: handouts/)",
    )
    add_file_options(parser)


def run(args: Namespace) -> int:
    from reliability.compendium import layout
    from reliability.running.batch import Job
    from reliability.running.handout import handout
    from reliability.running.notebook import Notebook
    from reliability.running.overrides import share_out
    from reliability.running.scenario_sheet import Scenario, read_scenarios
    from reliability.tables.saving import write_all

    notebook = Notebook.read(*layout.select_notebooks(layout.current_root().resolve(), [args.notebook]))
    common = share_out(given_parameters(args), [notebook])[notebook.name]
    students = [Scenario(1, args.student, {}, common)]
    if args.scenarios:
        students, notes = read_scenarios(args.scenarios, notebook, common, **file_options(args))
        show_notes(notes)
    made = []
    for student in students:
        path = args.out / f"{notebook.name}-{student.folder}.ipynb"
        try:
            if student.error:
                raise ValueError(student.complaint)
            write_all(handout(Job(student.label, notebook, student.values), path))
            made.append(path)
        except ValueError as error:
            print(error, file=sys.stderr)
    if made:
        print(f"Wrote {made[0]}" if len(made) == 1 else f"Wrote {len(made)} hand-outs in {args.out}")
    return 0 if len(made) == len(students) else 1
