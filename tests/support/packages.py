"""Small workbooks spelled out by hand, as no library would write them."""

import io
import zipfile

from xlengine.reading.opening import document_of

STRICT = "http://purl.oclc.org/ooxml"
MAIN = f'xmlns="{STRICT}/spreadsheetml/main" xmlns:r="{STRICT}/officeDocument/relationships"'
SHEET, STRINGS, STYLES = "hoja.xml", "libro/s.xml", "libro/f.xml"


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return content.getvalue()


def links(**targets):
    each = (f'<Relationship Id="{role}" Type="{STRICT}/{role}" Target="{target}"/>' for role, target in targets.items())
    return f"<Relationships>{''.join(each)}</Relationships>"


def workbook(rows="", settings="", strings="", prolog="", parts=None):
    """A strict workbook with a chart sheet, and with its parts in unusual places. `parts` replace some, or add to them."""
    sheets = '<sheet name="Gráfico" r:id="chartsheet"/><sheet name="D\'Luz" r:id="worksheet"/>'
    return zipped(
        {
            "_rels/.rels": links(officeDocument="/libro/Main.xml"),
            "libro/main.xml": f"<workbook {MAIN}><sheets>{sheets}</sheets>{settings}</workbook>",
            "libro/_rels/main.xml.rels": links(
                chartsheet="chart.xml", worksheet="../hoja.xml", sharedStrings="s.xml", styles="f.xml"
            ),
            SHEET: f"{prolog}<worksheet {MAIN}><sheetData>{rows}</sheetData></worksheet>",
            STRINGS: f"<sst {MAIN}>{strings}</sst>",
            STYLES: f'<styleSheet {MAIN}><cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="9"/></cellXfs></styleSheet>',
        }
        | (parts or {})
    )


def rows_of(content):
    document = document_of(content, "a.xlsx")
    (sheet,) = document.sheets
    return document.rows(sheet)
