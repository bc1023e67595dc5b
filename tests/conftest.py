import gc
import os

# The tests run side by side, and so do the kernels that they start.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
    os.environ[variable] = "1"
gc.set_threshold(50_000)  # with SymPy and pandas loaded, each search for cycles is slow, and frees little

ENGINE = ("laws", "formulas", "model", "solvers", "simulation", "derivation")
# The long files go first, so that the short ones can even out the workers at the end.
LONG_FIRST = (
    "tests/notebooks/",
    "tests/release/",
    "tests/running/",
    "tests/commands/",
    "tests/project/",
    "notebooks/",
    "tests/solvers/",
    "tests/derivation/",
)


def pytest_addoption(parser):
    parser.addoption("--require-browser", action="store_true", help="fail, not skip, without Chromium")
    parser.addoption("--engine", action="store_true", help="run only the tests of the mathematics")


def pytest_configure(config):
    if config.getoption("--engine"):
        config.args = [str(config.rootpath / "tests" / folder) for folder in ENGINE]


def pytest_collection_modifyitems(items):
    def place(item):
        return next(
            (i for i, start in enumerate(LONG_FIRST) if item.nodeid.startswith(start)), len(LONG_FIRST)
        )

    items.sort(key=place)
