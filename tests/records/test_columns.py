import io
import zipfile

import numpy as np
import pytest
from openpyxl import Workbook

import mbd
from mbd.scenarios import text
from mbd.scenarios.readers import sheet, workbook


@pytest.mark.parametrize(
    "content",
    [
        "0;0\n0,02;0,0063\n0,04;-1,5",
        "0 0\n0,02 0,0063\n0,04 -1,5",
        "0, 0\n0.02, 0.0063\n0.04, -1.5",
        "0 0 \n2.0D-02 6.3d-3 \n.4000E-01-.1500E+01 ",
        "Northridge, January 1994\n0 0\n0.02 0.0063\n0.04 −1.5",
        "sep=;\nStation;12\n\nTime;u\n(s);(m)\n0;0;\n0.02;0.0063;\n;;\n0.04;-1.5;",
        "# Time (s)  Disp (m)\n0 0\n# a remark\n0.02 0.0063\n0.04 -1.5",
        "u [M],note,TIME_ms\n0,a,0\n0.0063,b,20\n-1.5,c,40",
        "time,7\n0,0\n0.02,0.0063\n0.04,-1.5",
    ],
)
def test_plain_tables_in_many_spellings(read, content):
    (channel,) = read(content, unit="m")
    assert channel.time == pytest.approx([0, 0.02, 0.04])
    assert channel.values.tolist() == [0, 0.0063, -1.5]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("t,u\n", "no rows of numbers"),
        ("t,u\n0,1\n", "only row"),
        ("t,u\n0,0\n1,nan\n2,0", "line 3: 'nan' in u"),
        ("t,u\n0,0\n1,\n2,0", "line 3: a value is missing in u"),
        ("t,u\nn/a,0\n1,1\n2,0\n3,1", "line 2: 'n/a' in t"),
        ("t,u\n#DIV/0!,0\n1,1\n2,0\n3,1", "line 2: '#DIV/0!'"),
        ("nan\n1.5\n2.5", "line 1: 'nan'"),
        ("0.5 g\n1.5\n2.5\n3.5\n4.5\n5.5", "line 1"),
        ("0 0\n1 1\n2 2\n3", "line 4: it has 1 values"),
        ("t,u\n0,0\n1,1,234.5\n2,0\n3,1.5", "line 3: it has 3 values"),
        ("t,u\n0,0\n2,1\n1,2", "line 4: time runs backwards"),
        ("t,u\n0,0\n1,1\n1,2", "line 4: time stands still"),
        ("t,u\n0,0\n1,0\n2,0\n4,0\n5,0\n6,0", "line 5: there is a gap from 2 to 4"),
        ("t;u\n0;0,5\n1;1.234\n2;0", "line 3: '1.234' has another decimal mark"),
        ("t;u\n0;0\n1;1,234\n2;0", "line 3.*decimals or thousands"),
        ("0,5\n1,25\n0,75", "line 1.*one number or two"),
        ("time (min),u\n0,0\n1,1", "in 'min'"),
        ("x,y\n1.5,2\n,\n3,4", "line 3: it is empty"),
        (b"\x00\x01\x02\x03", "not a text file"),
        (b"\xd0\xcf\x11\xe0", r"Save it as \.xlsx"),
        (b"PK\x03\x04 and no more", "damaged"),
    ],
)
def test_doubtful_tables_are_refused_with_the_line(read, content, cause):
    with pytest.raises(mbd.InputError, match=cause):
        read(content)


def test_options_settle_what_is_in_doubt(read):
    assert read("0,5\n1,25\n0,75", decimal=",")[0].values.tolist() == [0.5, 1.25, 0.75]
    assert read("0,01\n1,25")[0].values.tolist() == [0.01, 1.25]
    assert len(read("t,u\n0,0\n1,0\n2,0\n4,0\n5,0\n6,0", allow_gaps=True)[0].time) == 6
    assert read("Aika,u\n0,0\n0.5,1", time_column=1)[0].time.tolist() == [0, 0.5]
    assert [each.name for each in read("0 5\n1 3\n2 9", dt=0.1, layout="columns")] == ["column 1", "column 2"]


def test_a_recorders_uneven_times_are_kept(motion):
    assert motion("0.02 1\n0.06 3\n0.10 5\n0.16 8\n", unit="m", scale=0.01)(0.13) == pytest.approx(0.065)


def test_a_lasting_change_of_step_is_no_gap(read):
    time = np.concatenate([np.arange(0, 1, 0.005), np.arange(1, 1.2, 0.02)])
    (channel,) = read("\n".join(f"{t:.3f} 1" for t in time))
    assert channel.summary()["dt"] is None


@pytest.mark.parametrize("count", [40, 43])
@pytest.mark.parametrize("width", [2, 5])
def test_numbers_wrapped_into_rows_are_one_history(motion, count, width):
    values = np.sin(np.arange(count) / 30).round(6)
    content = "\n".join(" ".join(map(str, values[at : at + width])) for at in range(0, count, width))
    assert motion(content, unit="mm", dt=0.01).values == pytest.approx(values / 1000)


@pytest.mark.parametrize("other", [np.cos, lambda angle: 1.001 * np.sin(angle)])
def test_columns_side_by_side_are_not_taken_for_rows(motion, other):
    content = "\n".join(f"{np.sin(angle):.6f} {other(angle):.6f}" for angle in np.arange(50) / 10)
    with pytest.raises(mbd.InputError, match="Pick one with column"):
        motion(content, unit="mm", dt=0.01)
    assert len(motion(content, unit="mm", dt=0.01, column=2).values) == 50
    assert len(motion(content, unit="mm", dt=0.01, layout="rows").values) == 100


def test_a_file_beyond_the_size_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.txt").open("wb") as file:
        file.truncate(text.MAX_FILE_BYTES + 2**20)
    with pytest.raises(mbd.InputError, match="the limit is 1,024 MB"):
        mbd.read_record(tmp_path / "huge.txt")


def test_too_many_lines_are_refused(read, monkeypatch):
    monkeypatch.setattr(sheet, "MAX_ROWS", 5)
    with pytest.raises(mbd.InputError, match="the limit is 5"):
        read("1\n" * 6)


def test_a_workbook_that_unpacks_to_gigabytes_is_refused_unopened(read):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " ")
        archive.filelist[0].file_size = 3 * workbook.MAX_UNPACKED_BYTES
    with pytest.raises(mbd.InputError, match="unpacks to 3,072 MB"):
        read(buffer.getvalue())


def test_a_stray_cell_in_the_far_corner_of_a_sheet_is_refused(read):
    book, buffer = Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(buffer)
    with pytest.raises(mbd.InputError, match="1,048,576 rows and 16,384 columns"):
        read(buffer.getvalue())
