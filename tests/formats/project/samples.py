import sqlite3
from contextlib import closing


def files(path):
    return {each.name: each.read_bytes() for each in path.parent.iterdir()}


def abandon(project):
    project.close(keep_unsaved=True)


def sql(path, statement):
    with closing(sqlite3.connect(path.with_suffix(".signloom"))) as database, database:
        return database.execute(statement).fetchall()
