import io
import zipfile

from tools.generate import ROOT, generated


def contents(data):
    """A workbook by its parts, since compression differs between machines."""
    if not zipfile.is_zipfile(io.BytesIO(data)):
        return data.replace(b"\r\n", b"\n")
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {part: archive.read(part) for part in archive.namelist()}


def test_templates_and_reference_pages_are_up_to_date():
    fresh = dict(generated())
    stale = [
        path.name for path, data in fresh.items() if not path.exists() or contents(path.read_bytes()) != contents(data)
    ]
    left_over = [
        path.name
        for path in (ROOT / "workbook_templates").glob("*/[!~]*.xlsx")
        if path not in fresh and ".results" not in path.name
    ]
    assert stale + left_over == [], "run: python -m tools.generate"
