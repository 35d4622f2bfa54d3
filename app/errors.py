"""Turns whatever went wrong into one line for the user."""

from resources.messages import UserError, tr


def explain(error: BaseException) -> str:
    if isinstance(error, UserError):
        text = str(error)
    elif isinstance(error, OSError) and error.strerror:
        text = f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    elif isinstance(error, ImportError) and "DLL load failed" in str(error):
        text = tr(
            "Windows could not load a library ({cause}). Install the Microsoft Visual C++ Redistributable: {address}",
            cause=str(error).strip(),
            address="https://aka.ms/vs/17/release/vc_redist.x64.exe",
        )
    else:
        text = tr("Unexpected error: {cause}", cause=f"{type(error).__name__}: {error}")
    return " ".join(text.splitlines())
