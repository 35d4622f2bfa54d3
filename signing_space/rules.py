"""Construction rules: which gestures build the space, and how. They are TOML that a linguist can extend."""

from __future__ import annotations

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from resources import FOLDER
from resources.messages import UserError, language, tr
from signing_space.entities import ReferentType
from signing_space.geometry import Point

BUILT_IN_RULES = FOLDER / "rules" / "signing-space.toml"
Fact = str | float | bool
Condition = tuple[Fact, ...] | dict[str, float]

_LOCUS = ("occupied", "empty")
FACTS: dict[str, tuple[Fact, ...] | None] = {
    "gesture": ("stop", "movement", "turn"),
    "hand": ("right", "left"),
    "handshape": ("index", "other", "unknown"),
    "aim": ("self", "face", "up", "out", "none"),
    "points_at": ("self", "addressee", "locus", "none"),
    "gloss": ("pointing", "directional", "other", "unknown"),
    "gaze": ("target", "addressee", "elsewhere", "unknown"),
    "other_hand": ("beside", "mirrors", "leads", "apart"),
    "locus": _LOCUS,
    "origin": _LOCUS,
    "same_handshape": (True, False),
    **dict.fromkeys(
        ("duration_ms", "hold_ms", "height_m", "face_m", "away_m", "origin_away_m", "travel_m", "local_m", "turn_deg")
    ),
}
"""What a rule can ask of a gesture: each fact's possible values, or None for a number."""


class RulesError(UserError):
    """A rules file that cannot be used."""


class Effect(StrEnum):
    REFER = "refer"
    CREATE = "create"
    ACT = "act"
    MOVE = "move"
    SHIFT = "role_shift"


@dataclass(frozen=True)
class Gesture:
    """Something that the signer did, with the edges of its sign and what was measured on it."""

    start_ms: int
    end_ms: int
    facts: dict[str, Fact]
    target: Point  # where it ends, or what it aims at
    origin: Point | None = None  # where a movement starts; for a pointing, the finger
    parts: frozenset[int] = frozenset()  # gestures that share a part explain the same motion
    depth_error: float = 0.0
    sureness: float = 1.0  # of the tracking, or of the judgement that it is a pointing
    ray: tuple[Point, Point] | None = None  # of a pointing: the fingertip, and a point further along
    depth_seen: bool = False  # by several cameras


@dataclass(frozen=True)
class Rule:
    name: str
    kind: str
    says: dict[str, str]  # by language
    when: dict[str, Condition]
    effect: Effect
    type: ReferentType = ReferentType.UNKNOWN  # of what it creates at the target
    confidence: float = 0.5
    surer_when: dict[str, Condition] = field(default_factory=dict)

    def confidence_for(self, facts: Mapping[str, Fact]) -> float | None:
        """None if the rule does not apply. Each `surer_when` that holds closes a third of the gap to 1."""
        if not all(_holds(condition, facts.get(name)) for name, condition in self.when.items()):
            return None
        supports = sum(_holds(condition, facts.get(name)) for name, condition in self.surer_when.items())
        return 1 - (1 - self.confidence) * (2 / 3) ** supports

    def sentence(self, locus: str, origin: str) -> str:
        text = self.says.get(language()) or next(iter(self.says.values()))
        return text.replace("{locus}", locus).replace("{origin}", origin)


def _holds(condition: Condition, fact: Fact | None) -> bool:
    if isinstance(condition, dict):
        return isinstance(fact, int | float) and condition.get("min", fact) <= fact <= condition.get("max", fact)
    return fact in condition


def rules_with(extension: str = "", source: str = "") -> list[Rule]:
    """The user's rules, which are tried first, then the built-in ones that they neither replace nor switch off."""
    tables = _tables(extension, source)
    own = [_rule(table, source) for table in tables if table.get("enabled") is not False]
    built_in = _tables(BUILT_IN_RULES.read_text(encoding="utf-8"), BUILT_IN_RULES.name)
    named = {table["name"] for table in tables}
    return own + [_rule(table, BUILT_IN_RULES.name) for table in built_in if table["name"] not in named]


def _tables(text: str, source: str) -> list[dict[str, Any]]:
    try:
        content = tomllib.loads("\n".join(text.splitlines()))
    except tomllib.TOMLDecodeError as error:
        raise RulesError(tr("{file}: not a TOML file ({cause}).", file=source, cause=error)) from error
    tables = content.pop("rule", [])
    named = isinstance(tables, list) and all(
        isinstance(each, dict) and isinstance(each.get("name"), str) for each in tables
    )
    if content or not named:
        raise RulesError(tr("{file}: each rule must start with [[rule]] and have a name.", file=source))
    return tables


def _rule(table: dict[str, Any], source: str) -> Rule:
    def refuse(key: str, expected: Any) -> RulesError:
        return RulesError(
            tr(
                "{file}: in the rule “{rule}”, “{key}” is not valid. Expected: {expected}.",
                file=source,
                rule=table["name"],
                key=key,
                expected=", ".join(str(choice).lower() for choice in expected),
            )
        )

    def conditions(section: str) -> dict[str, Condition]:
        written, read = table.get(section, {}), dict[str, Condition]()
        if not isinstance(written, dict) or (section == "when" and not written):
            raise refuse(section, FACTS)
        for name, wanted in written.items():
            if name not in FACTS:
                raise refuse(name, FACTS)
            if (choices := FACTS[name]) is None:
                is_range = isinstance(wanted, dict) and wanted and set(wanted) <= {"min", "max"}
                if not (is_range and all(isinstance(limit, int | float) for limit in wanted.values())):
                    raise refuse(name, ["{ min = …, max = … }"])
                read[name] = wanted
            else:
                read[name] = tuple(wanted) if isinstance(wanted, list) else (wanted,)
                if not all(value in choices for value in read[name]):
                    raise refuse(name, choices)
        return read

    keys = ("name", "enabled", "kind", "says", "when", "surer_when", "then", "type", "confidence")
    says, confidence = table.get("says", table["name"] + " {locus}"), table.get("confidence", 0.5)
    says = {"en": says} if isinstance(says, str) else says
    checks: list[tuple[str, object, Any]] = [
        *((key, key in keys, keys) for key in table),
        ("kind", isinstance(table.get("kind"), str) and table["kind"].isidentifier(), ["pointing", "placement", "…"]),
        ("then", table.get("then") in list(Effect), Effect),
        ("type", table.get("type", "unknown") in list(ReferentType), ReferentType),
        ("confidence", isinstance(confidence, int | float) and 0 <= confidence <= 1, ["0…1"]),
        ("says", isinstance(says, dict) and says and all(isinstance(text, str) for text in says.values()), ['"…"']),
    ]
    for key, is_valid, expected in checks:
        if not is_valid:
            raise refuse(key, expected)
    when, effect = conditions("when"), Effect(table["then"])
    if effect in (Effect.ACT, Effect.MOVE) and when.get("gesture") != ("movement",):
        raise refuse("gesture", ["movement"])
    referent = ReferentType(table.get("type", "unknown"))
    return Rule(table["name"], table["kind"], says, when, effect, referent, confidence, conditions("surer_when"))
