"""The package as it was at an earlier commit."""

import io
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


@contextmanager
def tree_at(commit: str) -> Iterator[Path]:
    """A temporary folder with that commit's `xlengine`, which is the one that a Python started there imports."""
    archive = subprocess.check_output(["git", "archive", commit, "xlengine"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
        yield Path(folder)
