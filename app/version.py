"""The installed version of Signloom."""

from importlib import metadata


def version() -> str:
    try:
        return metadata.version("signloom")
    except metadata.PackageNotFoundError:
        return "0+source"
