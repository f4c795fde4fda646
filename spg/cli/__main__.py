"""`python -m spg.cli` is the `spg` command."""

from spg.cli import main

if __name__ == "__main__":
    main()
