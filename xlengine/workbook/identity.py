"""The marks by which a workbook says what it is. Each is a defined name, and a row on the first input sheet."""

from xlengine.text import Text

FORMAT_VERSION = 1
"""Raise it, with a migration in the reader, when an input changes its name or meaning. New inputs need neither."""

KIND, LANGUAGE, ROLE, FORMAT = "xlengine_kind", "xlengine_language", "xlengine_role", "xlengine_format"
TEMPLATE, RESULTS = "template", "results"

LABELS = {
    KIND: Text("Tipo de proyecto", "Kind of project"),
    LANGUAGE: Text("Idioma", "Language"),
    ROLE: Text("Contenido", "Contents"),
    FORMAT: Text("Versión del formato", "Format version"),
}
