"""The zipped XML of which .xlsx and .ods files are made."""

import codecs
import io
import re
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element, XMLPullParser, fromstring
from xml.parsers import expat

from xlengine.reading.limits import RefusedFileError, check_unpacked_size
from xlengine.text import Text

ENCRYPTED = Text(
    "está protegido con contraseña. Ábralo, quite la contraseña (Archivo > Información > Proteger libro) y guárdelo.",
    "is protected by a password. Open it, remove the password (File > Info > Protect Workbook) and save it.",
)
_DECLARES_ENTITIES = Text(
    "trae una declaración DTD, que las hojas de cálculo no usan. Ábralo en Excel o LibreOffice y guárdelo de nuevo.",
    "holds a DTD declaration, which spreadsheets do not use. Open it in Excel or LibreOffice and save it anew.",
)
_CHUNK, _PROLOG_CHUNK = 1 << 16, 1 << 9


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
        return fromstring(b"".join(self._chunks(name)))

    def markup(self, name: str) -> str:
        """A part's text, without the declaration of its encoding."""
        content = b"".join(self._chunks(name))
        if b"\0" in content[:4]:
            encoding = "utf-16-be" if content.startswith((b"\0", codecs.BOM_UTF16_BE)) else "utf-16-le"
        else:
            declared = re.match(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w-]+)""", content)
            encoding = declared[1].decode() if declared else "utf-8"
        return re.sub(r"\A\ufeff?(?:<\?xml[^>]*>)?", "", content.decode(encoding), count=1)

    def elements(self, name: str) -> Iterator[Element]:
        """Each element as it ends. Clear those that are done with."""
        parser: XMLPullParser = XMLPullParser()
        for chunk in self._chunks(name):
            parser.feed(chunk)
            yield from [element for _, element in parser.read_events()]  # type: ignore[misc]
        parser.close()
        yield from [element for _, element in parser.read_events()]  # type: ignore[misc]

    def _chunks(self, name: str) -> Iterator[bytes]:
        """A part's bytes, with no DTD among them: its entities could grow past every limit."""
        started: list[str] = []
        prolog = expat.ParserCreate()
        prolog.StartDoctypeDeclHandler = _refuse_dtd
        prolog.StartElementHandler = lambda tag, attributes: started.append(tag)
        with self._archive.open(self._parts[name.lower()]) as part:
            while chunk := part.read(_CHUNK if started else _PROLOG_CHUNK):
                if not started:
                    prolog.Parse(chunk)
                yield chunk


def _refuse_dtd(*declaration: object) -> None:
    raise RefusedFileError(_DECLARES_ENTITIES, "damaged")
