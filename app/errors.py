"""Turns whatever went wrong into one line for the user."""

from resources.messages import UserError, tr


def explain(error: BaseException) -> str:
    if isinstance(error, UserError):
        text = str(error)
    elif isinstance(error, OSError) and error.strerror:
        text = f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    else:
        text = tr("Unexpected error: {cause}", cause=f"{type(error).__name__}: {error}")
    return " ".join(text.splitlines())
