"""`python -m bylot` is the `bylot` command."""

from bylot.cli import main

if __name__ == "__main__":
    main()
