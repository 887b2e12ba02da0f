"""The disk cache of fits. It only ever saves time: what cannot be read is recomputed, and a failed write is ignored."""

from __future__ import annotations

import hashlib
import json
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import metadata, resources
from pathlib import Path
from typing import TypeVar

from property_packages.common.cache_folder import cache_directory

_FITTING_SOURCES = (
    "blend_samples.py",
    "curves.py",
    "fit.py",
    "fit_surfaces.py",
    "tolerances.py",
    "fresh_process.py",
    "samples.py",
)
Data = TypeVar("Data")


@cache
def version_key() -> str:
    """CoolProp's version and a digest of the fitting code, which also holds the rules for the ranges."""
    sources = b"".join((resources.files(__package__) / name).read_bytes() for name in _FITTING_SOURCES)
    return f"coolprop-{metadata.version('CoolProp')}-fit-{hashlib.sha256(sources).hexdigest()[:12]}"


def cached(name: str, compute: Callable[[], Data]) -> Data:
    """The JSON data stored under `name`; if there is none that is sound, `compute()`, which is then stored."""
    path = cache_directory() / version_key() / f"{name}.json"
    with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
        stored = json.loads(path.read_bytes())
        if stored["checksum"] == _checksum(name, stored["data"]):
            return stored["data"]
    data = compute()
    with suppress(OSError):
        _write_atomically(path, json.dumps({"checksum": _checksum(name, data), "data": data}))
    return data


def _checksum(name: str, data: object) -> str:
    return hashlib.sha256(json.dumps([version_key(), name, data]).encode()).hexdigest()


def _write_atomically(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor, temporary = tempfile.mkstemp(dir=path.parent, suffix=".tmp")
    try:
        with os.fdopen(descriptor, "w", encoding="utf-8") as file:
            file.write(text)
        os.replace(temporary, path)
    finally:
        Path(temporary).unlink(missing_ok=True)
