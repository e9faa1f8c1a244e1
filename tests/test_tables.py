"""Text as people type it and spreadsheets save it."""

import gzip
import json
from datetime import timedelta, timezone
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import WESTERLY, command, run, wind_at
from test_cyclones import TRACKS
from test_depth import TEXTS

from wavecast import InputError
from wavecast.config.document import LARGEST_FILE
from wavecast.config.load import load_config
from wavecast.domain.spectrum import SpectralGrid
from wavecast.forcing.depth import open_relief
from wavecast.forcing.spectra import TparMeaning, open_spectra
from wavecast.formats.dates import DateHints
from wavecast.formats.observations import read_observations
from wavecast.formats.relief import DepthHints
from wavecast.formats.stations import read_stations
from wavecast.formats.tracks import read_tracks
from wavecast.formats.wind_series import read_wind_series
from wavecast.times import parse_time, to_seconds

FILE = Path("table.csv")
BUOYS = "time,station,hs\n2012-10-03 06:00,Bodø,1.25\n2012-10-27 18:30,Bodø,2.5\n"
TIMES = [to_seconds(parse_time(text)) for text in ("2012-10-03 06:00", "2012-10-27 18:30")]
CONFIG = "name: Bodø\ntime: {start: 2020-01-01, duration: 2h}\ngrid:\n  depth: 50.5\n"
NDBC = (
    "#YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD   APD\n#yr  mo dy hr mn degT m/s  m/s     m   sec   sec\n"
    "2020 01 01 00 00 270 10.0 12.0  1.00 99.00  4.00\n2020 01 01 01 00 999 99.0 99.0 99.00  5.00  MM\n"
    "2020 01 01 02 00 270 12.0 14.0  1.50  6.00  4.50\n"
)

SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-be"),
    "Windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old Mac": lambda text: text.replace("\n", "\r").encode(),
    "blank rows": lambda text: f"\n{text}\n\n".replace("\n", "\n\n").encode(),
    "hard spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}
TYPED = {
    "semicolons": BUOYS.replace(",", ";").replace(".", ","),
    "tabs": BUOYS.replace(",", "\t"),
    "spaces": BUOYS.replace(" ", "T").replace(",", "   "),
    "quoted commas": BUOYS.replace("1.25", '"1,25"').replace("2.5", '"2,5"'),
    "headings": BUOYS.replace("time,station,hs", "Date/Time , Station ID, Hm0 [m]"),
    "title": f"Wave height at each time, by station\nsep=,\n,,\n{BUOYS},,\n",
    "commented header": f"# {BUOYS}",
    "units row": BUOYS.replace("hs\n", "hs\nUTC+8,,cm\n")
    .replace("06:", "14:")
    .replace("27 18", "28 02")
    .replace("1.25", "125")
    .replace("2.5", "250"),
    "dashes for units": BUOYS.replace("hs\n", "hs\n,-,-\n"),
    "two columns": BUOYS.replace("time", "date,time").replace(" ", ","),
    "five columns": "station,year,month,day,hour,minute,hs\nBodø,2012,10,3,6,0,1.25\nBodø,2012,10,27,18,30,2.5",
    "date, hour, minute": "date,hour,minute,station,hs\n2012-10-03,6,0,Bodø,1.25\n2012-10-27,18,30,Bodø,2.5",
    "zone column": BUOYS.replace("hs", "hs,timezone")
    .replace("1.25", "1.25,UTC")
    .replace("18:", "20:")
    .replace("2.5", "2.5,+02:00"),
    "repeated header": BUOYS.replace("1.25\n", "1.25\ntime,station,hs\n"),
}
DATES = [
    ("03/10/2012 06:00", "27/10/2012 18:30"),
    ("10/3/12 6:00 AM", "10/27/12 6:30 PM"),
    ("3.10.2012 6:00", "27.10.2012 18:30:00"),
    ("03-Oct-2012 06:00", '"October 27, 2012 6:30 pm"'),
    ("2012-10-03T14:00+08:00", "2012/10/27 13:30 UTC-5"),
    ("2012100306", "201210271830"),
    ("2012年10月3日 6:00", "2012年10月27日 18:30"),
    ("41185.25", "41209.770833333"),
]


def assert_reads_as_buoys():
    found = read_observations(FILE, DateHints())
    assert (found.times.tolist(), found.values["hs"].tolist()) == (TIMES, [1.25, 2.5])
    assert found.stations.tolist() == ["Bodø"] * 2


@pytest.mark.parametrize("how", SAVED)
def test_however_it_was_saved(how):
    FILE.write_bytes(SAVED[how](BUOYS))
    assert_reads_as_buoys()
    Path("run.yaml").write_bytes(SAVED[how](CONFIG))
    config = load_config("run.yaml")
    assert (config.name, config.grid.depth) == ("Bodø", 50.5)


@pytest.mark.parametrize("how", TYPED)
def test_however_it_was_typed(how):
    FILE.write_text(TYPED[how], "utf-8")
    assert_reads_as_buoys()


@pytest.mark.parametrize(("first", "second"), DATES)
def test_however_its_dates_are_spelled(first, second):
    FILE.write_text(
        BUOYS.replace("2012-10-03 06:00", first).replace("2012-10-27 18:30", second), "utf-8"
    )
    assert_reads_as_buoys()


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("utf-8", ["蘇澳", "Мурманск", "=1+1"]),
        ("cp950", ["蘇澳資料浮標", "鵝鑾鼻資料浮標"]),
        ("cp1251", ["Мурманск", "Архангельск"]),
        ("cp1252", ["Île d'Yeu", "Côte"]),
    ],
)
def test_station_names_in_any_script(encoding, names):
    FILE.write_text(
        "\n".join(["station,lon,lat", *(f"{name},72°30'W,1.5 N" for name in names)]), encoding
    )
    assert read_stations(FILE, ("lon", "lat")) == {
        name: {"lon": -72.5, "lat": 1.5} for name in names
    }


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time,hs\n01/02/2024,1\n02/02/2024,1", r":2: '01/02/2024' is ambiguous.*day-first"),
        ("time,hs\n13/02/2024,1\n02/14/2024,1", ":3: '02/14/2024' is not a time"),
        ("time,hs\n2024-02-01 03:00 CST,1", "not a time"),
        ("time,hs\nFeb 2024,1", "not a time"),
        ("time (local),hs\n2024-02-01,1", "timezone"),
        ('time,hs\n2024-02-01,"1,234"', "'1,234' is ambiguous"),
        ("time,hs\n2024-02-01,1,5", ":2: has 3 values for 2 columns"),
        ("time,hs,hs\n2024-02-01,1,2", "two columns"),
        ("time,hs (fathoms)\n2024-02-01,1", "fathoms"),
        ("time,hs\n2024-02-01,high", "'high' is not a number"),
        ("when,height\n2024-02-01,1", "needs the columns"),
        ("PK\x03\x04", "workbook"),
    ],
)
def test_what_cannot_be_told_is_refused_with_its_cause(text, words):
    FILE.write_text(text)
    with pytest.raises(InputError, match=words):
        read_observations(FILE, DateHints())


def test_the_keys_that_settle_an_ambiguous_time():
    FILE.write_text(
        "time (local),speed (kt),direction\n01/02/2024 08:00,36,W\n02/02/2024 08:00,36,W"
    )
    wind = {"file": "table.csv", "dates": "day-first", "timezone": "Asia/Taipei"}
    found, summary = wind_at(wind, "2024-02-01", 0, 0)
    assert found == pytest.approx([18.52]) and "2024-02-01 00:00 to 2024-02-02 00:00" in summary
    times = read_wind_series(
        FILE, None, None, DateHints("month-first", timezone(timedelta(hours=8)))
    )[0]
    assert times[0] == to_seconds(parse_time("2024-01-02"))


def test_an_ndbc_file_is_a_wind_raised_to_10_m_and_a_buoy_named_by_its_file(caplog):
    Path("45004h2020.txt").write_text(NDBC)
    assert wind_at("45004h2020.txt", "2020-01-01 01:00", 0, 0)[0] == pytest.approx(
        [11 * 1.07], rel=2e-3
    )
    assert "5 m is assumed" in caplog.text
    stations = [{"name": name, "lon": -79, "lat": 31} for name in ("45004", "45006")]
    run(wind=WESTERLY, output={"points": {"stations": stations}})
    result = command("verify", "out/wavecast", "--observed", "45*.txt", "--json")
    scores = json.loads(result.stdout)["out/wavecast"]["stations"]
    assert {name: {q: s["n"] for q, s in found.items()} for name, found in scores.items()} == {
        "45004": {"hs": 2, "tp": 2, "tm02": 1}
    }
    Path("buoy.txt").write_text(NDBC)
    assert "--station" in command("verify", "out/wavecast", "--observed", "buoy.txt").stderr
    assert (
        command("verify", "out/wavecast", "--observed", "buoy.txt", "--station", "45006").exit_code
        == 0
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("#" * (LARGEST_FILE + 1), "over the limit"),
        ("a: " + "[" * 5000 + "]" * 5000, "nested over"),
        (
            "a0: &a0 [x, x]\n"
            + "".join(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 35)),
            "counting aliases",
        ),
        (CONFIG + "nests: [{name: '..', grid: {depth: 5}}]", "only dots"),
    ],
    ids=["size", "nesting", "aliases", "name"],
)
def test_a_config_past_a_limit_is_refused(text, words):
    Path("run.yaml").write_text(text, "utf-8")
    with pytest.raises(InputError, match=words):
        load_config("run.yaml")


SWAN = "SWAN 1\nTIME\n1\nLONLAT\n1\n1 2\nAFREQ\n2\n0.1\n0.2\nNDIR\n2\n0\n180\nQUANT\n1\nVaDens\nm\n-99\n20200101.00\nFACTOR\n0.1\n1 2\n3 4\n"


def _spectra(path):
    found = open_spectra(path, SpectralGrid(20, 0.05, 1.1, 12), TparMeaning("peak", "degrees"))
    if found.times is None or len(found.times):
        found.read(0, np.arange(1))


PARSERS = [
    (
        CONFIG
        + "physics: {whitecapping: {C_ds: 1}}\nwind: {speed: 5, direction: 1}\nnests: [{name: n, grid: {depth: 5}}]\n",
        load_config,
    ),
    *(
        (text, lambda path: read_observations(path, DateHints()))
        for text in (BUOYS, TYPED["units row"], TYPED["five columns"], NDBC)
    ),
    ("YY MM DD hh .03 .04\n99 01 01 00 .5 .7\n", lambda path: read_observations(path, DateHints())),
    (
        "time;speed;direction\n27 Oct 2012 3:00 PM;1,5;NNE\n",
        lambda path: read_wind_series(path, None, None, DateHints()),
    ),
    ("station,lon,lat\na,72°30'W,1\n", lambda path: read_stations(path, ("lon", "lat"))),
    *((text, lambda path: read_tracks(path, DateHints())) for text in TRACKS.values()),
    (
        "66666 2001\n20010100 002 5 200 1300  950     080\n",
        lambda path: read_tracks(path, DateHints()),
    ),
    *(
        (text, lambda path: open_relief(path, DepthHints(positive="up")))
        for text, _ in TEXTS.values()
    ),
    (SWAN, _spectra),
    ("TPAR\n20200101.00 2.0 10. 240. 20.\n", _spectra),
]
SPLINTERS = [
    b"",
    b"\n",
    b",",
    b";",
    b" ",
    b'"',
    b"#",
    b"-",
    b":",
    b"[",
    b"{",
    b"0",
    b"9" * 30,
    b"1e999",
    b"nan",
    b"\xff",
    b"\0",
    b"*a",
    b"(",
    b"\xc2\xb2",
]


@settings(max_examples=120)
@pytest.mark.parametrize("parser", range(len(PARSERS)))
@given(
    st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 12) | st.just(999), st.sampled_from(SPLINTERS)),
        min_size=1,
        max_size=4,
    )
)
def test_damaged_text_is_read_or_refused_by_name(parser, damage):
    text, read = PARSERS[parser]
    data = text.encode()
    for where, length, splinter in damage:
        start = int(where * len(data))
        data = data[:start] + splinter + data[start + length :]
    FILE.write_bytes(data)
    try:
        read(FILE)
    except InputError as error:
        assert FILE.name in str(error)


def test_a_code_page_can_be_declared_and_a_stray_byte_spoils_only_itself(caplog):
    FILE.write_text("# encoding: gbk\nstation,x\n港口,1", "gbk")
    assert list(read_stations(FILE, ("x",))) == ["港口"] and not caplog.text
    FILE.write_bytes("station,x,note\n蘇澳資料浮標,1,".encode() + b"\xb0")
    assert list(read_stations(FILE, ("x",))) == ["蘇澳資料浮標"] and "not UTF-8" in caplog.text
