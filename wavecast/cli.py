"""The commands, and their messages. Each imports what it needs when it is called."""

import logging
import os
import sys
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Any

import click

import wavecast
from wavecast import examples
from wavecast.errors import RunError, WavecastError
from wavecast.times import parse_time

_PATH = click.Path(path_type=Path)


class _Messages(logging.Handler):
    """Plain lines on standard error, above the progress bar if there is one."""

    def emit(self, record: logging.LogRecord) -> None:
        line = ("Warning: " if record.levelno >= logging.WARNING else "") + record.getMessage()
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
            click.echo(f"Error: {failure}", err=True)
            sys.exit(failure.exit_status)
        finally:
            log.removeHandler(messages)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(wavecast.__version__, prog_name="wavecast")
def main() -> None:
    """A third-generation spectral ocean-wave model. Start with `wavecast init`."""
    # The model has its own threads. Those of numpy's BLAS would only spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def _config_options(command: Callable[..., None]) -> Callable[..., None]:
    overrides = click.option(
        "--set", "overrides", metavar="KEY=VALUE", multiple=True,
        help="Override a key, as in physics.whitecapping.B_r=3.8e-3. May be repeated.",
    )  # fmt: skip
    return click.argument("config", type=_PATH)(overrides(command))


_threads_option = click.option(
    "--threads", type=click.IntRange(1, 1024), help="By default, one for each core, up to 8."
)


@main.command()
@_config_options
@_threads_option
def run(config: Path, overrides: tuple[str, ...], threads: int | None) -> None:
    """Run a config."""
    wavecast.run(config, overrides, threads=threads)


@main.command()
@_config_options
def check(config: Path, overrides: tuple[str, ...]) -> None:
    """Read everything, run nothing, and print the resolved settings."""
    from wavecast.config.load import load_config
    from wavecast.runs.case import prepare
    from wavecast.runs.report import summary

    click.echo(summary(prepare(load_config(config, overrides))))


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


@main.command()
@click.argument("folders", metavar="DIR...", nargs=-1, required=True, type=_PATH)
@click.option("--observed", required=True, type=_PATH, help="CSV with time,station,hs,tp,tm02.")
@click.option("--from", "since", type=parse_time, metavar="TIME", help="Leave out the spin-up.")
@click.option("--exclude", metavar="STATION", multiple=True, help="May be repeated.")
@click.option(
    "--band", type=_parse_band, metavar="LOW:HIGH",
    help="Take the model's periods over the frequencies [Hz] that the buoy senses.",
)  # fmt: skip
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of tables.")
def verify(
    folders: tuple[Path, ...],
    observed: Path,
    since: datetime | None,
    exclude: tuple[str, ...],
    band: tuple[float, float] | None,
    as_json: bool,
) -> None:
    """Score runs against buoys."""
    from wavecast.analysis import tables
    from wavecast.analysis.verify import verify

    verdicts = verify(folders, observed, since, exclude, band)
    click.echo(tables.as_json(verdicts) if as_json else tables.as_text(verdicts))
