"""The `wavecast` command, which `python -m wavecast` runs too."""

import gc


def console() -> None:
    # Importing numba makes many objects that last. Searching them for garbage, as they are made and
    # again at exit, would take a third of a second.
    gc.set_threshold(500_000)
    from wavecast.cli import main

    try:
        main(prog_name="wavecast")
    finally:
        gc.freeze()


if __name__ == "__main__":
    console()
