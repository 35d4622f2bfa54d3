"""Previews and their outcomes in words, the same in the window and on the command line."""

from collections.abc import Sequence
from datetime import datetime

from app.analysis.corpus.changes.records import ChangeRecord
from app.analysis.corpus.changes.running import DocumentPreview
from app.analysis.corpus.wording import one_line
from resources.messages import language, tr, tr_count


def shown_value(value: str | None) -> str:
    return "" if value is None else one_line(value) or "∅"


def record_line(record: ChangeRecord) -> str:
    when = datetime.fromtimestamp(record.time).strftime("%d/%m/%Y %H:%M" if language() == "fr" else "%Y-%m-%d %H:%M")
    return f"{when}  ·  {record.title}  ·  " + tr_count("{count} document", "{count} documents", len(record.documents))


def summary(previews: Sequence[DocumentPreview]) -> str:
    def amount(documents: list[DocumentPreview]) -> str:
        count = sum(len(each.differences) - len(each.declined) for each in documents)
        where = tr_count("{count} document", "{count} documents", len(documents))
        return tr_count("{count} change in {documents}", "{count} changes in {documents}", count, documents=where)

    done = [each for each in previews if each.is_done]
    ready = [each for each in previews if each.is_pending and not each.obstacle]
    parts = [tr("Done: {changes}.", changes=amount(done))] if done else []
    parts += [tr("To do: {changes}.", changes=amount(ready))] if ready else []
    if blocked := sum(bool(each.obstacle) for each in previews):
        parts.append(tr_count("{count} document cannot be changed.", "{count} documents cannot be changed.", blocked))
    return " ".join(parts) or tr("There is nothing to change.")
