"""Opening a user's file, with a clear message when it is not a workbook."""

from pathlib import Path

from xlengine.errors import file_error
from xlengine.reading.document import Document
from xlengine.text import Text

_MISSING = Text("no existe. Revise el nombre y la carpeta.", "does not exist. Check the name and the folder.")
_UNREADABLE = Text("no se pudo leer ({reason}).", "could not be read ({reason}).")
_NOT_A_WORKBOOK = Text(
    "no es un libro de Excel, o está dañado. Guárdelo de nuevo como .xlsx.",
    "is not an Excel workbook, or is damaged. Save it again as .xlsx.",
)


def open_document(path: Path) -> Document:
    from xlengine.reading.xlsx import XlsxDocument

    try:
        content = path.read_bytes()
    except FileNotFoundError:
        raise file_error(path, _MISSING, "file_missing") from None
    except OSError as error:
        raise file_error(path, _UNREADABLE.format(reason=error.strerror), "file_unreadable") from None
    try:
        return XlsxDocument(content)
    except Exception:
        raise file_error(path, _NOT_A_WORKBOOK, "not_a_workbook") from None
