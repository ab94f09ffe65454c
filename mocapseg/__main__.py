"""The `mocapseg` command, which `python -m mocapseg` also runs."""

import atexit
import gc
import sys

from mocapseg._shadowing import check_not_shadowed


def main() -> None:
    """Run the command line with the process's arguments, and exit."""
    try:
        check_not_shadowed("app")
    except ImportError as error:
        print(f"mocapseg: {error}", file=sys.stderr)
        sys.exit(2)
    # Searching freshly imported modules for cycles, again and again and at exit, costs a fifth.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    from app import cli

    cli.main()


if __name__ == "__main__":
    main()
