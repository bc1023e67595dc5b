"""Build the notebooks and the manual into a static site, from their stored outputs. Nothing is run."""

import shutil
import sys
from argparse import ArgumentParser
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

HERE = Path(__file__).resolve().parent
NEEDED = ("furo", "myst_nb", "sphinx-mathjax-offline")
MARK = ".book"  # lists the files of the last build, which are all that the next may replace
FRONT = """<!doctype html><html lang="en"><meta charset="utf-8"><title>Plant reliability</title>
<meta http-equiv="refresh" content="0; url=notebooks/contents.html">
<a href="notebooks/contents.html">Contents</a></html>
"""


def build(root: Path, out: Path) -> None:
    """Write the site of the compendium in `root` to `out`. A build that fails leaves `out` as it was."""
    from sphinx.cmd.build import build_main

    from reliability.running.notebook import Notebook

    if not (root / "notebooks/contents.ipynb").is_file():
        raise ValueError(f"The book opens with {root / 'notebooks/contents.ipynb'}, which is missing.")
    if out.exists() and not (out / MARK).exists() and (out.is_file() or any(out.iterdir())):
        raise ValueError(f"{out} holds something that is not a book. Choose another folder with --out.")
    for path in sorted(root.glob("notebooks/[!.]*.ipynb")):
        Notebook.read(path)  # names a damaged one, where Sphinx would print a traceback
    with TemporaryDirectory() as scratch:
        site = Path(scratch, "site")
        folders = [root, site, "--conf-dir", HERE, "--doctree-dir", Path(scratch, "doctrees")]
        if build_main(["--quiet", *map(str, folders)]):
            raise ValueError("The book could not be built: see above.")
        (site / "index.html").write_text(FRONT, "utf-8")
        files = sorted(path.relative_to(site).as_posix() for path in site.rglob("*") if path.is_file())
        outdated = set((out / MARK).read_text("utf-8").splitlines() if (out / MARK).exists() else ())
        (site / MARK).write_text("\n".join(files), "utf-8")
        shutil.copytree(site, out, dirs_exist_ok=True)
    outdated -= set(files)
    for path in [path for path in out.rglob("*") if path.relative_to(out).as_posix() in outdated]:
        path.unlink()


def main() -> None:
    parser = ArgumentParser(prog="python run.py book", description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("site"), metavar="DIR", help="default: site/")
    out = parser.parse_args().out.resolve()
    if not all(map(find_spec, NEEDED)):
        sys.exit('The book needs Sphinx. Use `python run.py book`, or first: pip install ".[book]"')
    try:
        build(Path.cwd(), out)
    except (ValueError, OSError) as error:
        sys.exit(str(error))
    print(f"Open {out / 'index.html'}")


if __name__ == "__main__":
    main()
