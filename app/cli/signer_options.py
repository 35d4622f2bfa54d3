"""Whom the commands track when several people sign in one picture."""

import argparse
from pathlib import Path

from app.analysis.signers.choosing import ALL_SIGNERS, following, leaves_choice_open, remarks_on_people, second_signers
from app.cli.options import tracking_settings, warn
from resources.messages import UserError, tr
from trackers.hands.settings import TrackSettings
from trackers.people.signers import people_in


def wants_all_signers(arguments: argparse.Namespace) -> bool:
    if arguments.all_signers and not leaves_choice_open(tracking_settings(arguments)):
        raise UserError(tr("{option} cannot go with --region, --point or --method colour.", option=ALL_SIGNERS))
    return bool(arguments.all_signers)


def signers_to_track(video: Path, arguments: argparse.Namespace) -> list[tuple[str, TrackSettings]]:
    """Each with what to add to NAME for their results: nothing for the first. Says who is left out."""
    settings = tracking_settings(arguments)
    if not wants_all_signers(arguments):
        for remark in remarks_on_people(video, settings):
            warn(remark)
        return [("", settings)]
    others = enumerate(second_signers(people_in(video)), 2)
    return [("", settings), *((f".signer{number}", following(settings, person)) for number, person in others)]
