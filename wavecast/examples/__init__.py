"""The example configs that `wavecast init` writes."""

from pathlib import Path

from wavecast.errors import InputError

DEFAULT = "taiwan"

_FOLDER = Path(__file__).parent


def names() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.yaml"))


def write(name: str, folder: Path) -> Path:
    """Copy an example, with any data files named after it. Nothing is overwritten."""
    if name not in names():
        raise InputError(
            f"There is no example '{name}'. Choose from: {', '.join(names())}. "
            f"To write into a folder, name both: wavecast init {DEFAULT} {name}"
        )
    copies = {folder / source.name: source.read_bytes() for source in _FOLDER.glob(f"{name}[._]*")}
    try:
        for path, content in copies.items():
            if path.exists() and path.read_bytes() != content:
                raise InputError(f"{path} exists, and is left as it is. Name another folder")
        folder.mkdir(parents=True, exist_ok=True)
        for path, content in copies.items():
            path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{error.filename}: cannot be written: {error.strerror}") from None
    return folder / f"{name}.yaml"
