"""Which video, or part of one, shows whom: by the corpus's rules, or else from the names of videos and tiers."""

import re
from pathlib import PurePath
from typing import NamedTuple

from app.analysis.conventions.people import People, people_of, words_in
from app.analysis.conventions.usual_names import hand_of_glosses
from app.document import Document, fold
from app.document.conventions import PARTICIPANT, VideoRule, matches
from app.formats.eaf.media import file_name
from app.formats.eaf.videos import video_links
from trackers.depth.calibration import CALIBRATION_KEY

UNNAMED_PAIR = ["S1", "S2"]
_PERSON_CODE = re.compile(r"[SPL]\d{1,4}", re.IGNORECASE)  # not C0001, which is how cameras number their clips
_OTHER_VIEWS = {
    *("l", "wide", "large", "both", "total", "overview", "ensemble"),
    *("side", "profile", "profil", "cote", "top", "dessus", "closeup", "zoom", "visage"),
}


class CastMember(NamedTuple):
    participant: str  # empty when nothing tells
    video: int  # among the document's videos
    part: str = ""


def video_names(document: Document) -> list[str]:
    return [file_name(link) for _, link in video_links(document)]


def cast_of(document: Document) -> list[CastMember]:
    """Never empty. A participant has one role, and a video that nobody has is not analysed."""
    return cast_by(document.conventions.videos, document) or guess_cast(document)


def cast_by(rules: tuple[VideoRule, ...], document: Document) -> list[CastMember]:
    if not rules:
        return []
    people, roles = people_of(document), {}
    for rule in rules:
        for index, video in enumerate(video_names(document)):
            if (name := _shown_by(rule, video, index, document, people)) and name not in roles:
                roles[name] = CastMember(name, index, rule.part)
    return _in_order(list(roles.values()), people)


def guess_cast(document: Document) -> list[CastMember]:
    return list(document.store.derived(guess_cast, lambda: _guess_cast(document)))


def _guess_cast(document: Document) -> list[CastMember]:
    people, videos = people_of(document), video_names(document)
    roles: dict[str, CastMember] = {}
    free = []
    for index, video in enumerate(videos):
        stem = PurePath(video).stem
        named = _named_in(stem, people, strangers=len(videos) > 1)
        if len(named) == 1 and (named[0] not in roles or _is_other_view(videos[roles[named[0]].video])):
            roles[named[0]] = CastMember(named[0], index)
        elif not named and not _is_other_view(video):
            free.append(index)
    waiting = [name for name in signing_participants(document, people) if name not in roles]
    if not roles and len(free) == 2 and set(waiting) <= set(UNNAMED_PAIR) and not document.get_data(CALIBRATION_KEY):
        waiting = UNNAMED_PAIR
    free = free if free or roles else [0]
    if len(waiting) == len(free) or (len(waiting) == 1 and not roles):
        roles |= {name: CastMember(name, index) for name, index in zip(waiting, free, strict=False)}
    return _in_order(list(roles.values()), people) or [CastMember("", free[0])]


def signing_participants(document: Document, people: People) -> list[str]:
    """Those who have a tier of signs; if nobody has, all whom the tiers declare."""
    owners = (people.owner(tier) for tier in document.eaf_tiers if hand_of_glosses(people.words_of(tier)) is not None)
    names = list(dict.fromkeys(filter(None, owners))) or people.declared
    are_numbered = all(_PERSON_CODE.fullmatch(people.code_of(name)) for name in names)
    return sorted(names, key=lambda name: int(people.code_of(name)[1:])) if are_numbered else names


def guess_video_rules(document: Document) -> tuple[VideoRule, ...]:
    """The guess, worded so that it holds for the other recordings of the corpus."""
    people, videos, rules = people_of(document), video_names(document), []
    for rank, role in enumerate(guess_cast(document) if len(videos) > 1 else (), 1):
        stem = PurePath(videos[role.video]).stem
        if found := _find(role.participant, stem) or _find(people.code_of(role.participant), stem):
            before, after = stem[: found.start()], stem[found.end() :]
            ending = "*" if re.search(r"\d", after) else f"{after}.*"
            rules.append(VideoRule(f"{'*' if before else ''}{before[-1:]}{PARTICIPANT}{ending}"))
        else:
            rules.append(VideoRule(role.video + 1, rank))
    return tuple(dict.fromkeys(rules))


def _shown_by(rule: VideoRule, video: str, index: int, document: Document, people: People) -> str:
    if isinstance(rule.video, str) and PARTICIPANT in rule.video:
        return _participant_in(rule.video, video, people)
    if not (rule.video == index + 1 if isinstance(rule.video, int) else _is_named(rule.video, video)):
        return ""
    if isinstance(rule.participant, str):
        return people.name_of(rule.participant)
    known = signing_participants(document, people)
    if all(re.fullmatch(r"S\d", name) for name in known) or rule.participant > len(known):
        return f"S{rule.participant}"
    return known[rule.participant - 1]


def _participant_in(pattern: str, video: str, people: People) -> str:
    """A participant of the document first, then a code, then any word that the pattern sets apart."""
    stem = PurePath(video).stem
    words = re.findall(r"[^\W_]+", stem)
    spellings = [(code, name) for name in people.names for code in (name, people.code_of(name)) if _find(code, stem)]
    spellings += [(word, word.upper()) for word in words if _PERSON_CODE.fullmatch(word)]
    if f"*{PARTICIPANT}" not in pattern and f"{PARTICIPANT}*" not in pattern and not _is_other_view(video):
        spellings += [(word, word) for word in words]
    return next((name for code, name in spellings if _is_named(pattern.replace(PARTICIPANT, code), video)), "")


def _is_named(pattern: str, video: str) -> bool:
    return matches(pattern, video) or matches(pattern, PurePath(video).stem)


def _named_in(stem: str, people: People, strangers: bool) -> list[str]:
    known = [name for name in people.names if _find(name, stem)]
    known = known or [name for name in people.names if _find(people.code_of(name), stem)]
    codes = [word.upper() for word in re.findall(r"[^\W_]+", stem) if strangers and _PERSON_CODE.fullmatch(word)]
    return list(dict.fromkeys([*known, *map(people.name_of, codes)]))


def _find(code: str, stem: str) -> re.Match[str] | None:
    return re.search(rf"(?<![^\W_]){re.escape(fold(code))}(?![^\W_])", fold(stem)) if code else None


def _is_other_view(video: str) -> bool:
    return not _OTHER_VIEWS.isdisjoint(words_in(PurePath(video).stem)[-2:])


def _in_order(roles: list[CastMember], people: People) -> list[CastMember]:
    """Whoever has tiers comes first: the tiers that name nobody are most likely theirs."""
    return sorted(roles, key=lambda role: role.participant not in people.names and role.participant not in UNNAMED_PAIR)
