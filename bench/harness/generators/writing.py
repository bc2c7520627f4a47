"""Writes the generators' case files."""

import csv
import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path


def clock(minutes: float) -> str:
    seconds = round(minutes * 60)
    text = f"{seconds // 3600}:{seconds // 60 % 60:02}"
    return f"{text}:{seconds % 60:02}" if seconds % 60 else text


def _value(value: object) -> str:
    """TOML spells texts, numbers and lists as JSON does. Only its inline tables differ."""
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{json.dumps(key)} = {_value(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(_value(item) for item in value) + "]"
    return json.dumps(value)


def write_case(file: Path, keys: Mapping[str, object]) -> Path:
    lines = ["# Made up by a seeded generator.", "format = 1"]
    for key, value in keys.items():
        if isinstance(value, list) and value and isinstance(value[0], Mapping):
            lines += [f"{key} = [", *(f"  {_value(item)}," for item in value), "]"]
        else:
            lines.append(f"{key} = {_value(value)}")
    file.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return file


def write_table(file: Path, header: str, rows: Iterable[Sequence[object]]) -> str:
    """Returns the file's name, for the case that refers to it."""
    with file.open("w", newline="", encoding="utf-8") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(header.split(","))
        writer.writerows(rows)
    return file.name
