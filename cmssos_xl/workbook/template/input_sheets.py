"""The input sheets: each a table with help above its columns, and drop-downs."""

import math
from datetime import date

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from ...findings import listed
from ...model.settings import Settings
from ...xlsx.grid import column_letters
from ...xlsx.page import cell_reference
from ..fields import Field, Sheet
from ..schema import CHANGES, SHEETS
from ..settings_schema import FIRST_SETTINGS, SETTINGS, setting_value
from . import look
from .content import Content, Rows, blank
from .start_sheet import LISTS

HELP_ROW, HEADER_ROW = 2, 3
LAST_ROW = 20_000
"""Drop-downs reach this far."""
NEW_SETTINGS = Settings(good_enough=0.005, stop_when_idle=4.0)
"""These two end a typical solve of 20 orders in about ten seconds."""
MORE_SETTINGS = "More, if you need them"
TODAY_CELL = f"Settings!$B${HEADER_ROW + 2 + FIRST_SETTINGS.index('Today')}"
DUE_TODAY, UNDER_WAY = "#FFF2CC", "#D6EAF8"
SETTING_HELP = Field("What it does", "text", "", width=95)


def write_input_sheet(sheet: Worksheet, schema: Sheet, content: Content, pen: look.Pen) -> None:
    """Write an input sheet, with its title, its help, and its table."""
    sheet.set_row(0, 32)
    pen.write(sheet, 0, 0, schema.name, look.TITLE)
    rows = content.tables.get(schema.name, [])
    folded = _folded(schema, content.tables.get(schema.name, []))
    more = ""
    if folded:
        more = f" For {listed(field.name for field in folded)}, click the + above the columns."
    pen.write(sheet, 1, 0, schema.help + more, look.NOTE)
    sheet.repeat_rows(HEADER_ROW)
    if schema.name == "Distances" and content.matrix:
        _write_matrix(sheet, content.matrix, pen)
    elif schema.name == "Settings":
        _write_settings(sheet, schema, rows, pen)
    else:
        declared = {field.name for field in schema.columns}
        notes = (Field(title, "text", "", width=34) for title in (rows[0] if rows else ()) if title not in declared)
        _write_table(sheet, schema, rows, pen, tuple(notes))
    if schema.name == "Bookings":
        rule = {"type": "formula", "criteria": due_today_formula(HEADER_ROW + 2, "E", "F", TODAY_CELL)}
        cells = HEADER_ROW + 1, 0, LAST_ROW - 1, len(schema.columns) - 1
        sheet.conditional_format(*cells, rule | {"format": pen.format({"bg_color": DUE_TODAY})})
        row = HEADER_ROW + 2
        rule = {"type": "formula", "criteria": f'=AND($F{row}<>"",OR($G{row}="",$G{row}>={_today(TODAY_CELL)}))'}
        sheet.conditional_format(*cells, rule | {"format": pen.format({"bg_color": UNDER_WAY})})


def due_today_formula(row: int, start: str, started: str, today: str) -> str:
    """Return the formula that says whether a row of Bookings should start by the end of Today, and is not reported."""
    return f'=AND(ISNUMBER(${start}{row}),${started}{row}="",${start}{row}<INT({_today(today)})+1)'


def _today(cell: str) -> str:
    return f"IF(ISNUMBER({cell}),{cell},TODAY())"


def define_lists(book: Workbook, lists: Worksheet) -> None:
    """Define the names behind the drop-downs. Each is anchored on a header, so that deleting rows cannot break it."""
    for source in sorted({column.names_from for schema in SHEETS.values() for column in schema.columns} - {""}):
        sheet, column = source.split(".")
        letter = column_letters(1 + SHEETS[sheet].columns.index(SHEETS[sheet].column(column)))
        header = f"{sheet}!${letter}${HEADER_ROW + 1}"
        book.define_name(_list_name(source), f"=OFFSET({header},1,0,MAX(1,COUNTA({header}:${letter}${LAST_ROW})-1),1)")
    # Too long to stand in the drop-down itself.
    lists.write_column(0, 0, CHANGES)
    book.define_name(_list_name("Change"), f"={cell_reference(LISTS, f'$A$1:$A${len(CHANGES)}')}")


def _list_name(source: str) -> str:
    return f"List_{source.replace('.', '_')}"


def _write_table(sheet: Worksheet, schema: Sheet, rows: Rows, pen: look.Pen, more: tuple[Field, ...] = ()) -> None:
    fields = {field.name.casefold(): field for field in (*schema.columns, *more)}
    folded = _folded(schema, rows)
    columns = []
    for index, field in enumerate(fields.values()):
        properties = look.column_format(field)
        follows_a_fold = index > 0 and list(fields.values())[index - 1] in folded
        outline = {"level": 1, "hidden": True} if field in folded else {"collapsed": follows_a_fold}
        sheet.set_column(index, index, field.width, pen.format(properties), outline)
        side = look.NUMBER if "indent" in properties else {}
        pen.write(sheet, HELP_ROW, index, field.help or None, look.HELP | side)
        header = (look.HEADER if field.required else look.OPTIONAL_HEADER) | side
        columns.append({"header": field.name, "header_format": pen.format(header), "format": pen.format(properties)})
        _add_drop_down(sheet, field, (HEADER_ROW + 1, index, LAST_ROW - 1, index))
    table = {"name": f"{schema.name}_table", "columns": columns, "style": "Table Style Light 1"}
    sheet.add_table(HEADER_ROW, 0, HEADER_ROW + max(1, len(rows)), len(fields) - 1, table)
    for number, row in enumerate(rows, HEADER_ROW + 1):
        for index, field in enumerate(fields.values()):
            value = row.get(field.name)
            properties = look.column_format(field)
            if isinstance(value, str) and field.kind == "any" and len(value) > field.width:
                properties = properties | {"text_wrap": True}
                sheet.set_row(number, min(400, 15 * math.ceil(1.1 * len(value) / field.width)))
            pen.write(sheet, number, index, value, properties | {"valign": "top"})
    if list(fields.values())[-1] in folded:
        sheet.set_column(len(fields), len(fields), None, None, {"collapsed": True})
    lines = max(math.ceil(len(field.help) / (field.width - 2)) for field in fields.values())
    sheet.set_row(HELP_ROW, 12.5 * lines + 4)
    sheet.freeze_panes(HEADER_ROW + 1, 0)


def _folded(schema: Sheet, rows: Rows) -> list[Field]:
    """Return the rare columns that the content does not use."""
    return [field for field in schema.columns if field.rare and all(row.get(field.name) is None for row in rows)]


def _write_settings(sheet: Worksheet, schema: Sheet, given: Rows, pen: look.Pen) -> None:
    typed = {row["Setting"]: row["Value"] for row in given}
    fields = [*SETTINGS[: len(FIRST_SETTINGS)], None, *SETTINGS[len(FIRST_SETTINGS) :]]
    is_folded = typed.keys() <= {*FIRST_SETTINGS, *blank(date.min).settings}
    sheet.outline_settings(symbols_below=False)
    rows = [
        {"Setting": f.name if f else MORE_SETTINGS, "Value": f and typed.get(f.name, setting_value(f, NEW_SETTINGS))}
        for f in fields
    ]
    _write_table(sheet, schema, rows, pen, (SETTING_HELP,))
    sheet.set_row(HELP_ROW, 16)
    for number, (field, row) in enumerate(zip(fields, rows, strict=True), HEADER_ROW + 1):
        if field is None:
            pen.write(sheet, number, 0, MORE_SETTINGS, look.SECTION)
            if is_folded:
                pen.write(sheet, number, 2, "Click the + in the left margin.", look.NOTE | {"valign": "bottom"})
            sheet.set_row(number, 30, None, {"collapsed": is_folded})
            continue
        if field.kind in ("share", "ratio", "gap"):
            pen.write(sheet, number, 1, row["Value"], {"num_format": "0.0%", "align": "left", "valign": "top"})
        pen.write(sheet, number, 2, field.help, look.NOTE | {"text_wrap": True})
        outline = {} if field.name in FIRST_SETTINGS else {"level": 1, "hidden": is_folded}
        sheet.set_row(number, 4 + 13 * math.ceil(len(field.help) / 105), None, outline)
        _add_drop_down(sheet, field, (number, 1, number, 1))


def _write_matrix(sheet: Worksheet, matrix: list[list[object]], pen: look.Pen) -> None:
    pen.write(sheet, HELP_ROW, 0, "From the row's place to the column's.", look.NOTE)
    sheet.set_column(0, 0, 22)
    sheet.set_column(1, len(matrix[0]), 12)
    sheet.set_row(HEADER_ROW, 32)
    for number, row in enumerate(matrix, HEADER_ROW):
        for column, value in enumerate(row):
            header = look.HEADER | {"text_wrap": True, "align": "right" if column else "left"}
            pen.write(
                sheet,
                number,
                column,
                value,
                header if number == HEADER_ROW or not column else {"num_format": "#,##0.0"},
            )
    sheet.freeze_panes(HEADER_ROW + 1, 1)


def _add_drop_down(sheet: Worksheet, field: Field, cells: tuple[int, int, int, int]) -> None:
    source: str | list[str] = ["yes", "no"] if field.kind == "yes/no" else list(field.choices)
    if field.names_from or field.choices == CHANGES:
        source = f"={_list_name(field.names_from or field.name)}"
    if source:
        where = f"in {field.names_from.split('.')[0]} yet" if field.names_from else "one of the choices"
        warning = {"error_type": "warning", "error_title": field.name, "error_message": f"This is not {where}."}
        sheet.data_validation(*cells, {"validate": "list", "source": source, **warning})
