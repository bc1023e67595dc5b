"""Run one notebook for each scenario that has no current result, and gather the headline measures."""

import csv
import io
from collections.abc import Sequence
from hashlib import sha256
from pathlib import Path

import pandas as pd

from reliability.running.batch import Job, inputs, run_all, tell
from reliability.running.execution import Outcome
from reliability.running.notebook import Notebook, files_written, parse
from reliability.running.scenario_sheet import Scenario
from reliability.running.storage import store
from reliability.tables import write_table
from reliability.tables.saving import check_writable, write_all
from reliability.workers.fingerprint import fingerprint

SUMMARY = "summary.csv"
_MARK = ".fingerprint"  # written last, so a folder that has one holds a finished run


class Results:
    """The folder of one batch. A result is current while all that it was computed from is unchanged."""

    def __init__(self, notebook: Notebook, root: Path, out: Path, sheet: Path) -> None:
        self.notebook, self.root, self.out = notebook, root, out
        check_writable(out)
        check_writable(out / "scenarios")
        summary = out / SUMMARY
        if sheet.resolve() == summary or (summary.exists() and not (out / "scenarios").is_dir()):
            raise ValueError(f"The results would replace {summary}. Choose another folder with --out.")
        self._basis = sha256(repr([cell.source for cell in parse(notebook.content).cells]).encode())
        for name, content in inputs(root).items():
            # The sheet may be kept in data/, and a change to one row must not outdate the others.
            if root / name != sheet.resolve() and not (root / name).is_relative_to(out / "scenarios"):
                self._basis.update(name.encode() + content)
        self._basis.update(repr(fingerprint()).encode())

    def complete(self, scenarios: Sequence[Scenario], jobs: int | None, scheduler: str | None) -> int:
        """Run what is missing and write the summary, even if interrupted. Returns how many were kept."""
        for scenario in scenarios:
            if scenario.error:
                tell(scenario.complaint, failure=True)
        good = {scenario.folder: scenario for scenario in scenarios if not scenario.error}
        batch = [Job(folder, self.notebook, scenario.values) for folder, scenario in good.items()]
        marks = {job.label: self._fingerprint(job) for job in batch}
        done = self._reuse(marks)
        batch = [job for job in batch if job.label not in done]
        try:
            for job, outcome in run_all(batch, self.root, jobs, scheduler):
                scenario = good[job.label]
                if outcome.error:
                    scenario.error = f"{self.notebook.name} failed {outcome.error}"
                    tell(scenario.complaint, failure=True)
                else:
                    self._store(job.label, marks[job.label], outcome)
                    done.add(job.label)
                    tell(f"[{len(done)}/{len(good)}] {scenario.label}")
        except BaseException:
            if done:
                self._summarise(scenarios, done)
            raise
        self._summarise(scenarios, done)
        return len(good) - len(batch)

    def _fingerprint(self, job: Job) -> str:
        digest = self._basis.copy()
        files = {
            name: (path.name, sha256(path.read_bytes()).digest()) for name, path in job.named_files().items()
        }
        digest.update(repr(sorted((job.values | files).items())).encode())
        return digest.hexdigest()

    def _folder(self, name: str) -> Path:
        return self.out / "scenarios" / name

    def _files(self, name: str) -> list[str] | None:
        """What the run in this folder wrote, if all of it is still there."""
        files = files_written(self._folder(name) / f"{self.notebook.name}.ipynb")
        return files if all((self._folder(name) / file).is_file() for file in files or ()) else None

    def _reuse(self, marks: dict[str, str]) -> set[str]:
        """The folders that need no run. A row that was renamed or moved takes a copy of its old result."""
        found = {path.parent.name: path.read_text() for path in self.out.glob(f"scenarios/*/{_MARK}")}
        found = {name: mark for name, mark in found.items() if self._files(name) is not None}
        holder = {mark: name for name, mark in found.items()}
        done = {name for name, mark in marks.items() if mark in holder}
        moved = {name: self._load(holder[marks[name]]) for name in done if found.get(name) != marks[name]}
        for name, outcome in moved.items():
            self._store(name, marks[name], outcome)
        return done

    def _load(self, name: str) -> Outcome:
        folder = self._folder(name)
        files = {file: (folder / file).read_bytes() for file in self._files(name) or ()}
        return Outcome((folder / f"{self.notebook.name}.ipynb").read_bytes(), files)

    def _store(self, name: str, mark: str, outcome: Outcome) -> None:
        folder = self._folder(name)
        (folder / _MARK).unlink(missing_ok=True)
        store(outcome, folder / f"{self.notebook.name}.ipynb", folder)
        write_all({folder / _MARK: mark.encode()})

    def _summarise(self, scenarios: Sequence[Scenario], done: set[str]) -> None:
        rows = []
        for scenario in scenarios:
            finished = scenario.folder in done and not scenario.error
            row = {"scenario": scenario.label}
            for name, text in scenario.typed.items():
                parameter = self.notebook.parameters.get(name)
                as_used = finished and parameter and parameter.kind != "file"
                row[name] = scenario.values.get(name, parameter.default) if parameter and as_used else text
            for measure, value in self._headline(scenario.folder) if finished else ():
                row[f"{measure} (result)" if measure in row else measure] = value
            rows.append(row)
        errors = [s.error or ("" if s.folder in done else "Not run yet.") for s in scenarios]
        (self.out / "scenarios").mkdir(parents=True, exist_ok=True)  # shows that the summary is a batch's
        write_table(pd.DataFrame(rows, dtype=object).assign(error=errors), self.out / SUMMARY)

    def _headline(self, name: str) -> list[tuple[str, str]]:
        path = self._folder(name) / "headline.csv"
        text = path.read_text(encoding="utf-8-sig") if path.exists() else ""
        return [(row[0], row[1]) for row in csv.reader(io.StringIO(text)) if len(row) > 1][1:]
