"""From where a spreadsheet program says that a workbook is, to where it is on this computer."""

import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

_PERSONAL = re.compile(r"https://d\.docs\.live\.net/[^/]+/(.+)", re.IGNORECASE)
_BUSINESS = re.compile(r"https://[^/]+-my\.sharepoint\.[^/]+/personal/[^/]+/[^/]+/(.+)", re.IGNORECASE)
_URL = re.compile(r"[a-z][a-z0-9+.-]+://", re.IGNORECASE)


def local_path(place: str) -> Path | None:
    """The workbook's file. Excel gives a URL for one in OneDrive or SharePoint, which has a file only if it is synced."""
    if not _URL.match(place):
        return Path(place) if Path(place).is_absolute() else None
    if place.startswith("file://"):
        from urllib.request import url2pathname

        return Path(url2pathname(place.removeprefix("file:").replace("///", "/", 1)))
    # Excel escapes spaces in some URLs and not in others.
    return next((path for url in (place, unquote(place)) for path in _synced(url) if path.is_file()), None)


def file_name(place: str) -> str:
    last = re.split(r"[/\\]", place)[-1]
    return re.sub(r"[/\\]", "-", unquote(last)) if _URL.match(place) else last


def _synced(url: str) -> Iterator[Path]:
    """Only the whole path within the drive counts: a namesake in another folder is another project."""
    for library, folder in _sync_folders().items():
        if url.casefold().startswith(prefix := library.rstrip("/").casefold() + "/"):
            yield Path(folder, url[len(prefix) :])
    on_mac = sorted((Path.home() / "Library" / "CloudStorage").glob("OneDrive-*"))
    for pattern, variable, personal in (
        (_PERSONAL, "ONEDRIVECONSUMER", True),
        (_BUSINESS, "ONEDRIVECOMMERCIAL", False),
    ):
        if found := pattern.fullmatch(url):
            named = os.environ.get(variable) or os.environ.get("ONEDRIVE")
            drives = [Path(named)] if named else [d for d in on_mac if (d.name == "OneDrive-Personal") == personal]
            yield from (drive / found[1] for drive in drives)


def _sync_folders() -> dict[str, str]:
    """Each synced library's URL and folder, from the Windows registry."""
    if sys.platform == "win32":
        from xlwings.utils import get_url_to_mount

        return get_url_to_mount()
    return {}
