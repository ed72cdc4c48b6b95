"""The workbook reference, from the schema."""

from cmssos_xl.model.settings import Settings
from cmssos_xl.workbook.fields import Field
from cmssos_xl.workbook.schema import SHEETS
from cmssos_xl.workbook.settings_schema import SETTINGS, setting_text

OPENING = """\
# Workbook reference

<!-- Made from the schema by "python -m scripts.refresh". -->

Each sheet holds one table. **Bold** columns are required. Other sheets and columns are yours, and are left alone.
[Typing data](typing-data.md) says how values may be written, and [the planning rules](planning-rules.md) what
they mean.
"""
KINDS = {
    "whole": "whole number",
    "machines": "whole number, or `any`",
    "price or first": "number, or `first`",
    "ratio": "share",
    "gap": "share",
    "today": "day, date or `today`",
    "dates": "date, or range of dates",
    "quality": "share or grade",
    "start": "day or date",
    "end": "day or date",
    "yes/no": "yes or no",
    "weekdays": "days of the week",
    "any": "",
}


def reference_page() -> str:
    lines = [OPENING]
    for sheet in SHEETS.values():
        lines += [f"## {sheet.name}{'' if sheet.required else ' (optional)'}", "", sheet.help, ""]
        if sheet.name == "Settings":
            lines += [
                "Its columns are **Setting** and **Value**.",
                "",
                "| Setting | Default | Takes | Meaning |",
                "|---" * 4 + "|",
            ]
            lines += [f"| {s.name} | {setting_text(s, Settings())} | {_takes(s)} | {s.help} |" for s in SETTINGS]
        else:
            lines += ["| Column | Takes | Meaning |", "|---" * 3 + "|"]
            lines += [
                f"| {f'**{c.name}**' if c.required else c.name} | {_takes(c)} | {c.help} |" for c in sheet.columns
            ]
        lines.append("")
    return "\n".join(lines)


def _takes(field: Field) -> str:
    if len(field.choices) > 8:
        return "see [What if](what-if.md)"
    return ", ".join(f"`{choice}`" for choice in field.choices) or KINDS.get(field.kind, field.kind)
