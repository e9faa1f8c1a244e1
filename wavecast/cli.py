"""The commands, and their messages. Each imports what it needs when it is called."""

import io
import logging
import os
import sys
from collections.abc import Callable
from dataclasses import fields
from datetime import datetime, timedelta, tzinfo
from functools import reduce
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import wavecast
from wavecast import examples
from wavecast.errors import RunError, TryAgainError, WavecastError
from wavecast.launch import SWITCH, launched
from wavecast.times import parse_duration, parse_time, parse_zone

if TYPE_CHECKING:
    from wavecast.analysis.buoys import Buoys

_PATH = click.Path(path_type=Path)


class _Messages(logging.Handler):
    """Plain lines on standard error, above the progress bar if there is one."""

    def __init__(self) -> None:
        super().__init__()
        self._warned: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        line = record.getMessage()
        if record.levelno >= logging.WARNING:
            if line in self._warned:  # nests and cycles read the same files again
                return
            self._warned.add(line)
            line = f"Warning: {line}"
        if "tqdm" in sys.modules:
            sys.modules["tqdm"].tqdm.write(line, file=sys.stderr)
        else:
            click.echo(line, err=True)


class _Commands(click.Group):
    """Turns a failure into a message and an exit status."""

    def invoke(self, context: click.Context) -> Any:
        log, messages = logging.getLogger("wavecast"), _Messages()
        log.setLevel(logging.INFO)
        log.addHandler(messages)
        try:
            return super().invoke(context)
        except (WavecastError, MemoryError) as error:
            failure = error if isinstance(error, WavecastError) else RunError("out of memory")
            if launched()[0] == 0 or failure.alone:  # under MPI, every rank has the same failure
                prefix = "" if isinstance(failure, TryAgainError) else "Error: "
                click.echo(f"{prefix}{failure}", err=True)
            sys.exit(failure.exit_status)
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except Exception as error:
            if os.environ.get("WAVECAST_DEBUG"):
                raise
            click.echo(
                f"Error: wavecast failed unexpectedly: {type(error).__name__}: {error}\n"
                "Please report it, with the traceback that WAVECAST_DEBUG=1 shows.",
                err=True,
            )
            sys.exit(1)
        finally:
            log.removeHandler(messages)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(wavecast.__version__, prog_name="wavecast")
@click.pass_context
def main(context: click.Context) -> None:
    """A third-generation spectral ocean-wave model. Start with `wavecast init`."""
    rank, ranks = launched()
    if ranks > 1 and context.invoked_subcommand not in ("run", "cycle"):
        if rank:  # one copy is enough
            context.exit()
        os.environ[SWITCH] = "off"
    # The model has its own threads. Those of numpy's BLAS would only spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name may be in a script that the locale lacks
        sys.stdout.reconfigure(errors="backslashreplace")


_set_option = click.option(
    "--set", "overrides", metavar="KEY=VALUE", multiple=True,
    help="Override a key, as in physics.whitecapping.B_r=3.8e-3. May be repeated.",
)  # fmt: skip


def _config_options(command: Callable[..., None]) -> Callable[..., None]:
    return click.argument("config", type=_PATH)(_set_option(command))


_threads_option = click.option(
    "--threads", type=click.IntRange(1, 1024), help="By default, one for each core, up to 8."
)


_at_option = click.option(
    "--at", type=parse_time, metavar="TIME", help="The cycle. By default, the latest with winds."
)


@main.command()
@_config_options
@_threads_option
@click.option("--resume", is_flag=True, help="Go on from the latest restart, if there is one.")
def run(config: Path, overrides: tuple[str, ...], threads: int | None, resume: bool) -> None:
    """Run a config and its nests."""
    wavecast.run(config, overrides, threads=threads, resume=resume)


@main.command()
@_config_options
@_threads_option
@_at_option
@click.option("--cold", is_flag=True, help="Start without the last cycle's state.")
def cycle(
    config: Path, overrides: tuple[str, ...], threads: int | None, at: datetime | None, cold: bool
) -> None:
    """Run one forecast cycle, after any that were missed."""
    wavecast.cycle(config, overrides, at=at, threads=threads, cold=cold)


@main.command()
@_config_options
@_at_option
def check(config: Path, overrides: tuple[str, ...], at: datetime | None) -> None:
    """Read everything, run nothing, and print the resolved settings."""
    from wavecast.config.load import read_document, validate
    from wavecast.runs.case import prepare
    from wavecast.runs.cycle_plan import CyclePlan
    from wavecast.runs.cycles import next_case
    from wavecast.runs.report import summary

    document = read_document(config, overrides)
    if at or document.tree.get("cycle"):
        click.echo(summary(next_case(CyclePlan(document), at)))
    else:
        click.echo(summary(prepare(validate(document))))


@main.command()
@click.argument("source", type=_PATH)
@click.argument("target", type=_PATH)
def export(source: Path, target: Path) -> None:
    """Write a points.nc or boundary.nc in SWAN's 2-D spectral format."""
    from wavecast.analysis.export import export_to_swan

    export_to_swan(source, target)


@main.command(epilog=f"Examples: {', '.join(examples.names())}.")
@click.argument("example", default=examples.DEFAULT)
@click.argument("folder", metavar="[DIR]", type=_PATH, default=".")
def init(example: str, folder: Path) -> None:
    """Write a commented example config that runs as it is."""
    path = examples.write(example, folder)
    click.echo(f"Wrote {path}. Run it with: wavecast run {path}")


def _parse_band(text: str) -> tuple[float, float]:
    low, _, high = text.partition(":")
    if not 0 <= float(low) < float(high or "nan"):
        raise ValueError("write two frequencies in Hz, as in 0.03:0.4")
    return float(low), float(high)


def _options(*options: Callable) -> Callable:
    return lambda command: reduce(lambda made, option: option(made), reversed(options), command)


def _buoy_options(required: bool) -> Callable:
    """The command takes them as keywords, and hands them to `_buoys`."""
    return _options(
        click.option(
            "--observed", required=required, multiple=True, type=_PATH,
            help="A table with time,station,hs,tp,tm02, or an NDBC file. A glob, or repeated.",
        ),
        click.option("--station", help="The run's name for the one station that was observed."),
        click.option(
            "--dates", type=click.Choice(["day-first", "month-first"]), help="For 01/02/2024."
        ),
        click.option("--timezone", type=parse_zone, metavar="ZONE", help="Of the observed times."),
    )  # fmt: skip


def _buoys(
    observed: tuple[Path, ...], station: str | None, dates: Any, timezone: tzinfo | None
) -> "Buoys":
    from wavecast.analysis.buoys import Buoys
    from wavecast.formats.dates import DateHints

    return Buoys(observed, station, DateHints(dates, timezone, "--dates", "--timezone"))


_counting_options = _options(
    click.option("--from", "since", type=parse_time, metavar="TIME", help="Leave out the spin-up."),
    click.option("--exclude", metavar="STATION", multiple=True, help="May be repeated."),
)

_band_option = click.option(
    "--band", type=_parse_band, metavar="LOW:HIGH",
    help="Take the model's periods over the frequencies [Hz] that the buoy senses.",
)  # fmt: skip


@main.command()
@click.argument("folders", metavar="DIR...", nargs=-1, required=True, type=_PATH)
@_buoy_options(required=True)
@_counting_options
@_band_option
@click.option(
    "--lead-step", type=parse_duration, default="24h", metavar="DURATION", show_default=True,
    help="For a folder of cycles: the width of each range of lead times.",
)  # fmt: skip
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of tables.")
def verify(
    folders: tuple[Path, ...],
    since: datetime | None,
    exclude: tuple[str, ...],
    band: tuple[float, float] | None,
    lead_step: timedelta,
    as_json: bool,
    **buoys: Any,
) -> None:
    """Score runs and their nests against buoys. A folder of cycles is scored by lead time."""
    from wavecast.analysis import tables
    from wavecast.analysis.verify import verify

    verdicts = verify(folders, _buoys(**buoys), since, exclude, band, lead_step)
    click.echo(tables.as_json(verdicts) if as_json else tables.as_text(verdicts))


@main.command()
@click.argument("configs", metavar="CONFIG...", nargs=-1, required=True)
@click.option(
    "--vary", required=True, multiple=True, metavar="KEY=LOW:HIGH",
    help="A key to fit, as in physics.whitecapping.C_ds=1e-4:1e-3. May be repeated.",
)  # fmt: skip
@_set_option
@_buoy_options(required=True)
@_counting_options
@_band_option
@click.option(
    "--spin-up", type=parse_duration, metavar="DURATION",
    help="Left out of each case. From calm, by default 24h, or a quarter of a shorter run.",
)  # fmt: skip
@click.option(
    "--hold-back", type=click.FloatRange(0, 0.9), default=0.25, show_default=True,
    help="The share of each case's observations, the latest, that is scored but not fitted.",
)  # fmt: skip
@click.option(
    "--period-weight", type=click.FloatRange(0, 1), default=0.5, show_default=True,
    help="w in the cost, √((1 − w) SI(hs)² + w SI(period)²).",
)  # fmt: skip
@click.option(
    "--period", type=click.Choice(["tm02", "tm01", "tp"]), help="By default, the first observed."
)
@click.option("--trials", type=click.IntRange(1), help="At most. By default, 50 for each key.")
@click.option(
    "--workers", "--threads", type=click.IntRange(1, 1024), help="By default, one for each core."
)
def calibrate(
    configs: tuple[str, ...],
    vary: tuple[str, ...],
    overrides: tuple[str, ...],
    trials: int | None,
    workers: int | None,
    **keys: Any,
) -> None:
    """Fit numeric keys to buoys, over one case or several. Run it again to resume."""
    from wavecast.analysis.calibration.fit import calibrate
    from wavecast.analysis.calibration.targets import Aim

    aim = Aim(**{field.name: keys.pop(field.name) for field in fields(Aim)})
    # Several ranges may follow one --vary.
    more = [word for word in configs[1:] if "=" in word and not Path(word).exists()]
    paths = [Path(word) for word in configs if word not in more]
    fit = calibrate(paths, _buoys(**keys), [*vary, *more], overrides, aim, workers, trials)
    click.echo(f"{fit.as_text()}\n\nWrote {', '.join(map(str, fit.files))}")


@main.command()
@click.argument("folder", metavar="DIR", type=_PATH)
@_buoy_options(required=False)
@_counting_options
@click.option("--at", type=parse_time, metavar="TIME", help="By default, each picture's peak.")
@click.option("--only", metavar="STATION", multiple=True, help="Draw these stations. Repeatable.")
@click.option("--buoy-filter", is_flag=True, help="Add spectra as a pitch-roll buoy sees them.")
@click.option("--animation/--no-animation", default=True, help="It takes the longest to draw.")
def plot(folder: Path, **keys: Any) -> None:
    """Draw a run and its nests in DIR/plots: maps, time series, spectra, sources and rays."""
    from wavecast.analysis.plots.gallery import Wishes, plot

    wishes = Wishes(**{field.name: keys.pop(field.name) for field in fields(Wishes)})
    for path in plot(folder, _buoys(**keys) if keys["observed"] else None, wishes):
        click.echo(path)
