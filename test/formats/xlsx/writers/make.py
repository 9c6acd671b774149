"""Writes the workbooks in this folder. It needs openpyxl, XlsxWriter and LibreOffice; the tests need none of them."""
import datetime
import pathlib
import subprocess
import tempfile

import openpyxl
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

HERE = pathlib.Path(__file__).resolve().parent
FORMATS = ["0", "General", "00000", '#,##0.00 "EUR"', "dd/mm/yyyy", "m/d/yy h:mm", "General", "General"]
ROWS = [
    ["ean", "make", "zip", "price", "sold", "seen", "used", "doors"],
    [4006381333931, "Citroën <C4> & co", 2134, 1.234, datetime.date(2024, 3, 4), datetime.datetime(2024, 3, 4, 9, 30), True, "=2+2"],
    ["007", "two\nlines 🚗", "SW1A", 0.1 + 0.2, datetime.date(1999, 12, 31), None, False, 5],
]


def with_openpyxl(name, **settings):
    book = openpyxl.Workbook()
    for key, value in settings.items():
        setattr(book, key, value)
    book.active.title = "Stock"
    for row in ROWS:
        book.active.append(row)
        for cell, code in zip(book.active[book.active.max_row], FORMATS):
            cell.number_format = code
    book.save(HERE / name)


def with_xlsxwriter(name, **options):
    with xlsxwriter.Workbook(HERE / name, options) as book:
        book.add_worksheet("Notes").write("A1", "The stock is on the next sheet.")
        sheet = book.add_worksheet("Stock")
        for line, row in enumerate(ROWS):
            for column, (value, code) in enumerate(zip(row, FORMATS)):
                result = [4] if value == "=2+2" else []
                sheet.write(line + 2, column + 1, value, book.add_format({"num_format": code}), *result)


def with_libreoffice(kind):
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["soffice", "--headless", "--convert-to", kind, "--outdir", folder, HERE / "openpyxl.xlsx"], check=True)
        (HERE / f"libreoffice.{kind}").write_bytes(pathlib.Path(folder, f"openpyxl.{kind}").read_bytes())


with_openpyxl("openpyxl.xlsx")
with_openpyxl("openpyxl-1904.xlsx", epoch=CALENDAR_MAC_1904)
with_openpyxl("openpyxl-iso.xlsx", iso_dates=True)
with_xlsxwriter("xlsxwriter.xlsx")
with_xlsxwriter("xlsxwriter-inline-1904.xlsx", constant_memory=True, date_1904=True)
for kind in ["xlsx", "xls", "ods"]:
    with_libreoffice(kind)
