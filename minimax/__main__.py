"""`python -m minimax` is the `minimax` command."""

import sys

from minimax.cli import main

if __name__ == "__main__":
    sys.exit(main())
