"""`python -m app` is `mocapseg`, for when the command is not on the PATH."""

from app.cli import main

main()
