"""Writes the files beside it, each with the library that users would.

It needs pandas, pyarrow, polars, fastparquet, XlsxWriter, xlwt and SciPy. In each
file Oak goes 100, 110, 99 and Elm goes 50, 40, 60.
"""

import datetime

import numpy as np
import pandas as pd
import polars as pl
import scipy.io
import xlwt

PRICES = pd.DataFrame({"Oak": [100.0, 110.0, 99.0], "Elm": [50.0, 40.0, 60.0]})
DAYS = pd.date_range("2024-04-01", periods=3, name="Date")


def parquet() -> None:
    quarters = pd.period_range("2024Q1", periods=3, freq="Q-MAR")
    PRICES.set_axis(quarters).astype("float16").to_parquet("pandas-quarters-float16.parquet")
    PRICES.set_axis(pd.RangeIndex(2021, 2024, name="Year")).to_parquet("pandas-range.parquet")
    PRICES.set_axis(DAYS).to_parquet("fastparquet-lz4.parquet", engine="fastparquet", compression="LZ4")
    PRICES.set_axis(DAYS).to_parquet("pyarrow-lz4-raw.parquet", compression="lz4", data_page_version="2.0", row_group_size=2)
    months = pd.date_range("2024-04-01", periods=3, freq="MS", tz="Europe/Berlin", name="Date")
    pl.from_pandas(PRICES.set_axis(months).reset_index()).write_parquet("polars-berlin.parquet")


def workbooks() -> None:
    long = PRICES.set_axis(DAYS).stack().rename_axis(["Date", "Ticker"]).rename("Close")
    long.to_excel("pandas-merged.xlsx", engine="xlsxwriter")
    months = pd.date_range("1899-11-01", periods=3, freq="MS", name="Date")
    PRICES.set_axis(months).to_excel("xlsxwriter-1899.xlsx", engine="xlsxwriter")

    book = xlwt.Workbook()
    book.dates_1904 = True
    draft, sheet = book.add_sheet("Draft"), book.add_sheet("Prices")
    draft.visibility = 1
    for page, scale in (draft, [1, 2, 3]), (sheet, [1, 1, 1]):
        for column, name in enumerate(["Date", "Oak", "Elm"]):
            page.write(0, column, name)
        for row, (oak, elm) in enumerate(PRICES.to_numpy()):
            page.write(row + 1, 0, datetime.date(2024, 4, row + 1), xlwt.easyxf(num_format_str="d-mmm"))
            page.write(row + 1, 1, oak * scale[row], xlwt.easyxf(num_format_str="[$€-407]0.00"))
            page.write(row + 1, 2, elm)
    book.save("xlwt.xls")


def matlab() -> None:
    scipy.io.savemat("plain.mat", {"data": PRICES.to_numpy()})
    variables = {
        "days": [day.toordinal() + 366.0 for day in DAYS],
        "op": np.ones((3, 2)),
        "cl": PRICES.to_numpy().astype("uint8"),
        "names": np.array(["Oak", "Elm"], dtype=object),
    }
    scipy.io.savemat("compressed.mat", variables, do_compression=True)


parquet()
workbooks()
matlab()
