"""One table, saved in every way, gives one result."""

import csv
import datetime
import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fracscope import InputError, ReadOptions, read_catalog

HEADER = ["time", "east", "north", "depth", "mag", "note"]
MOMENTS = [datetime.datetime(2020, 3, 12 + i, 4 * i + 1, 5, 6, 250_000) for i in range(5)]
NUMBERS = np.array(
    [[-120.25 + 61.5 * i, 40.5 - 33 * i, 2950.75 + 31 * i, i / 4 - 0.5] for i in range(5)]
)


def assert_is_the_table(catalog, rows=slice(None)):
    np.testing.assert_array_equal(catalog.times, np.array(MOMENTS, "datetime64[us]")[rows])
    found = np.column_stack([*catalog.frame.to_user(catalog.positions), catalog.magnitudes])
    np.testing.assert_allclose(found, NUMBERS[rows])


def cells(time_format="%Y-%m-%dT%H:%M:%S.%f", decimal="."):
    return [
        [moment.strftime(time_format), *(str(v).replace(".", decimal) for v in values), "é"]
        for moment, values in zip(MOMENTS, NUMBERS, strict=True)
    ]


def as_csv(rows):
    return "\n".join(",".join(map(str, row)) for row in rows)


@settings(max_examples=250)
@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
    delimiter=st.sampled_from(",;\t| "),
    decimal=st.sampled_from(".,"),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    case=st.sampled_from([str.lower, str.upper, str.title]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    time_format=st.sampled_from(
        [
            f"{date}%H:%M:%S.%f"
            for date in ("%Y-%m-%dT", "%Y/%m/%d ", "%d.%m.%Y ", "%m/%d/%Y ", "%d %b %Y ")
        ]
    ),
    above=st.sampled_from(["", "Events of well 2\n\n", "# made 2024-01-31\n% by a locator, v2\n"]),
    units=st.booleans(),
    order=st.permutations(range(6)),
)
def test_every_way_of_saving(
    write, encoding, delimiter, decimal, line_end, case, quoting, time_format, above, units, order
):
    rows = [
        list(map(case, HEADER)),
        *[["UTC", "m", "m", "m", "-", "-"]] * units,
        *cells(time_format, decimal),
    ]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator="\n")
    writer.writerows([row[i] for i in order] for row in rows)
    catalog = read_catalog(
        write((above + text.getvalue() + "\n").replace("\n", line_end).encode(encoding))
    )
    assert_is_the_table(catalog)
    assert list(catalog.columns[case("note")]) == ["é"] * 5
    assert not catalog.report.dropped


@pytest.mark.parametrize(
    ("names", "pattern"),
    [
        ("Date,Time", "%m/%d/%Y,%I:%M:%S.%f %p"),
        ("date,time", "%Y%m%d,%H%M%S.%f"),
        ("YYYY,MM,DD,HH,MM,SS", "%Y,%m,%d,%H,%M,%S.%f"),
        ("yr,doy,hr,mi,sec", "%y,%j,%H,%M,%S.%f"),
        ("origin_time", '"%B %d, %Y %H:%M:%S.%f UTC"'),
        ("Origin Time (UTC)", "%d-%b-%Y %H:%M:%S.%f"),
        ("t", "%Y%m%d%H%M%S.%f"),
        ("t", "%Y%m%dT%H%M%S.%fZ"),
        ("when", "%Y-%m-%d %H:%M:%S.%f+00:00"),
    ],
)
def test_spellings_of_time(write, names, pattern):
    assert_is_the_table(read_catalog(write(as_csv([[names, *HEADER[1:]], *cells(pattern)]))))


@pytest.mark.parametrize(
    ("name", "zero", "unit_s", "options"),
    [
        ("time", "1970-01-01", 1, {}),
        ("timestamp", "1970-01-01", 1e-3, {}),
        ("time", "1899-12-30", 86_400, {}),
        ("time (h)", "2020-03-01", 3600, {"time_origin": "2020-03-01"}),
        ("days", "2020-03-01", 86_400, {"time_origin": "2020-03-01"}),
        ("t", "2020-03-01", 60, {"time_origin": "2020-03-01", "time_unit": "min"}),
    ],
)
def test_times_as_numbers(write, name, zero, unit_s, options):
    true = np.array(MOMENTS, "datetime64[us]")
    counts = (true - np.datetime64(zero)) / np.timedelta64(1, "s") / unit_s
    rows = [[count, *row[1:]] for count, row in zip(counts, cells(), strict=True)]
    catalog = read_catalog(write(as_csv([[name, *HEADER[1:]], *rows])), ReadOptions(**options))
    assert np.abs(catalog.times - true).max() < np.timedelta64(10, "us")


def test_zones_and_the_utc_offset(write):
    times = ["2020-03-14T12:00:00+02:00", "2020-03-14T11:00:00", "14.03.2020 06:30 -03:30"]
    path = write(as_csv([HEADER[:4], *([time, 1, 2, 3] for time in times)]))
    assert set(read_catalog(path, ReadOptions(utc_offset=1)).times) == {
        np.datetime64("2020-03-14T10", "us")
    }


@pytest.mark.parametrize(
    "header", ["time east (m) north (m) depth (m) mag", "# date time x y depth mag"]
)
def test_aligned_columns_with_a_space_in_the_time(write, header):
    lines = ["   ".join(row[:5]) for row in cells("%Y-%m-%d %H:%M:%S.%f")]
    assert_is_the_table(read_catalog(write("\n".join([header, *lines]))))


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Events")
    for row in [
        ["Well 2"],
        [],
        HEADER,
        *([m, *v] for m, v in zip(MOMENTS, NUMBERS.tolist(), strict=True)),
    ]:
        sheet.append(row)
    book.save(tmp_path / "events.xlsx")
    assert_is_the_table(read_catalog(tmp_path / "events.xlsx"))
    with pytest.raises(InputError, match="choose from Sheet, Events"):
        read_catalog(tmp_path / "events.xlsx", ReadOptions(sheet="Other"))


def test_columns_by_number_without_a_header(write):
    path = write(as_csv(cells()))
    with pytest.raises(InputError, match="--columns"):
        read_catalog(path)
    columns = {"time": 1, "east": 2, "north": "3", "depth": 4, "magnitude": 5}
    assert_is_the_table(read_catalog(path, ReadOptions(columns=columns)))


def test_quoted_cells_may_hold_breaks_and_delimiters(write):
    rows = cells()
    rows[1][5], rows[3][5] = '"two,\nlines"', '5" casing'
    catalog = read_catalog(write(as_csv([HEADER, *rows])))
    assert_is_the_table(catalog)
    assert list(catalog.columns["note"][[1, 3]]) == ["two, lines", '5" casing']


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("2020-02-30T00:00:00,1,2,3000,0,x", "no readable time"),
        ("#N/A,1,2,3000,0,x", "no readable time"),
        ("2020-03-14T00:00:00,n/a,2,3000,0,x", "no number in 'east'"),
        ("2020-03-14T00:00:00,1,2,inf,0,x", "no number in 'depth'"),
        ("2020-03-14T00:00:00,1,2,30", "not 6 cells"),
        ("2020-03-14T00:00:00,1,5,2,3000,0,x", "not 6 cells"),
        ("2020-03-14T00:00:00,0,0,0,0,x", "placeholder"),
        ("2020-03-14T00:00:00,1,2,-999,0,x", "placeholder"),
    ],
)
@pytest.mark.parametrize("place", [0, 3])
def test_bad_rows_are_counted_with_their_reason(write, line, reason, place):
    rows = cells()
    catalog = read_catalog(write(as_csv([HEADER, *rows[:place], [line], *rows[place:]])))
    assert_is_the_table(catalog)
    ((text, count),) = catalog.report.dropped.items()
    assert reason in text
    assert f"line {place + 2}" in text
    assert count == 1


def test_what_is_ambiguous_is_asked(write):
    path = write("time,x,y,z\n03/04/2020 10:00,1,2,3\n")
    with pytest.raises(InputError, match=r"03/04/2020.*--date-order"):
        read_catalog(path)
    assert read_catalog(path, ReadOptions(date_order="mdy")).times[0] == np.datetime64(
        "2020-03-04T10"
    )
    assert read_catalog(path, ReadOptions(date_order="dmy")).times[0] == np.datetime64(
        "2020-04-03T10"
    )
    path = write("time\tx\ty\tdepth_m\n2020-01-01\t1\t2\t3,125\n")
    with pytest.raises(InputError, match="--decimal"):
        read_catalog(path)
    assert read_catalog(path, ReadOptions(decimal="point")).positions[0, 0] == 3125
    assert read_catalog(path, ReadOptions(decimal="comma")).positions[0, 0] == 3.125


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"time,x,y,z\n", "no rows"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a text file"),
        (b"PK\x03\x04broken", "not a readable xlsx"),
        (b"\xd0\xcf\x11\xe0", "old Excel"),
        (b"time,x,y\n2020-01-01,1,2\n", "No depth column"),
        (b"time,lat,depth\n2020-01-01,1,2\n", "No longitude column"),
        (b"x,y,z\n1,2,3\n", "No time column"),
        (b"time,x,y,z\nnoon,1,2,3\n", "line 2 has 'noon'"),
        (b"time,x (mm),y (mm),z (mm)\n2020-01-01,1,2,3\n", "mm"),
    ],
)
def test_unusable_files_name_the_cause(write, content, message):
    with pytest.raises(InputError, match=f"^table.csv: .*{message}"):
        read_catalog(write(content))


def test_a_file_too_large_is_refused_with_the_figure(write, monkeypatch):
    import psutil

    monkeypatch.setattr(psutil, "virtual_memory", lambda: type("Memory", (), {"available": 100}))
    with pytest.raises(InputError, match=r"needs about .* GB .* split the file"):
        read_catalog(write(as_csv([HEADER, *cells()])))


@settings(max_examples=300)
@given(
    st.lists(
        st.tuples(
            st.integers(0, 330), st.integers(0, 12), st.text('0189.,;-:"\n\t #eT/', max_size=4)
        ),
        max_size=5,
    )
)
def test_a_damaged_table_opens_or_is_refused_clearly(write, damages):
    text = as_csv([HEADER, *cells()])
    for place, length, inserted in damages:
        text = text[:place] + inserted + text[place + length :]
    try:
        catalog = read_catalog(write(text))
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert np.isfinite(catalog.positions).all()
