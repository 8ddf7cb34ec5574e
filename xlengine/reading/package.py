"""The zipped XML of which .xlsx and .ods files are made."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from html import escape
from typing import IO
from xml.etree.ElementTree import Element, iterparse, parse
from xml.parsers import expat

from xlengine.reading.limits import RefusedFileError, check_row_size, check_unpacked_size
from xlengine.text import Text

ENCRYPTED = Text(
    "está protegido con contraseña. Ábralo, quite la contraseña (Archivo > Información > Proteger libro) y guárdelo.",
    "is protected by a password. Open it, remove the password (File > Info > Protect Workbook) and save it.",
)
_DECLARES_ENTITIES = Text(
    "trae una declaración DTD, que las hojas de cálculo no usan. Ábralo en Excel o LibreOffice y guárdelo de nuevo.",
    "holds a DTD declaration, which spreadsheets do not use. Open it in Excel or LibreOffice and save it anew.",
)
_CHUNK, _PROLOG_CHUNK = 1 << 18, 1 << 9
_PREFIX = r"[\w.-]++:"


class Package:
    def __init__(self, content: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        parts = self._archive.infolist()
        # zipfile never unpacks more than a part declares.
        check_unpacked_size(sum(part.file_size for part in parts))
        if any(part.flag_bits & 1 for part in parts):
            raise RefusedFileError(ENCRYPTED, "encrypted")
        self._parts = {part.filename.replace("\\", "/").lstrip("/").lower(): part for part in parts}

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._parts

    def read(self, name: str) -> bytes:
        return self._archive.read(self._parts[name.lower()])

    def tree(self, name: str) -> Element:
        """A small part, whole."""
        return parse(self._open(name)).getroot()

    def elements(self, name: str) -> Iterator[Element]:
        """Each element as it ends. Clear those that are done with."""
        return (element for _, element in iterparse(self._open(name)))

    def markup(self, name: str, tag: str) -> Iterator[str]:
        """The text of a part's elements with this tag, in batches, with no prefixes, comments or CDATA.

        What precedes a flaw in the XML is given before the error.
        """
        pieces: list[str] = []
        part, parser, pending, held = self._open(name), _copier(pieces), "", 0

        def elements(text: str) -> str:
            text = re.sub(rf"<(/?+){_PREFIX}", r"<\1", text)
            return "".join(re.findall(rf"(?s)<{tag}\b(?:[^<>]*/>|.*?(?:</{tag}\s*>|\Z))", text))

        try:
            while chunk := part.read(_CHUNK):
                parser.Parse(chunk)
                text, held = "".join(pieces), held + len(chunk)
                pieces.clear()
                if len(chunk) == _CHUNK and (whole := re.match(rf"(?s).*(?=<(?:{_PREFIX})?{tag}\b)", text)):
                    yield elements(pending + whole[0])
                    pending, text, held = "", text[whole.end() :], 0
                pending += text
                check_row_size(held)
            parser.Parse(b"", True)
        except expat.ExpatError:
            yield elements(pending + "".join(pieces))
            raise
        yield elements(pending + "".join(pieces))

    def _open(self, name: str) -> IO[bytes]:
        """A part that has no DTD, whose entities could grow past every limit."""
        started: list[str] = []
        part, prolog = self._archive.open(self._parts[name.lower()]), expat.ParserCreate()
        prolog.StartDoctypeDeclHandler = _refuse_dtd
        prolog.StartElementHandler = lambda tag, attributes: started.append(tag)
        # Whoever reads the part meets its flaws in their turn.
        with suppress(expat.ExpatError):
            while not started and (chunk := part.read(_PROLOG_CHUNK)):
                check_row_size(part.tell())
                prolog.Parse(chunk)
        part.seek(0)
        return part


def _copier(pieces: list[str]) -> expat.XMLParserType:
    """A parser that decodes markup into `pieces`, where every `<` then begins a tag."""
    parser = expat.ParserCreate()
    parser.DefaultHandler = pieces.append
    parser.CommentHandler = lambda text: None
    parser.ProcessingInstructionHandler = lambda target, text: None
    parser.StartCdataSectionHandler = lambda: setattr(
        parser, "DefaultHandler", lambda text: pieces.append(escape(text))
    )
    parser.EndCdataSectionHandler = lambda: setattr(parser, "DefaultHandler", pieces.append)
    return parser


def _refuse_dtd(*declaration: object) -> None:
    raise RefusedFileError(_DECLARES_ENTITIES, "damaged")
