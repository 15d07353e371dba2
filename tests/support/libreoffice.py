"""LibreOffice as a second opinion on our files."""

import os
import shutil
import subprocess

import pytest


def unavailable(reason):
    """Skip, or fail where LibreOffice is required, as in CI."""
    (pytest.fail if os.environ.get("PEAJES_REQUIRE_LIBREOFFICE") else pytest.skip)(reason)


def soffice():
    if os.environ.get("PEAJES_QUICK"):
        pytest.skip("needs LibreOffice")
    return shutil.which("soffice") or unavailable("LibreOffice is not installed")


def convert(path, extension, folder, *others):
    """Open `path` and save it into `folder`, with a profile of its own so that tests can run side by side."""
    folder.mkdir(parents=True, exist_ok=True)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    line = [soffice(), profile, "--headless", "--convert-to", extension, "--outdir", folder, path, *others]
    subprocess.run(line, check=True, capture_output=True, timeout=300)
    converted = folder / f"{path.stem}.{extension}"
    assert converted.exists(), "LibreOffice could not open the file"
    return converted
