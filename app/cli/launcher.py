"""`signloom launcher`: an entry among the desktop's applications."""

import argparse

from app.launcher import install_launcher
from resources.messages import tr


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The launcher takes no arguments."""


def run(arguments: argparse.Namespace) -> int:
    print(tr("The launcher is installed: {file}", file=install_launcher()))
    return 0
