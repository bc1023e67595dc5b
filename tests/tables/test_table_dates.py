"""The usual spellings of a moment all give that moment, and a doubtful one names its flag."""

from datetime import datetime

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliability.tables import Table
from reliability.tables.dates import read_moments


def moments(*texts, order=None):
    table = Table("log.csv", pd.DataFrame({"start": texts}, index=range(2, len(texts) + 2), dtype=object))
    return list(read_moments(table, ["start"], order).seconds[0])


def seconds(moment):
    return (moment - datetime(1970, 1, 1)).total_seconds()


@pytest.mark.parametrize(
    "text",
    [
        *("2024-01-31 14:30", "2024-01-31T14:30:00Z", "2024-01-31 20:00:00+05:30", "2024-01-31 14:30 UTC"),
        *(
            "31/01/2024 14:30",
            "1/31/2024 2:30 PM",
            "1/31/24 2:30:00 p.m.",
            "31.01.2024 14:30",
            "31.1.24, 14.30",
        ),
        *(
            "2024/01/31 14:30",
            "31-01-2024 14h30",
            "31 Jan 2024 14:30",
            "31-Jan-24 14:30",
            "Wed 31/01/2024 14:30",
        ),
        *("January 31st, 2024 2:30 pm", "Wed, 31 Jan 2024 15:30:00 +0100", "2024年1月31日 14:30"),
        *("31.01.2024 14:30 CET", "31/01/2024 Wed 14:30", "14:30 31/01/2024", "20240131T143000"),
        *("31/01/2024 - 14:30", "January 31, 2024 at 2:30 PM", "31.01.2024 14:30 Uhr"),
        *("45322.6041666667", "45322,6041666667", "1706711400", "1706711400000", "20240131143000"),
    ],
)
def test_spellings_of_one_moment(text):
    assert moments(text) == [seconds(datetime(2024, 1, 31, 14, 30))]


def test_midnight_and_noon():
    day = seconds(datetime(2024, 1, 31))
    texts = ("1/31/2024 12:00 AM", "1/31/2024 12:00 PM", "1/31/2024 24:00", "1/31/2024")
    assert moments(*texts) == [day, day + 12 * 3600, day + 24 * 3600, day]


def test_one_telling_date_settles_the_rest():
    assert moments("01/02/2024 08:00", "13/02/2024 08:00")[0] == seconds(datetime(2024, 2, 1, 8))
    assert moments("01/02/2024 08:00", "02/13/2024 08:00")[0] == seconds(datetime(2024, 1, 2, 8))


def test_doubtful_dates_name_the_flag():
    with pytest.raises(ValueError, match="row 3.*--dates day-first or --dates month-first"):
        moments("01/01/2024", "01/02/2024")
    with pytest.raises(ValueError, match="--dates year-first"):
        moments("24-01-15")
    assert moments("01/02/2024", order="month-first") == [seconds(datetime(2024, 1, 2))]


@pytest.mark.parametrize(
    "text",
    [
        "soon",
        "14:30",
        "Jan 2024",
        "31 Jan",
        "2024-02-30 10:00",
        "13/01/2024 25:00",
        "12",
        "01/13/2024",
        "2024-01-01T00:00Z",
    ],
)
def test_what_is_no_moment_or_does_not_match_the_rest_is_pointed_to(text):
    with pytest.raises(ValueError, match="row 3, column 'start'"):
        moments("13/01/2024 10:00", text)


@settings(derandomize=True, max_examples=100, deadline=None)
@given(
    st.datetimes(datetime(1975, 1, 1), datetime(2060, 1, 1)).map(
        lambda moment: moment.replace(microsecond=0)
    ),
    st.sampled_from(
        [("%d/%m/%Y %H:%M:%S", "day-first"), ("%m/%d/%y %I:%M:%S %p", "month-first"), ("%d %b %Y %X", None)]
    ),
)
def test_any_moment_survives_being_written(moment, form):
    assert moments(moment.strftime(form[0]), order=form[1]) == [seconds(moment)]


@pytest.mark.parametrize("text", ["01.04.2024 08:00 CEST", "01/04/2024 Mon 08:00", "1/4/24 8 AM"])
def test_words_beside_a_date_do_not_change_its_order(text):
    assert moments(text, order="day-first") == [seconds(datetime(2024, 4, 1, 8))]


def test_two_figure_years_that_may_come_first():
    with pytest.raises(ValueError, match="--dates year-first"):
        moments("24/03/13 08:00", "24/03/20 08:00")
    assert moments("13/03/22", "20/03/24")[1] == seconds(datetime(2024, 3, 20))


@pytest.mark.parametrize(
    "text",
    [
        *("Mi., 5. März 2025, 14:30 Uhr", "5 mars 2025 à 14h30", "mié, 5 de marzo de 2025 14:30"),
        *("5 марта 2025 г., 14:30", "5 Mart 2025 Çarşamba 14:30", "5-mrt-25 14:30", "5. března 2025 14:30"),
        *(
            "2025. március 5. 14:30",
            "2025年3月5日 14時30分",
            "2025. 3. 5. 오후 2:30",
            "2025/3/5 下午 2:30:00",
        ),
        *("05MAR2025:14:30:00", "05-MAR-25 02.30.00.000000 PM", "2025-03-05 1430", "Wed Mar 5 14:30:00 2025"),
        "٢٠٢٥-٠٣-٠٥ ١٤:٣٠",
    ],
)
def test_other_languages_and_systems(text):
    assert moments(text) == [seconds(datetime(2025, 3, 5, 14, 30))]


def test_the_other_months_settle_one_that_differs_by_language():
    with pytest.raises(ValueError, match="in figures"):
        moments("5 listopada 2025")
    assert moments("5 listopada 2025", "5 grudnia 2025")[0] == seconds(datetime(2025, 11, 5))
    assert moments("5 listopada 2025", "5 studenoga 2025")[0] == seconds(datetime(2025, 10, 5))
