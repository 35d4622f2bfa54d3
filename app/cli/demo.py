"""`signloom demo`: the editor on the synthetic signer."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The demo takes no arguments."""


def run(arguments: argparse.Namespace) -> int:
    from app.ui.application import run_editor

    return run_editor([], demo=True)
