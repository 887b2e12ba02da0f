"""Where what only saves time is kept."""

from __future__ import annotations

import os
from pathlib import Path

from platformdirs import user_cache_path


def cache_directory() -> Path:
    """`CONDUNITS_CACHE` if it is set, otherwise the user's cache directory."""
    chosen = os.environ.get("CONDUNITS_CACHE")
    return Path(os.path.expanduser(chosen)) if chosen else user_cache_path("condunits", appauthor=False)
