"""Reads a clean CSV list."""

import csv
import io
import re
from fractions import Fraction
from typing import Any

from stowline.reading.options import Preview, PreviewColumn, ReadOptions
from stowline_common.errors import InputError
from stowline_common.units import KILOGRAMS, MILLIMETRES

_NAMES = {"sku": "id", "qty": "quantity"}


def read_list(content: bytes, source: str, options: ReadOptions, found: Preview) -> tuple[list[dict[str, Any]], str]:
    try:
        header, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig")))
        for index, text in enumerate(header):
            name, *unit = re.findall(r"\w+", text.lower())
            found.columns.append(PreviewColumn(chr(65 + index), text, _NAMES.get(name, name), (*unit, None)[0]))
        found.rows = rows[:10]
        items = [dict(_cell(c, cell, options) for c, cell in zip(found.columns, row, strict=True)) for row in rows]
    except (ValueError, KeyError) as error:
        raise InputError(f"{source}: not a clean CSV list with units: {error}") from None
    return items, "mm"


def _cell(column: PreviewColumn, cell: str, options: ReadOptions) -> tuple[Any, Any]:
    if column.field == "id":
        return "id", cell
    if column.field == "quantity":
        return "quantity", int(cell)
    if column.field == "weight":
        return "weight", float(Fraction(cell) * KILOGRAMS[column.unit or "kg"])
    return column.field, float(Fraction(cell) * MILLIMETRES[column.unit or options.unit or ""])
