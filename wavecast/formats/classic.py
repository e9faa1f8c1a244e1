"""The length that a classic netCDF file should have, from its header.

The layout is that of the netCDF Users Guide, "File Format Specifications". The library gives no
way to ask for it, and does not notice a file that is too short.
"""

import math
from pathlib import Path

#: Bytes in a value of each type, by its code.
_SIZES = {1: 1, 2: 1, 3: 2, 4: 4, 5: 4, 6: 8, 7: 1, 8: 2, 9: 4, 10: 8, 11: 8}


def _padded(size: int) -> int:
    return size + -size % 4


def classic_length(path: Path) -> int:
    """Where the last value ends, in a file that the library has agreed to open."""
    with path.open("rb") as file:
        version = file.read(4)[3]
        count_size, offset_size = (8 if version == 5 else 4), (4 if version == 1 else 8)

        def number(size: int = count_size) -> int:
            return int.from_bytes(file.read(size))

        def named_items() -> range:
            number(4)  # the list's tag
            return range(number())

        def skip_name() -> None:
            file.seek(_padded(number()), 1)

        def skip_attributes() -> None:
            for _ in named_items():
                skip_name()
                size = _SIZES.get(number(4), 1)
                file.seek(_padded(size * number()), 1)

        records = number()
        lengths = []
        for _ in named_items():
            skip_name()
            lengths.append(number())
        skip_attributes()
        end = 0
        recorded: list[tuple[int, int]] = []
        for _ in named_items():
            skip_name()
            shape = [lengths[number()] for _ in range(number())]
            skip_attributes()
            size = _SIZES.get(number(4), 1) * math.prod(filter(None, shape))
            number()  # the stored size, which overflows for large variables
            start = number(offset_size)
            if shape and not shape[0]:
                recorded.append((start, size))
            else:
                end = max(end, start + size)
        end = max(end, file.tell())
    if not recorded or not records:
        return end
    stride = sum(_padded(size) for _, size in recorded) if len(recorded) > 1 else recorded[0][1]
    return max(end, *(start + (records - 1) * stride + size for start, size in recorded))
