import csv

import numpy as np
import openpyxl
import pytest

from mbd import InputError, tables

TEXTS = ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "#N/A", "Süd, 1"]


def test_csv_text_cannot_start_a_formula_and_numbers_stay_numbers(tmp_path):
    tables.write_table(tmp_path / "t.csv", [TEXTS, [-1.5, np.float64(2.5), np.int64(3), None, np.nan]])
    with (tmp_path / "t.csv").open(encoding="utf-8-sig", newline="") as file:
        texts, numbers = csv.reader(file)
    assert texts == [f"'{text}" for text in TEXTS[:5]] + TEXTS[5:]
    assert numbers == ["-1.5", "2.5", "3", "", ""]


def test_workbook_text_is_stored_as_text(tmp_path):
    tables.write_table(tmp_path / "t.xlsx", [[*TEXTS, "bell\a"], [-1.5, np.nan, np.int64(3)]])
    texts, numbers = openpyxl.load_workbook(tmp_path / "t.xlsx").active.rows
    assert [(cell.value, cell.data_type) for cell in texts] == [(text, "s") for text in [*TEXTS, "bell\ufffd"]]
    assert [cell.value for cell in numbers[:3]] == [-1.5, None, 3]


def test_a_table_too_long_for_excel_is_refused_whole(tmp_path, monkeypatch):
    monkeypatch.setattr(tables, "EXCEL_ROWS", 2)
    with pytest.raises(InputError, match=r"\.csv"):
        tables.write_table(tmp_path / "t.xlsx", [[1], [2], [3]])
    assert not list(tmp_path.iterdir())
