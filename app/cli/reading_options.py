"""The options that say how a table is to be read: all that the window's import dialog can set."""

import argparse
from dataclasses import fields
from typing import get_args

from app.formats.exchange.layout.roles import TIME_ROLES, ColumnChoice, Role
from app.formats.exchange.listing import ReadOptions
from app.formats.exchange.text_numbers import parse_number
from app.formats.exchange.time_units import MAX_FRAME_RATE, TimeUnit
from resources.messages import tr

UNITS = get_args(TimeUnit)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(tr("for an ambiguous input")).add_argument
    add("--encoding", metavar="NAME", help=tr("such as cp1252 or mac_roman"))
    add("--time-unit", choices=UNITS, help=tr("the unit of times whose heading gives none"))
    add("--frame-rate", type=_frame_rate, metavar="N", help=tr("frames a second, for times in frames"))
    add(
        "--column",
        type=_column,
        action="append",
        default=[],
        metavar="COLUMN=ROLE[:UNIT]",
        help=tr("what a column holds, by its heading or number; repeatable. Roles: {roles}", roles=", ".join(Role)),
    )
    add("--header-row", type=int, metavar="N", help=tr("the line of the headings, or 0 if there are none"))
    add("--separator", type=_separator, metavar="SIGN", help=tr("between the cells: one character, or tab"))
    add("--sheet", metavar="NAME", help=tr("the sheet of a workbook, by its name or number"))
    add("--recording", metavar="NAME", help=tr("the one to read, in a table of several recordings"))


def reading_options(arguments: argparse.Namespace) -> ReadOptions:
    return ReadOptions(**{field.name: getattr(arguments, field.name) for field in fields(ReadOptions)})


def _frame_rate(text: str) -> float:
    rate = parse_number(text)
    if rate is None or not 1 <= rate <= MAX_FRAME_RATE:
        raise argparse.ArgumentTypeError(tr("“{value}” is not a frame rate such as 25 or 29.97", value=text))
    return rate


def _separator(text: str) -> str:
    sign = "\t" if text in ("tab", "\\t") else text
    if len(sign) != 1 or sign in '"\n':
        raise argparse.ArgumentTypeError(tr("between the cells: one character, or tab"))
    return sign


def _column(text: str) -> ColumnChoice:
    column, _, choice = text.rpartition("=")
    role, _, unit = choice.partition(":")
    if not column or role not in list(Role) or (unit and (unit not in UNITS or role not in TIME_ROLES)):
        cause = tr(
            "“{value}” is not such as 2=start:ms or Gloss=value. Roles: {roles}", value=text, roles=", ".join(Role)
        )
        raise argparse.ArgumentTypeError(cause)
    return ColumnChoice(column, Role(role), UNITS[UNITS.index(unit)] if unit else None)
