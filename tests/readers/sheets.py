"""Files made with other libraries than the ones that read them."""

import csv
import io
from datetime import date

import openpyxl
import pandas as pd
import xlwt

from glpea_core import write_plant


def text(rows, delimiter=",", encoding="utf-8"):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(rows)
    return out.getvalue().encode(encoding)


def saved(workbook):
    out = io.BytesIO()
    workbook.save(out)
    return out.getvalue()


def xlsx(merge=(), **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cells in merge:
            sheet.merge_cells(cells)
    return saved(workbook)


def xls(**sheets):
    workbook, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="YYYY-MM-DD")
    for name, rows in sheets.items():
        sheet = workbook.add_sheet(name)
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                sheet.write(r, c, value, *([dated] if isinstance(value, date) else []))
    return saved(workbook)


def ods(**sheets):
    out = io.BytesIO()
    with pd.ExcelWriter(out, engine="odf") as writer:
        for name, rows in sheets.items():
            pd.DataFrame(rows).to_excel(writer, sheet_name=name, header=False, index=False)
    return out.getvalue()


def sheets_of(data):
    workbook = openpyxl.load_workbook(io.BytesIO(data))
    return {sheet.title: [list(row) for row in sheet.values] for sheet in workbook}


def edited(plant, **cells):
    workbook = openpyxl.load_workbook(io.BytesIO(write_plant(plant)))
    for place, value in cells.items():
        sheet, cell = place.rsplit("_", 1)
        workbook[sheet.replace("_", " ")][cell] = value
    return saved(workbook)
