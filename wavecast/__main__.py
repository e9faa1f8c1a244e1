"""`python -m wavecast` is the `wavecast` command."""

from wavecast.cli import main

main(prog_name="wavecast")
