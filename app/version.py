"""The installed version of Signloom."""

from functools import cache
from importlib import metadata


@cache
def version() -> str:
    try:
        return metadata.version("signloom")
    except metadata.PackageNotFoundError:
        return "0+source"
