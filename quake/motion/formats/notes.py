"""Text beside a table: a column of remarks, or a peak that was worked out in a spare cell."""

import csv
import re
from itertools import islice

from quake.motion.formats.channel import HEADER_WIDTH, Text, to_floats

MISSING = r"[-+]?(?:nan|inf|infinity|n/?a|null|none)\b|#(?:n/a|value!|div/0!|ref!|num!|name\?|#+$)"
_MEANT_AS_NUMBER = re.compile(rf"(?!\d+([-/:])\d+\1\d)\W{{0,2}}\d|{MISSING}", re.IGNORECASE)  # but not as a date


def split_quoted(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return [line]


def _is_number(cells: list[str], column: int) -> bool:
    return column < len(cells) and to_floats([cells[column].replace(",", ".")]) is not None


def drop_notes(text: Text) -> None:
    """Take out of a delimited table the columns that hold no series. Any other text is left as it is."""
    tail = list(islice((line for line in reversed(text.lines) if line.strip(" \t,;")), 20))
    separator = next((mark for mark in ";\t," if 2 * sum(mark in line for line in tail) > len(tail)), None)
    if separator is None or max(map(len, tail)) > HEADER_WIDTH:
        return
    last = [split_quoted(line, separator) for line in tail]
    kept = [k for k in range(max(map(len, last))) if 2 * sum(_is_number(row, k) for row in last) > len(last)]
    head = {index: split_quoted(text.lines[index][:HEADER_WIDTH], separator) for index in text.filled(0, 200)}
    body = [index for index, row in head.items() if all(_is_number(row, k) for k in kept)][:40]
    spare = [
        (k, cell.strip()) for index in body for k, cell in enumerate(head[index]) if k not in kept and cell.strip()
    ]
    numbers = [k for k, cell in spare if _MEANT_AS_NUMBER.match(cell)]
    if not kept or not spare or any(2 * numbers.count(k) > len(body) for k in set(numbers)):
        return
    names = [index for index, row in head.items() if index < body[0] and len(row) > kept[-1]][-2:]
    for index in (*names, *range(body[0], len(text.lines))):
        row = split_quoted(text.lines[index], separator)
        cells = [f'"{row[k]}"' if separator in row[k] else row[k] for k in kept if k < len(row)]
        text.lines[index] = separator.join(cells)
