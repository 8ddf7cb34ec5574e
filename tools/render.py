"""Print workbooks to PNG pages, to look at them: `python -m tools.render FILE... -o FOLDER`.

It needs LibreOffice and poppler's pdftoppm.
"""

import os
import subprocess
import tempfile
from pathlib import Path

import click


@click.command(help=__doc__)
@click.argument("files", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("-o", "--output", required=True, type=click.Path(path_type=Path))
@click.option("--dpi", default=90, show_default=True)
@click.option("--locale", default="es_CO", show_default=True, help="It decides the decimal mark.")
def render(files: tuple[Path, ...], output: Path, dpi: int, locale: str) -> None:
    with tempfile.TemporaryDirectory() as profile:
        command = ["soffice", f"-env:UserInstallation={Path(profile).as_uri()}", "--headless", "--convert-to", "pdf"]
        environment = os.environ | {"LC_ALL": f"{locale}.UTF-8"}
        subprocess.run([*command, "--outdir", output, *files], check=True, capture_output=True, env=environment)
    for file in files:
        pdf = output / f"{file.stem}.pdf"
        subprocess.run(["pdftoppm", "-r", str(dpi), "-png", pdf, output / file.stem], check=True)
        pages = subprocess.check_output(["pdftotext", pdf, "-"], text=True).split("\f")[:-1]
        narrow = [number for number, page in enumerate(pages, start=1) if "###" in page]
        click.echo(f"{file.name}: {len(pages)} pages; pages with ###: {narrow or 'none'}")


if __name__ == "__main__":
    render()
