"""Turning a model's state into the records of fields.nc and points.nc."""

import logging
from collections.abc import Callable
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.parameters import wave_parameters
from wavecast.domain.spectrum import PER_DEGREE
from wavecast.domain.wind import Wind
from wavecast.formats.records import RecordFile, writing
from wavecast.formats.variables import POINT_VARIABLES, SOURCE_TERMS
from wavecast.runs.clock import is_due
from wavecast.runs.model import Model
from wavecast.runs.stations import Stations

log = logging.getLogger(__name__)

FIELDS_FILE, POINTS_FILE = "fields.nc", "points.nc"


def field_record(model: Model, names: tuple[str, ...]) -> dict[str, Array]:
    grid = model.case.grid
    values = model.parameters() | {"dpt": grid.depth}
    if "wspd" in names or "wdir" in names:
        wind = model.wind()
        values |= {"wspd": wind.speed, "wdir": wind.direction}
    if "ustar" in names:
        values["ustar"] = model.diagnose(np.arange(grid.size)).ustar
    return {name: grid.to_map(values[name].astype(np.float32)) for name in names}


def point_record(model: Model, stations: Stations, source_terms: bool) -> dict[str, Array]:
    """Spectra are interpolated to the stations, and the parameters taken from those."""
    spectrum, points, interpolate = model.case.spectrum, stations.points, stations.weights.apply
    energy = interpolate(model.energy[points])
    around = model.wind()
    parts = around.speed, around.speed * around.east, around.speed * around.north
    wind = Wind.heading(*(interpolate(part[points]) for part in parts))
    diagnosis = model.diagnose(points, source_terms)
    values = wave_parameters(energy, spectrum.frequency, spectrum.direction) | {
        "ustar": interpolate(diagnosis.ustar),
        "wspd": wind.speed,
        "wdir": wind.direction,
        "dpt": interpolate(model.case.grid.depth[points]),
    }
    record = {name: values[name] for name in POINT_VARIABLES} | {"efth": energy * PER_DEGREE}
    if source_terms:
        for name, (_, terms) in SOURCE_TERMS.items():
            present = [interpolate(diagnosis.terms[t]) for t in terms if t in diagnosis.terms]
            record[name] = sum(present, np.zeros_like(energy)) * PER_DEGREE
    return record


class _Stream(NamedTuple):
    file: RecordFile
    every: timedelta
    record: Callable[[], dict[str, Array]]


class Recorder:
    """One grid's output files."""

    def __init__(self, model: Model) -> None:
        case, config = model.case, model.case.config
        folder, fields, points = config.output.directory, config.output.fields, config.output.points
        self._model = model
        self._streams: list[_Stream] = []
        with writing(folder):
            folder.mkdir(parents=True, exist_ok=True)
        header = config.time.start, config.name, config.to_yaml()
        if fields:
            file = RecordFile.for_fields(folder / FIELDS_FILE, *header, case.grid, fields.variables)
            self._streams.append(
                _Stream(file, fields.every, lambda: field_record(model, fields.variables))
            )
        if points and (stations := case.stations):
            file = RecordFile.for_points(
                folder / POINTS_FILE, *header,
                case.spectrum, stations.names, stations.positions, points.source_terms,
            )  # fmt: skip
            self._streams.append(
                _Stream(
                    file, points.every, lambda: point_record(model, stations, points.source_terms)
                )
            )
        for path in (folder / FIELDS_FILE, folder / POINTS_FILE):
            if path.exists() and all(stream.file.path != path for stream in self._streams):
                log.warning("%s is from an earlier run, and is left as it is", path)

    @property
    def intervals(self) -> list[timedelta]:
        return [stream.every for stream in self._streams]

    def write_due(self) -> None:
        time, origin = self._model.time, self._model.case.config.time.start
        for stream in self._streams:
            if is_due(time, origin, stream.every):
                stream.file.append(time, stream.record())

    def close(self, finished: bool) -> None:
        for stream in self._streams:
            stream.file.close(finished)
