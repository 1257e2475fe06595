"""`python -m trussopt` is the `trussopt` command."""

from trussopt.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
