"""The Calcular button: a macro workbook built from the VBA in `vba/`, and the Python that answers a press."""

from typing import Literal

Application = Literal["excel", "libreoffice"]
