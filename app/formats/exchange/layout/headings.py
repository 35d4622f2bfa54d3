"""The roles that a header gives to the columns: our CSV, other tools', and ELAN's with a column a tier."""

from app.document.vocabulary import fold
from app.formats.exchange.cells.delimited import Row
from app.formats.exchange.layout.layout import SAMPLE_ROWS, TableLayout, is_time
from app.formats.exchange.layout.order_doubts import names_documents
from app.formats.exchange.layout.roles import TIME_ROLES, Role
from app.formats.exchange.listing import MANUAL, PROPOSED, REJECTED, STATUSES
from app.formats.exchange.table import HEADER_SEARCH_LINES, TextTable, column_key
from app.formats.exchange.text_numbers import MISSING, parse_number
from app.formats.exchange.time_units import TimeUnit, is_timecode, split_unit
from resources.messages import tr

_HEADINGS = {
    Role.START: "start start_time begin begin_time onset tmin xmin debut temps_de_depart temps_de_debut",
    Role.END: "end end_time stop offset tmax xmax fin temps_de_fin temps_final",
    Role.DURATION: "duration duree",
    Role.TIER: "tier tier_name tier_id piste acteur",
    Role.VALUE: "value annotation gloss label text valeur glose texte",
    Role.STATUS: "status statut",
    Role.KIND: "kind",
    Role.CONFIDENCE: "confidence confiance",
    Role.PARTICIPANT: "participant speaker signer locuteur locutrice signeur signeuse signant",
    Role.RECORDING: (
        "file file_name filename file_path recording fichier nom_du_fichier chemin_du_fichier enregistrement"
    ),
}
_ROLES = {heading: role for role, headings in _HEADINGS.items() for heading in headings.split()}
_STATUS_WORDS = {
    MANUAL: "manual manuel manuelle",
    "accepted": "accepted validated accepte acceptee valide validee",
    "edited": "edited corrected modifie modifiee corrige corrigee",
    PROPOSED: "proposed propose proposee",
    REJECTED: "rejected rejete rejetee refuse refusee",
}
_STATUSES = {"": MANUAL} | {word: status for status, words in _STATUS_WORDS.items() for word in words.split()}


def status_of(cell: str) -> str | None:
    return _STATUSES.get(fold(cell.strip()))


def meaning_of(key: str) -> tuple[Role | None, TimeUnit | None]:
    """The role and the unit that a column key names. The unit may come first, as in image_de_debut."""
    name, unit = split_unit(key)
    if name not in _ROLES:
        first, _, rest = key.partition("_")
        turned_name, turned_unit = split_unit(f"{rest.removeprefix('de_')}_{first}")
        if _ROLES.get(turned_name) in TIME_ROLES:
            name, unit = turned_name, turned_unit
    return _ROLES.get(name), unit


def find_header(rows: list[Row]) -> int | None:
    """The index of the first row that names a start, and an end or a duration."""
    for index, (_, cells) in enumerate(rows[:HEADER_SEARCH_LINES]):
        roles = [meaning_of(column_key(cell))[0] if len(cell) < 100 else None for cell in cells]
        if Role.START in roles and (Role.END in roles or Role.DURATION in roles):
            # An annotation “end” on a tier “Onset” has times of its own, and none under its tier.
            under = [cell for _, row in rows[index + 1 : index + 2] for cell in row[roles.index(Role.START) :][:1]]
            if sum(map(is_time, cells)) < 2 or any(map(is_time, under)):
                return index
    return None


def name_times(layout: TableLayout) -> set[int]:
    """Give the start and the end or duration their columns. Returns all the columns of times, in whatever form."""
    table = layout.table
    named = {column: role for column, key in enumerate(table.keys) if (role := meaning_of(key)[0]) in TIME_ROLES}
    as_in_elan = {column: role for column, role in named.items() if " - " in table.headings[column]}
    if Role.START in as_in_elan.values() and len(set(as_in_elan.values())) > 1:
        named = as_in_elan  # any other heading is a tier's name, even “Fin”
    samples = {column: [cell for cell in table.cells(column)[:SAMPLE_ROWS] if cell] for column in named}
    times = {column for column, cells in samples.items() if 2 * sum(map(is_time, cells)) >= max(len(cells), 1)}

    def rank(column: int) -> tuple[bool, bool, bool]:
        counts_frames = meaning_of(table.keys[column])[1] == "frames" or any(map(is_timecode, samples[column]))
        return column not in times, counts_frames, named[column] is Role.DURATION

    for wanted in ((Role.START,), (Role.END, Role.DURATION)):
        best = min((column for column, role in named.items() if role in wanted), key=rank)
        layout.roles[best] = named[best]
    return times | set(layout.time_columns()) | {column for column, cells in samples.items() if not cells}


def name_texts(layout: TableLayout, times: set[int]) -> None:
    """Give their roles to the columns that hold no times."""
    table, roles = layout.table, layout.roles
    texts = [column for column, heading in enumerate(table.headings) if column not in times and heading]
    named = {column: role for column in texts if (role := text_role(table, column))}
    if recordings := [column for column, role in named.items() if role is Role.RECORDING]:
        # Of a name and a path, only the path tells apart two files of one name.
        roles[max(recordings, key=lambda column: len(set(table.cells(column))))] = Role.RECORDING
    texts = [column for column in texts if column not in recordings]
    values = [column for column in texts if named.get(column) is Role.VALUE]
    unknown = [column for column in texts if column not in named]
    has_tier = Role.TIER in named.values()
    is_from_elan = any(" - " in table.headings[column] for column in times)
    is_a_list = has_tier or len(values) == 1 or (not values and bool({Role.KIND, Role.CONFIDENCE} & {*named.values()}))
    if (is_from_elan and not has_tier) or not (is_a_list or values or unknown):
        own_tiers = texts
    else:
        for column in texts:
            if column in named and named[column] not in roles:
                roles[column] = named[column]
        own_tiers = values[1:] if is_a_list else values + unknown
        if has_tier and not values and len(unknown) == 1:
            roles[unknown[0]] = Role.VALUE
            note = tr("The column {column} was read as the values.", column=table.name(unknown[0]))
            layout.guesses.append((note, "column"))
    for column in own_tiers:
        roles[column] = Role.OWN_TIER


def text_role(table: TextTable, column: int) -> Role | None:
    """The role that the heading names, unless the cells show that it means something else."""
    role, cells = meaning_of(table.keys[column])[0], set(table.cells(column))
    if role is Role.STATUS:
        statuses = set(map(status_of, cells))
        # Beside our own words, one that is no status is an error: a proposal must not pass for an annotation.
        return role if None not in statuses or statuses & {PROPOSED, REJECTED} or cells & {*STATUSES} else None
    if role is Role.CONFIDENCE:
        given = [cell for cell in cells if cell.lower() not in MISSING]
        return role if not given or any(parse_number(cell) is not None for cell in given) else None
    if role is None and names_documents(list(cells)):
        return Role.RECORDING
    return None if role in TIME_ROLES else role
