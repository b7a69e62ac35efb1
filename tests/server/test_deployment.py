"""The installed package, and the image's own commands, away from the checkout."""

import os
import re
import shutil
import subprocess
import sys
import urllib.request
import zipfile
from pathlib import Path

import pytest

from callbacks import Server, search_request
from driver import free_port, serving
from seasonlens.models.reading import to_csv
from support import base

ROOT = Path(__file__).parents[2]


def image_command(instruction):
    return re.search(rf"^{instruction} (.*)$", (ROOT / "Dockerfile").read_text(), re.MULTILINE)[1]


def test_the_wheel_holds_the_whole_product_and_nothing_else(tmp_path):
    source = shutil.copytree(
        ROOT, tmp_path / "source", ignore=shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build")
    )
    subprocess.run([sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", tmp_path, source], check=True)
    packed = {name for name in zipfile.ZipFile(next(tmp_path.glob("*.whl"))).namelist() if ".dist-info/" not in name}
    files = [
        path
        for folder in ("assets", "components", "models", "pages", "workspace")
        for path in (source / folder).rglob("*.*")
    ]
    top = ["__init__.py", "app.py", "cli.py", "comparing.py", "console.py", "flags.py", "py.typed"]
    expected = [*(path.relative_to(source).as_posix() for path in files), *top]
    assert packed == {f"seasonlens/{name}" for name in expected}


@pytest.mark.skipif(sys.platform != "linux", reason="the image is Linux's")
def test_the_images_start_command_and_health_check_under_a_prefix(tmp_path):
    port = free_port()
    settings = {"HOST": "127.0.0.1", "PORT": str(port), "WEB_CONCURRENCY": "2", "SEASONLENS_PREFIX": "/tools/seasons"}
    settings = os.environ | settings | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    health = ["sh", "-c", image_command("HEALTHCHECK .* CMD")]
    with serving(["sh", "-c", image_command("CMD")], port, "/tools/seasons/", env=settings, cwd=tmp_path) as (
        address,
        _,
    ):
        assert subprocess.run(health, env=settings, check=False).returncode == 0
        page = urllib.request.urlopen(f"{address}learn/guess-lambda").read().decode()
        assert {link.startswith("/tools/seasons/") for link in re.findall(r'(?:src|href)="([^"]+)"', page)} == {True}
        # Whether or not a proxy strips the prefix, and whichever worker answers.
        servers = Server(address), Server(f"http://127.0.0.1:{port}/")
        analysis = servers[0].upload(to_csv(base().to_frame()))["analysis"]["data"]
        replies = [server.call("search-request", search_request(analysis, 0.5)) for server in servers * 3]
        assert "fan-chart" in replies[0]
        assert all(reply == replies[0] for reply in replies)
    assert subprocess.run(health, env=settings, check=False, capture_output=True).returncode != 0
