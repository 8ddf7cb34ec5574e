"""Writing outputs so that a failure leaves nothing half done and no input is ever changed."""

import os
from collections.abc import Iterable
from pathlib import Path

from xlengine.errors import file_error
from xlengine.text import Language, Text

PARTIAL_SUFFIX = ".xlengine-partial"
RESULTS_SUFFIX = ".results.xlsx"

_IN_USE = Text(
    "no se pudo reemplazar: está abierto en Excel u otro programa, o es de solo lectura. Ciérrelo o elija otro nombre.",
    "could not be replaced: it is open in Excel or another program, or is read-only. Close it or choose another name.",
)
_UNWRITABLE = Text(
    "no se pudo escribir ({reason}). Elija otra carpeta u otro nombre.",
    "could not be written ({reason}). Choose another folder or name.",
)
_IS_FOLDER = Text("es una carpeta. Indique el nombre de un archivo.", "is a folder. Give the name of a file.")
_IS_INPUT = Text(
    "es el archivo de entrada, que nunca se modifica. Elija otro nombre para la salida.",
    "is the input file, which is never changed. Choose another name for the output.",
)
_WRONG_SUFFIX = Text("el nombre debe terminar en {suffix}.", "the name must end in {suffix}.")


def write_atomically(path: Path, content: bytes, language: Language = "es") -> None:
    """Put `content` at `path` whole or not at all, creating its folder."""
    partial = path.parent / f".{os.urandom(6).hex()}{PARTIAL_SUFFIX}"
    try:
        if path.is_dir():
            raise file_error(path, _IS_FOLDER, "output_unwritable", language)
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(content)
            try:
                partial.replace(path)
            except PermissionError:
                raise file_error(path, _IN_USE, "output_in_use", language) from None
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise file_error(path, _UNWRITABLE.format(reason=error.strerror), "output_unwritable", language) from None


def check_output(path: Path, suffix: str, inputs: Iterable[Path | None], language: Language) -> None:
    """Refuse an output name of the wrong type, or one that is an input under any of its names."""
    if any(source and source.exists() and path.exists() and path.samefile(source) for source in inputs):
        raise file_error(path, _IS_INPUT, "output_is_input", language)
    if path.suffix.lower() != suffix:
        raise file_error(path, _WRONG_SUFFIX.format(suffix=suffix), "output_type", language)


def results_path(source: Path) -> Path:
    """`a.xlsx` gives `a.results.xlsx`, beside it."""
    return source.with_name(f"{source.stem}{RESULTS_SUFFIX}")
