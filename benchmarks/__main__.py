"""Prints the tables of docs/benchmarks.md: python -m benchmarks [--books FOLDER] [--job-shops FOLDER]"""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

from .books import book_rows, growth_rows, harder_rows, report_rows, template_rows
from .job_shops import job_shop_rows


def print_table(rows: Iterator[list[str]]) -> None:
    for number, row in enumerate(rows):
        print(f"| {' | '.join(row)} |" + f"\n|{'---|' * len(row)}" * (number == 0), flush=True)
    print()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("--books", type=Path, help="a folder with one-11x10.xlsx and the other five books")
    parser.add_argument("--job-shops", type=Path, help="a folder with mk01.txt and the others, and best_known.csv")
    parser.add_argument("--no-baselines", action="store_true", help="leave out the plain model and PyJobShop")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        print_table(template_rows())
        print_table(report_rows(options.books, Path(folder)))
        if options.books:
            print_table(book_rows(options.books, baselines=not options.no_baselines))
            print_table(harder_rows(options.books, Path(folder)))
        print_table(growth_rows(options.books, Path(folder)))
        if options.job_shops:
            print_table(job_shop_rows(options.job_shops, Path(folder), baselines=not options.no_baselines))


main()
