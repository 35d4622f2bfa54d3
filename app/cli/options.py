"""What several commands share: the tracking options, and going through inputs one by one."""

import argparse
import math
import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import get_args

from app.errors import explain
from resources import system
from resources.messages import UserError, tr
from trackers.hands.settings import Box, Click, Method, SkinModelName, TrackSettings
from trackers.tracks import PARTS


def parse_region(text: str) -> Box:
    try:
        x, y, width, height = (round(float(number)) for number in text.split(","))
        if width > 0 and height > 0:
            return x, y, width, height
    except (ValueError, OverflowError):
        pass
    raise argparse.ArgumentTypeError(tr("“{text}” is not X,Y,W,H in pixels, with W and H above zero", text=text))


def parse_point(text: str) -> Click:
    try:
        frame, name, place = text.split(":")
        x, y = (float(number) for number in place.split(","))
        part = PARTS[PARTS.index(name.strip().lower())]
        if int(frame) >= 0 and math.isfinite(x + y):
            return Click(int(frame), part, x, y)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(tr("“{text}” is not FRAME:PART:X,Y, with PART head, right or left", text=text))


def parse_seed(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(tr("“{text}” is not a whole number from 0 up", text=text))
    return int(text)


def add_tracking_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(tr("tracking"))
    group.add_argument(
        "--method", choices=get_args(Method), help=tr("networks with colour (the default), or skin colour alone")
    )
    group.add_argument("--region", type=parse_region, metavar="X,Y,W,H", help=tr("the part of the picture to process"))
    group.add_argument(
        "--point",
        type=parse_point,
        action="append",
        metavar="FRAME:PART:X,Y",
        help=tr("where the head, right or left hand is on a frame; repeatable"),
    )
    group.add_argument("--all-signers", action="store_true", help=tr("track everybody who signs in the picture"))
    group.add_argument("--seed", type=parse_seed, metavar="N", help=tr("the seed of the particle filters"))
    group.add_argument("--skin", choices=get_args(SkinModelName), help=tr("the skin model of the colour method"))
    group.add_argument("--mirrored", action="store_true", default=None, help=tr("the video is a mirror image"))


def tracking_settings(arguments: argparse.Namespace, stored: TrackSettings | None = None) -> TrackSettings:
    """The options that were given, over a document's stored settings or the defaults. Points add to its clicks."""
    settings = stored or TrackSettings()
    for point in arguments.point or ():
        settings = settings.with_point(point)
    given = {"skin_model": arguments.skin} | {
        name: getattr(arguments, name) for name in ("method", "region", "seed", "mirrored")
    }
    return replace(settings, **{name: value for name, value in given.items() if value is not None})


def warn(text: str) -> None:
    print(f"signloom: {text}", file=sys.stderr, flush=True)


def for_each_input(inputs: Sequence[Path], process: Callable[[Path], object]) -> int:
    """Process every input, whatever happens to the others, and give the exit status.

    Results are named after their inputs, so the second of two inputs with one name is refused.
    """
    status = 0
    taken: dict[str, Path] = {}
    for path in dict.fromkeys(inputs):
        try:
            if other := taken.get(path.stem.casefold()):
                raise UserError(
                    tr("{file}: its result would overwrite that of {other}; use another --out.", file=path, other=other)
                )
            process(path)
            taken[path.stem.casefold()] = path
        except Exception as error:
            if os.environ.get("SIGNLOOM_DEBUG"):
                raise
            text = explain(error)
            warn(text if path.name in text else f"{path}: {text}")
            status = 1
    return status


def output_file(folder: Path, source: Path, suffix: str) -> Path:
    """NAME with a suffix, in a folder that is made if need be. Never the input itself."""
    target = folder / (source.stem + suffix)
    if system.same_file(target, source):
        raise UserError(tr("{file}: its result would overwrite it; use another --out.", file=source))
    folder.mkdir(parents=True, exist_ok=True)
    return target
