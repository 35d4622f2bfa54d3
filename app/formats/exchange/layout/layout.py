"""How the cells of a table are to be read."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from app.formats.exchange.cells.delimited import Row
from app.formats.exchange.cells.files import Cells
from app.formats.exchange.layout.roles import ColumnChoice, Role, displaces
from app.formats.exchange.listing import some
from app.formats.exchange.table import TextTable, column_key
from app.formats.exchange.text_numbers import parse_clock, parse_number
from app.formats.exchange.time_units import TimeUnit, is_timecode
from app.formats.io.text import AmbiguousInput, file_error, located
from resources.messages import UserError, tr

SAMPLE_ROWS = 200


@dataclass
class TableLayout:
    table: TextTable  # the rows that should be annotations
    roles: list[Role]  # by column
    header_row: int = 0  # a line number, or 0 without a header
    units: dict[int, TimeUnit] = field(default_factory=dict)  # by column
    assumed: set[int] = field(default_factory=set)  # the columns whose unit is a guess
    recording: str | None = None
    recordings: list[str] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)  # the lines of titles, comments and totals
    is_guarded: bool = True  # whether an apostrophe before a formula is a guard, and not part of the value
    doubt: UserError | None = None  # why the roles cannot be trusted until the user gives them
    guesses: list[tuple[str, str]] = field(default_factory=list)  # a note, and the option that would change it

    def column(self, *roles: Role) -> int | None:
        """The column of the first of these roles that has one."""
        return next((self.roles.index(role) for role in roles if role in self.roles), None)

    def columns(self, role: Role) -> list[int]:
        return [column for column, own in enumerate(self.roles) if own is role]

    def time_columns(self) -> tuple[int, int]:
        """The start, and the end or the duration."""
        start, second = self.column(Role.START), self.column(Role.END, Role.DURATION)
        if start is None or second is None:
            raise role_doubt(self.table, tr("it needs a column for the start, and one for the end or the duration"))
        return start, second

    def obey(self, choices: Sequence[ColumnChoice]) -> None:
        for choice in choices:
            column = self._chosen_column(choice.column)
            self.roles = [Role.IGNORE if displaces(choice.role, role) else role for role in self.roles]
            self.roles[column] = choice.role
            if choice.unit:
                self.units[column] = choice.unit
                self.assumed.discard(column)
        given = {choice.role for choice in choices}
        if Role.START in given and given & {Role.END, Role.DURATION}:
            self.doubt = None
            self.guesses = [guess for guess in self.guesses if guess[1] != "column"]

    def _chosen_column(self, name: int | str) -> int:
        width, headings = len(self.roles), [heading.casefold() for heading in self.table.headings]
        if isinstance(name, str) and name.casefold() in headings and not name.isdecimal():
            return headings.index(name.casefold())
        column = name if isinstance(name, int) else int(name) - 1 if name.isdecimal() else -1
        if not 0 <= column < width:
            names = some(map(self.table.name, range(width)))
            cause = tr("it has no column “{column}”, only {columns}", column=name, columns=names)
            raise file_error(self.table.path, cause)
        return column


def blank_layout(cells: Cells, rows: list[Row], header: Row | None = None) -> TableLayout:
    """A layout in which no column has a role yet."""
    line, headings = header or (0, [])
    width = max([len(headings), *(len(row) for _, row in rows)])
    headings = [heading.strip() for heading in headings] + [""] * (width - len(headings))
    padded = [(number, row + [""] * (width - len(row))) for number, row in rows]
    table = TextTable(cells.path, list(map(column_key, headings)), padded, headings)
    table.has_typed_numbers = cells.separator is None
    return TableLayout(table, [Role.IGNORE] * width, line)


def role_doubt(table: TextTable, cause: str, line: int | None = None) -> AmbiguousInput:
    remedy = tr("Add a first row that names the columns, or give export their roles, as in --column 3=start.")
    return AmbiguousInput(located(table.path, cause, line), remedy, "column")


def is_time(cell: str) -> bool:
    return parse_number(cell) is not None or parse_clock(cell) is not None or is_timecode(cell)
