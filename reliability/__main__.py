"""`python -m reliability` is the `reliability` command."""

from plant_reliability import main

if __name__ == "__main__":
    raise SystemExit(main())
