"""One synthetic history in the shapes that plants keep: three furnaces, Nov 2023 to Feb 2025."""

import calendar
import io
from datetime import date, datetime, timedelta
from itertools import groupby, product

import numpy as np
import openpyxl
import pandas as pd
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.readers.sheets import saved, text, xlsx

NAMES = ["#1", "#2", "#3"]
MONTHS = [month.date() for month in pd.date_range("2023-11", "2025-02", freq="MS")]
HEADER = ["Month", "Furnace", "Production", "CO2"]
_made = np.random.default_rng(0).integers(600, 1500, (len(MONTHS), len(NAMES))).tolist()
MADE = {(m, f): _made[i][j] for (j, f), (i, m) in product(enumerate(NAMES), enumerate(MONTHS))}
CO2 = {(m, f): made * (11 + (m.month + int(f[1])) % 4 / 2) for (m, f), made in MADE.items()}
ROWS = [[m, f, MADE[m, f], CO2[m, f]] for m, f in MADE]
BOTH = {"Production": MADE, "CO2": CO2}


def rows(change, header=HEADER):
    """A table in which `change(month, furnace, production, co2)` gives each row."""
    return [header, *(change(*row) for row in ROWS)]


def many(change, header=HEADER):
    return [header, *(new for row in ROWS for new in change(*row))]


def months(write, header="Month"):
    return rows(lambda m, *rest: [write(m), *rest], [header, *HEADER[1:]])


def last_day(month):
    return month.replace(day=calendar.monthrange(month.year, month.month)[1])


def days(month):
    return [month.replace(day=day + 1) for day in range(last_day(month).day)]


def daily(write=lambda day: day, header="Date"):
    def split(m, f, made, co2):
        return [[write(day), f, made / len(days(m)), co2 / len(days(m))] for day in days(m)]

    return many(split, [header, *HEADER[1:]])


def wide(values, write=lambda month: month):
    return [["Month", *NAMES], *([write(m), *(values[m, f] for f in NAMES)] for m in MONTHS)]


def turned(table):
    return [list(column) for column in zip(*table, strict=True)]


def beside(*tables, gap=1):
    width, height = max(map(len, (r for t in tables for r in t))) + gap, max(map(len, tables))
    padded = [[[*r, *[None] * (width - len(r))] for r in t + [[]] * height] for t in tables]
    return [[cell for table in padded for cell in table[n]] for n in range(height)]


def so_far(values, first_month=1):
    def year(month):
        return month.year - (month.month < first_month)

    return {
        (m, f): sum(values[e, f] for e in MONTHS if e <= m and year(e) == year(m))
        for m, f in values
    }


def fiscal(month, first=4):
    year = month.year - (month.month < first)
    return f"{year}/{(year + 1) % 100}"


def formatted(table, column, code, write=xlsx):
    if write is not xlsx:
        book = xlwt.Workbook()
        sheet, style = book.add_sheet("Data"), xlwt.easyxf(num_format_str=code)
        for r, c in product(range(len(table)), range(4)):
            value = table[r][c]
            sheet.write(r, c, str(value) if c == 0 else value, *[style][: c == column])
        return saved(book)
    book = openpyxl.load_workbook(io.BytesIO(xlsx(Data=table)))
    for row in book.active.iter_rows(min_row=2):
        row[column].number_format = code
    return saved(book)


def from_1904(write):
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    for row in months(write):
        book.active.append(row)
    return saved(book)


def html(table, before="", after=""):
    body = "".join("<tr>" + "".join(f"<td>{cell}" for cell in row) for row in table)
    return f"<html><body>{before}<table>{body}</table>{after}</body></html>"


def xml(**sheets):
    def cell(n, value):
        kind = "DateTime" if isinstance(value, date) else "Number"
        kind = "String" if isinstance(value, str) else kind
        data = f'<Data ss:Type="{kind}">{value}</Data><Comment><Data>in kg</Data></Comment>'
        return f'<Cell ss:Index="{n + 2}">{data}</Cell>'

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    body = "".join(
        f'<Worksheet ss:Name="{name}"><Table>'
        + "".join(f"<Row>{''.join(map(cell, range(99), row))}</Row>" for row in table)
        + "</Table></Worksheet>"
        for name, table in sheets.items()
    )
    return f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">{body}</Workbook>'


def named(names):
    return months(lambda m: f"{names.split()[m.month - 1]} {m.year}")


def by_month():
    return groupby(sorted(ROWS), lambda row: row[0])


def once(table, *columns):
    """Each key only where it changes, as in a pivot table."""
    return [
        [None if c in columns and n and x == table[n - 1][c] else x for c, x in enumerate(row)]
        for n, row in enumerate(table)
    ]


FRAME = pd.DataFrame(ROWS, columns=HEADER)
PIVOT = FRAME.pivot(index="Month", columns="Furnace")
IN_KG = rows(lambda m, f, made, co2: [m, f, made, co2 * 1000])
ALL_KG = rows(lambda m, f, made, co2: [m, f, made * 1000, co2 * 1000])
YEARS, ABBR = (2023, 2024, 2025), list(calendar.month_abbr)[1:]
GRADES = [*HEADER, "Grade"]


def _pandas_excel(frame):
    frame.to_excel(out := io.BytesIO())
    return out.getvalue()


def _grades(m, f, made, co2):
    return [[m, f, made / 4, co2 / 5, 441], [m, f, made * 3 / 4, co2 * 4 / 5, 553]]


def _budget(actual, budget):
    return lambda m, f, *figures: [[m, f, 999, 9999, budget], [m, f, *figures, actual]]


def _year_rows(values):
    return [
        [f, y, *(values.get((date(y, n + 1, 1), f)) for n in range(12)), 1]
        for f, y in product(NAMES, YEARS)
    ]


FINER = {
    "days": lambda: text(daily()),
    "days, day first": lambda: text(daily("{:%d/%m/%Y}".format)),
    "days, month first": lambda: text(daily("{:%m/%d/%y}".format)),
    "days with short years": lambda: text(daily("{:%d.%m.%y}".format, "Datum"), ";"),
    "days in Chinese": lambda: text(daily(lambda d: f"{d.year}年{d.month}月{d.day}日", "日期")),
    "days with weekdays": lambda: text(daily("{:%a %d %b %Y}".format, "Day")),
    "days beside their month": lambda: text(
        [["Month", *daily()[0]], *([f"{r[0]:%b}", *r] for r in daily()[1:])]
    ),
    "year, month and day": lambda: text(
        [["Year", "Month", "Day", *HEADER[1:]]]
        + [[r[0].year, r[0].month, r[0].day, *r[1:]] for r in daily()[1:]]
    ),
    "days and monthly totals": lambda: text(daily() + months("{:%Y-%m}".format)[1:]),
    "a sheet of days and one of months": lambda: xlsx(Log=daily(), Monthly=[HEADER, *ROWS]),
    "equal shifts": lambda: text(
        many(lambda m, f, a, b: [[m, f, a / 3, b / 3, s] for s in "ABC"], [*HEADER, "Shift"])
    ),
    "shifts by their hour": lambda: text(
        many(lambda m, f, a, b: [[f"{m} {h}:00", f, a / 2, b / 2] for h in ("06", "18")])
    ),
    "shifts in columns": lambda: text(
        rows(
            lambda m, f, a, b: [m, f, a / 4, a * 3 / 4, b],
            [*HEADER[:2], "Output day shift", "Output night shift", "CO2"],
        )
    ),
    "grades with factors": lambda: text(
        [[*HEADER[:3], "Factor", "Grade"]]
        + [[*r[:3], r[3] / r[2], r[4]] for r in many(_grades)[1:]]
    ),
    "grades with factors and CO2": lambda: text(
        [[*HEADER[:2], "Factor", "CO2", "牌号"]]
        + [[*r[:2], r[3] / r[2], *r[3:]] for r in many(_grades)[1:]]
    ),
    "grades and their total": lambda: text(many(lambda *r: [*_grades(*r), [*r, "Total"]], GRADES)),
    "grades and a bare sum": lambda: text(many(lambda *r: [*_grades(*r), [*r, None]], GRADES)),
    "grades under keys written once": lambda: text(once(many(_grades, GRADES), 0, 1)),
    "a sheet for each month": lambda: xlsx(
        **{f"{m:%b %Y}": [HEADER[1:], *(r[1:] for r in rs)] for m, rs in by_month()}
    ),
    "a title for each month": lambda: text(
        [x for m, rs in by_month() for x in [[f"{m:%B %Y}"], HEADER[1:], *(r[1:] for r in rs), []]]
    ),
    "a sheet for each month, days across": lambda: xlsx(
        **{
            f"{m.year}年{m.month}月": [["炉号", "项目", *range(1, len(days(m)) + 1), "合计"]]
            + [
                [f, name, *[values[m, f] / len(days(m))] * len(days(m)), values[m, f]]
                for f in NAMES
                for name, values in (("产量", MADE), ("碳排放量", CO2))
            ]
            for m in MONTHS
        }
    ),
}

UNITS = {
    **{
        f"footnote: {note}": lambda note=note: text([*IN_KG, [], [note]])
        for note in (
            "* CO2 in kilograms",
            "Production in t, CO2 in kg",
            "Emissions are reported in kg CO2e.",
            "Units: output (t); emissions (kg)",
            "注：碳排放量单位为千克",
            "Emissionen in kg",
            "CO2 = kg",
        )
    },
    "footnote on all": lambda: text([*ALL_KG, ["All figures in kg"]]),
    "footnote on both": lambda: text([*ALL_KG, ["Production and CO2 are in kg."]]),
    "footnote by a star": lambda: text([[*HEADER[:3], "CO2*"], *IN_KG[1:], ["* in kg"]]),
    "a note beside the table": lambda: text([HEADER, [*IN_KG[1], None, "CO2 in kg"], *IN_KG[2:]]),
    "a sheet of notes": lambda: xlsx(Data=IN_KG, Notes=[["Units"], ["CO2", "kg"]]),
    "a title": lambda: text([["Production report"], ["Unit:", "kg"], *ALL_KG]),
    "a column for all": lambda: text([[*HEADER, "UoM"], *([*r, "kg"] for r in ALL_KG[1:])]),
    "a column for each": lambda: text(
        rows(
            lambda m, f, a, b: [m, f, a / 1000, "kt", b * 1000, "kg"],
            [*HEADER[:3], "Unit", "CO2", "Unit"],
        )
    ),
    "a column that changes midway": lambda: text(
        rows(
            lambda m, f, a, b: [m, f, a, *([b, "t"] if m.year < 2025 else [b * 1000, "kg"])],
            [*HEADER, "排放量单位"],
        )
    ),
    "a column under another name": lambda: text(
        [[*HEADER, "Mengeneinheit"], *([*r, "kg"] for r in ALL_KG[1:])]
    ),
    "measure, value and unit": lambda: text(
        many(
            lambda m, f, a, b: [
                [m, f, "Production", a, "t"],
                [m, f, "Electricity", 13 * a, "MWh"],
                [m, f, "CO2 emissions", b * 1000, "kg"],
            ],
            [*HEADER[:2], "Indicator", "Value", "Unit"],
        )
    ),
    "in the cells": lambda: text(rows(lambda m, f, a, b: [m, f, f"{a} t", f"{b * 1000:.0f} kg"])),
    "a format's text": lambda: formatted(IN_KG, 3, '#,##0 "kg"'),
    "a format's text in .xls": lambda: formatted(IN_KG, 3, '#,##0 "kg"', xlwt),
    "a format that divides": lambda: formatted([HEADER, *ROWS], 3, '0.0," kt"'),
    "a format that divides by a k": lambda: formatted([HEADER, *ROWS], 3, '0.0,"k"'),
    "a format that shows the header's unit": lambda: formatted(
        [[*HEADER[:3], "CO2 (t)"], *IN_KG[1:]], 3, "#,##0,"
    ),
    "a format for 万": lambda: formatted([[*HEADER[:3], "排放量(万吨)"], *ROWS], 3, r"0\.0,"),
    "dots for thousands": lambda: text(
        rows(lambda m, f, a, b: [m, f, f"{a:,}".replace(",", "."), str(b).replace(".", ",")]), ";"
    ),
}

KINDS = {
    **{
        f"rows: {actual} and {budget}": lambda pair=(actual, budget), name=name: text(
            many(_budget(*pair), [*HEADER, name])
        )
        for name, actual, budget in (
            ("Type", "ACT", "BUD"),
            ("类别", "实际", "计划"),
            ("Version", "Ist", "Soll"),
            ("Status", None, "Forecast"),
        )
    },
    "budget columns": lambda: text(
        rows(
            lambda m, f, a, b: [m, f, 999, a, a - 999, 9999, b],
            [*HEADER[:2], "Planned output", "Output", "Variance", "CO2 (budget)", "Actual CO2"],
        )
    ),
    "budget under groups": lambda: text(
        [
            [None, None, "Production", None, "CO2", None],
            *rows(lambda m, f, a, b: [m, f, 9, a, 99, b], HEADER[:2] + ["Budget", "Actual"] * 2),
        ]
    ),
    "budget as a group": lambda: text(
        [
            [None, None, None, None, "Budget"],
            *rows(lambda *row: [*row, 9, 99], HEADER + HEADER[2:]),
        ]
    ),
    "a budget sheet": lambda: xlsx(
        Budget=rows(lambda m, f, *_: [m, f, 9, 99]), Data=[HEADER, *ROWS]
    ),
    "a budget section": lambda: text([HEADER, *ROWS, ["Budget"], [date(2025, 3, 1), "#1", 9, 99]]),
    "budget for months to come": lambda: text(
        [
            [*HEADER, "Scenario"],
            *([*r, "Actual"] for r in ROWS),
            [date(2025, 3, 1), "#1", 9, "tbd", "Forecast"],
        ]
    ),
    "budget rows, months across": lambda: text(
        once(
            [["Furnace", "Item", "Type", *MONTHS]]
            + [
                [f, name, kind, *(values[m, f] if kind == "Actual" else 9 for m in MONTHS)]
                for f, (name, values), kind in product(NAMES, BOTH.items(), ("Plan", "Actual"))
            ],
            0,
            1,
        )
    ),
    "year to date beside the month": lambda: text(
        rows(lambda m, f, a, b: [m, f, a, so_far(MADE)[m, f], b], [*HEADER[:3], "累计产量", "CO2"])
    ),
    "fiscal year to date": lambda: text(
        rows(
            lambda m, f, *_: [m, f, so_far(MADE, 7)[m, f], so_far(CO2, 7)[m, f]],
            [*HEADER[:2], "Cumulative output (t)", "CO2 (YTD)"],
        )
    ),
    "year to date by its title": lambda: xlsx(
        Production=[["Production, year to date"], *wide(so_far(MADE))], CO2=wide(CO2)
    ),
    "a title that only says YTD": lambda: text([["Report YTD"], HEADER, *ROWS]),
    "month to date": lambda: text(
        [[*HEADER[:2], "Production MTD", "CO2 MTD"]]
        + [[d, f, a * d.day, b * d.day] for d, f, a, b in daily()[1:]]
    ),
    "subtotals of many names": lambda: text(
        [HEADER, *ROWS]
        + [
            [x, "#1", 9, 99]
            for x in ("2024-Q1", "H1 2024", "一季度", "2024", "FY24", "Summe", "YTD")
        ]
    ),
    "bare sums between months": lambda: text(
        [HEADER]
        + [
            row
            for m, rs in by_month()
            for row in [*rs, [None, None, *(sum(v[m, f] for f in NAMES) for v in BOTH.values())]]
        ]
    ),
    "zeros and errors for months to come": lambda: xlsx(
        Data=rows(lambda *r: [*r, r[3] / r[2]], [*HEADER, "Factor"])
        + [[date(2025, n, 1), f, 0, 0, "#DIV/0!"] for n in range(3, 13) for f in NAMES]
    ),
    "a power factor": lambda: text(rows(lambda *r: [*r, 0.9], [*HEADER, "Power factor"])),
    "a sheet of power factors": lambda: xlsx(
        Output=wide(MADE), CO2=wide(CO2), 功率因数=wide(dict.fromkeys(MADE, 0.9))
    ),
    "each furnace's power factor": lambda: text(
        [["Month", *(f"{f} {x}" for f in NAMES for x in ("output", "power factor", "CO2"))]]
        + [[m, *(x for f in NAMES for x in (MADE[m, f], 0.9, CO2[m, f]))] for m in MONTHS]
    ),
    "last year beside this": lambda: xlsx(
        Output=[[*r, 5 if n else "Last year"] for n, r in enumerate(wide(MADE))], CO2=wide(CO2)
    ),
}

CALENDARS = {
    "fiscal years from July": lambda: text(
        rows(lambda m, *r: [fiscal(m, 7).replace("/", "-"), f"{m:%B}", *r], ["FY", *HEADER])
    ),
    "fiscal years with month numbers": lambda: text(
        rows(lambda m, *r: [fiscal(m), m.month, *r], ["Financial year", *HEADER])
    ),
    "fiscal years down": lambda: xlsx(
        **{
            name: [["Furnace", "Year", *ABBR[3:], *ABBR[:3]]]
            + [
                [f, f"FY{y}/{y - 1999}"]
                + [values.get((date(y + n // 12, n % 12 + 1, 1), f)) for n in range(3, 15)]
                for f, y in product(NAMES, YEARS[:2])
            ]
            for name, values in BOTH.items()
        }
    ),
    "UTC from Norway": lambda: text(
        months(lambda m: pd.Timestamp(m, tz="Europe/Oslo").tz_convert("UTC").isoformat())
    ),
    "UTC from Britain": lambda: text(
        months(lambda m: pd.Timestamp(m, tz="Europe/London").tz_convert("UTC").isoformat())
    ),
    "UTC from Brazil": lambda: text(months(lambda m: f"{m}T03:00:00.000Z")),
    "the last second in UTC": lambda: text(months(lambda m: f"{last_day(m)}T15:59:59Z")),
    "local midnight": lambda: text(months(lambda m: f"{m}T00:00:00+08:00")),
    "days in UTC": lambda: text(daily(lambda day: f"{day - timedelta(1)} 16:00 UTC")),
    "milliseconds": lambda: text(months(lambda m: pd.Timestamp(m, tz="Asia/Tokyo").value // 10**6)),
    "start and end": lambda: text(
        rows(lambda m, *r: [m, last_day(m), *r], ["Start date", "End date", *HEADER[1:]])
    ),
    "an end on the next 1st": lambda: text(
        rows(lambda m, *r: [last_day(m) + timedelta(1), m, *r], ["To", "From", *HEADER[1:]])
    ),
    "from the 26th to the 25th": lambda: text(
        rows(
            lambda m, *r: [(m - timedelta(1)).replace(day=26), m.replace(day=25), *r],
            ["开始日期", "结束日期", *HEADER[1:]],
        )
    ),
    "a range in one cell": lambda: text(
        months(lambda m: f"{m:%d.%m.%Y} - {last_day(m):%d.%m.%Y}", "Period")
    ),
    "period end": lambda: text(months(last_day, "Period end")),
    "years down": lambda: xlsx(
        **{n: [["Furnace", "Year", *ABBR, "Total"], *_year_rows(v)] for n, v in BOTH.items()}
    ),
    "years down, a sheet for each furnace": lambda: xlsx(
        **{
            f: [
                row
                for name, values in BOTH.items()
                for row in [
                    [name],
                    ["Year", *ABBR],
                    *(r[1:-1] for r in _year_rows(values) if r[0] == f),
                ]
            ]
            for f in NAMES
        }
    ),
    "years across": lambda: xlsx(
        **{
            name: [["Furnace", "Month", *YEARS]]
            + [
                [f, ABBR[n], *(values.get((date(y, n + 1, 1), f)) for y in YEARS)]
                for f, n in product(NAMES, range(12))
            ]
            for name, values in BOTH.items()
        }
    ),
    "years over months": lambda: xlsx(
        **{
            name: [
                [None, *(m.year if m.month == 1 or m == MONTHS[0] else None for m in MONTHS)],
                ["Furnace", *turned(wide(values, "{:%b}".format))[0][1:]],
                *turned(wide(values))[1:],
            ]
            for name, values in BOTH.items()
        }
    ),
    "years as headings": lambda: text(
        [HEADER]
        + [x for y in YEARS for x in [[y], *([f"{m:%b}", *r] for m, *r in ROWS if m.year == y)]]
    ),
    "German": lambda: text(named("Jan. Feb. Mrz. Apr. Mai Juni Juli Aug. Sept. Okt. Nov. Dez.")),
    "French": lambda: text(named("janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.")),
    "Spanish": lambda: text(named("ene feb mar abr may jun jul ago sep oct nov dic")),
    "Russian": lambda: text(
        named("январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь")
    ),
    "Norwegian": lambda: text(named("jan feb mars april mai juni juli aug sep okt nov desember")),
    "Korean": lambda: text(months(lambda m: f"{m.year}년 {m.month}월")),
    "1904 dates": lambda: from_1904(lambda m: datetime(m.year, m.month, 1)),
    "1904 serials": lambda: from_1904(lambda m: (m - date(1904, 1, 1)).days),
}

LAYOUTS = {
    "side by side under titles": lambda: text(
        beside([["Production"], *wide(MADE)], [["CO2"], *wide(CO2)])
    ),
    "side by side without a gap": lambda: text(
        beside(rows(lambda *r: r[:3], HEADER[:3]), [r[:2] + r[3:] for r in [HEADER, *ROWS]], gap=0)
    ),
    "side by side at different heights": lambda: text(
        beside([["Production"], *wide(MADE)], [[], [], ["CO2"], *wide(CO2)], gap=2)
    ),
    "furnaces side by side": lambda: text(
        [
            ["All figures in kg"],
            *beside(
                *([[f], *([r[0], *r[2:]] for r in ALL_KG if r[1] in (f, "Furnace"))] for f in NAMES)
            ),
        ]
    ),
    "years side by side": lambda: text(
        beside(*([[y], HEADER, *([f"{m:%b}", *r] for m, *r in ROWS if m.year == y)] for y in YEARS))
    ),
    "stacked in two layouts": lambda: text(
        [*rows(lambda *r: r[:3], HEADER[:3]), [], ["CO2"], *turned(wide(CO2))]
    ),
    "sections, months across": lambda: text(
        [
            ["Furnace", *MONTHS],
            ["Production (t)"],
            *turned(wide(MADE))[1:],
            ["CO2 (t)"],
            *turned(wide(CO2))[1:],
            ["Electricity"],
            ["#1", *([7] * len(MONTHS))],
        ]
    ),
    "a section for each furnace": lambda: text(
        [[HEADER[0], *HEADER[2:]]]
        + [x for f in NAMES for x in [[f], *([r[0], *r[2:]] for r in ROWS if r[1] == f)]]
    ),
    "pandas, furnaces on top": lambda: PIVOT.swaplevel(axis=1).sort_index(axis=1).to_csv().encode(),
    "pandas, without names": lambda: PIVOT.rename_axis(columns=[None] * 2).to_csv().encode(),
    "pandas to Excel": lambda: _pandas_excel(PIVOT),
    "pandas, turned": lambda: _pandas_excel(PIVOT.T),
    "pandas to HTML": lambda: PIVOT.to_html().encode(),
    "pandas with its index": lambda: FRAME.to_csv().encode(),
    "units on the lower row": lambda: text(
        [[None, None, *HEADER[2:]], [*HEADER[:2], "(t)", "(kg)"], *IN_KG[1:]]
    ),
    "a letterhead": lambda: text([["Plant", "North", "Date", "2025-03-04"], [], HEADER, *ROWS]),
    "unknown headers over plain keys": lambda: text([["PER", "EQUIP", *HEADER[2:]], *ROWS]),
    "Portuguese headers": lambda: text([["Mês", "Forno", "Produção (t)", "Emissões (t)"], *ROWS]),
    "HTML with a footnote": lambda: html(
        IN_KG, "<h1>Plant</h1><script>a='<td>'</script>", "<p>CO<sub>2</sub> in kg</p>"
    ).encode(),
    "HTML in GBK": lambda: html(
        [["月份", "炉号", "产量", "排放量"], *ROWS], '<meta charset="gb2312">'
    ).encode("gbk"),
    "HTML in UTF-16": lambda: html([HEADER, *ROWS]).encode("utf-16"),
    "HTML packed as a mail": lambda: (
        'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="x"\n\n--x\n'
        f"Content-Type: text/html\n\n{html([HEADER, *ROWS])}\n--x--\n"
    ).encode(),
    "XML of two sheets": lambda: xml(Production=wide(MADE), CO2=wide(CO2)).encode(),
    **{
        f"respelt as {name}": lambda name=name: text(
            rows(lambda m, f, *r: [m, name if f == "#2" and m.year > 2024 else f, *r])
        )
        for name in ("Furnace 02", "F2", "二号炉", "No. 2", "2#")
    },
}

SHAPES = FINER | UNITS | KINDS | CALENDARS | LAYOUTS
