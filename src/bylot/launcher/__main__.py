"""`python -m bylot.launcher` is `bylot-app`."""

from bylot.launcher import main

if __name__ == "__main__":
    main()
