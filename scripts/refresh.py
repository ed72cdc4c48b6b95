"""Remakes the committed files that the product makes: python -m scripts.refresh"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from .reference_page import reference_page

ROOT = Path(__file__).parents[1]
EXAMPLES = {"motorcycle": ROOT / "workbook_template.xlsx", "furniture": ROOT / "examples/furniture.xlsx"}
HAND_OUTS = {"sme-trial-furniture.html": "furniture-sme.html", "order-hotel-chairs.html": "furniture-customer.html"}


def cmssos(*arguments: object) -> None:
    subprocess.run([sys.executable, "-m", "cmssos_xl", *map(str, arguments)], check=True, stdout=subprocess.DEVNULL)


def main() -> None:
    (ROOT / "docs/workbook.md").write_text(reference_page(), encoding="utf-8")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        for example, path in EXAMPLES.items():
            cmssos("new", path, "--example", example, "--force")
            cmssos("solve", shutil.copy(path, scratch / f"{example}.xlsx"), "--hand-outs", "all")
        for study in ("compare", "sweep", "tradeoff"):
            cmssos(study, scratch / "motorcycle.xlsx")
        for report in (scratch / "reports").glob("*.html"):
            shutil.copy(report, ROOT / "reports")
        for source, target in HAND_OUTS.items():
            shutil.copy(scratch / "reports/furniture-hand-outs" / source, ROOT / "reports" / target)


if __name__ == "__main__":
    main()
