"""Packing lists for tests, as text and as workbooks."""

import io
import zipfile
from xml.sax.saxutils import escape

import pytest
import xlsxwriter

from stowline.reading import ReadOptions, read_bytes
from stowline_common.errors import InputError

HEADER = "SKU,Length (cm),Width (cm),Height (cm),Weight (kg),Qty"
CLEAN = f"{HEADER}\nK-1,60,40,35.5,12.5,24\n007,120,30.5,15,18.25,10\n"
CARGO = [("K-1", 600, 400, 355, 12.5, 24), ("007", 1200, 305, 150, 18.25, 10)]
GRID = [HEADER.split(","), ["K-1", 60, 40, 35.5, 12.5, 24], ["007", 120, 30.5, 15, 18.25, 10]]


def reading(content, name="list.csv", **options):
    return read_bytes(content.encode() if isinstance(content, str) else content, name, ReadOptions(**options))


def cargo(content, **options):
    return summary(reading(content, **options))


def summary(result):
    return [(i.id, i.length, i.width, i.height, i.weight, i.quantity) for i in result.job.items]


def refusal(content, **options):
    with pytest.raises(InputError) as raised:
        reading(content, **options)
    return str(raised.value)


def xlsx(sheets, change=None):
    """A workbook of {name: rows}; `change(book, last_sheet)` may add to it."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
        if change:
            change(book, sheet)
    return content.getvalue()


def ods(rows, more=""):
    def cell(value):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        return f"<table:table-cell office:value-type={kind}><text:p>{escape(str(value))}</text:p></table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Cargo">{body}{more}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return content.getvalue()
