from datetime import datetime, timedelta
from pathlib import Path

import pytest

from wavecast import InputError
from wavecast.config.load import load_config
from wavecast.physics.packages import PACKAGES, SCHEMES

BASE = "time: {start: 2020-01-01, duration: 2h}\ngrid: {depth: 50}\n"


def load(text, *overrides, base=BASE):
    Path("case.yaml").write_text(base + text)
    return load_config("case.yaml", overrides)


def test_values_mean_what_they_say_whatever_yaml_makes_of_them():
    config = load(
        "physics: {package: alves-banner, whitecapping: {C_ds: 5e-4}, triads: off, friction: off}\n"
        "output: {points: {stations: [{name: 044025}, {name: no}, {name: 1.10}]}}"
    )
    assert config.physics.whitecapping.C_ds == 5e-4
    assert config.physics.friction is None
    assert [s.name for s in config.output.points.stations] == ["044025", "no", "1.10"]


@pytest.mark.parametrize(
    "written",
    [
        "2020-03-01 06:00",
        "2020-03-01T06:00:00Z",
        "2020-03-01 14:00 +08:00",
        "2020/3/1 6:00",
        "1 Mar 2020 6:00",
        "01.03.2020 06:00",
    ],
)
def test_times_become_utc(written):
    time = load(f"time:\n  start: {written}\n  duration: 1h30min", base="grid: {depth: 5}\n").time
    assert (time.start, time.duration) == (datetime(2020, 3, 1, 6), timedelta(minutes=90))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("wnd: {speed: 1}", ["case.yaml:3", "wnd", "'wind'"]),
        ("physics:\n  package: alves-banner\n  whitecapping:\n    Br: 1", [":6", "'B_r'"]),
        ("physics:\n  package: wam5", [":4", "wam5", "wam3"]),
        ("physics: {input: jansen}", [":3", "'janssen'"]),
        ("physics: {friction: {coefficient: -1}}", ["friction.coefficient", "-1"]),
        ("physics: {friction: {coefficient: .nan}}", ["friction.coefficient"]),
        ("physics: {package: wam4, drag: {a: 1e-3}}", ["physics.drag", "no effect"]),
        ("grid: {depth: 9}", ["case.yaml:3", "repeated", "case.yaml:2"]),
        ("wind: nowhere.nc", [":3", "nowhere.nc", "no file"]),
        ("wind: {speed: 10}", [":3", "direction"]),
        ("output:\n  fields: {every: 10}", [":4", "10min"]),
        ("output:\n  fields: {variables: [hs, tm2]}", [":4", "'tm02'"]),
        ("output:\n  points:\n    stations:\n    - {name: a}\n    - {nam: b}", [":7", "'name'"]),
        ("name: ../elsewhere", ["name", "slash"]),
        ("output: {restart: {at: 01/02/2020}}", ["output.restart.at", "ambiguous"]),
        ("wind:\n\tspeed: 5", [":4", "not tabs"]),
        ("wind: {speed: 5, direction: 0, inflow: 10}", ["wind.inflow", "no effect"]),
        ("spectrum: 5", ["spectrum", "mapping"]),
        ("wind: {speed: 5", ["case.yaml:3", "YAML"]),
        ("wind: &a [*a]", ["nested"]),
    ],
)
def test_a_mistake_is_reported_with_its_line_and_remedy(text, words):
    with pytest.raises(InputError) as error:
        load(text)
    assert all(word in str(error.value) for word in words), error.value


def test_overrides_reach_below_short_forms_and_into_lists():
    config = load(
        "physics: {whitecapping: alves-banner}\noutput: {points: {stations: [{name: a, x: 1}]}}",
        "physics.whitecapping.B_r=3.8e-3",
        "time.end=2020-01-03",
        "output.points.stations.a.x=7",
        "wind={speed: 3, direction: 10}",
    )
    assert (config.physics.whitecapping.name, config.physics.whitecapping.B_r) == (
        "alves-banner",
        3.8e-3,
    )
    assert config.time.stop == datetime(2020, 1, 3)
    assert (config.output.points.stations[0].x, config.wind.speed) == (7, 3)
    with pytest.raises(InputError, match=r"--set time\.stp=1h.*'step'"):
        load("", "time.stp=1h")


def test_paths_are_relative_to_the_config_and_may_be_globs(tmp_path):
    folder = tmp_path / "a [folder]"
    folder.mkdir()
    for name in ("w2.csv", "w1.csv"):
        (folder / name).touch()
    (folder / "storm.yaml").write_text(BASE + "wind: w*.csv")
    config = load_config("a [folder]/storm.yaml")
    assert config.wind.file == (folder / "w1.csv", folder / "w2.csv")
    assert config.output.directory == folder / "out" / "storm"


@pytest.mark.parametrize("package", PACKAGES)
def test_the_resolved_config_reads_back_as_itself(package):
    config = load(f"physics: {{package: {package}}}\noutput: {{fields: off}}")
    assert load(config.to_yaml(), base="").to_yaml() == config.to_yaml()


def test_every_number_of_every_scheme_can_be_set():
    for term, schemes in SCHEMES.items():
        for scheme in schemes:
            for key, value in scheme().model_dump(by_alias=True).items():
                if isinstance(value, float):
                    wanted = 0.9 * value or 0.1
                    text = f"physics: {{package: wam3, {term}: {scheme.name}}}"
                    chosen = getattr(load(text, f"physics.{term}.{key}={wanted}").physics, term)
                    assert chosen.model_dump(by_alias=True)[key] == wanted
