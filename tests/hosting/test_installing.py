"""The package as others get it, used outside the checkout. Its dependencies are this Python's."""

import contextlib
import os
import re
import shutil
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

from tools import check_wheels, hosts

pytestmark = pytest.mark.slow


def python(*words):
    subprocess.run([sys.executable, "-m", *map(str, words)], check=True, stdout=subprocess.DEVNULL)


def install(source, target):
    options = ["--no-index", "--no-deps", "--no-build-isolation", "--no-compile"]
    python("pip", "install", *options, "--target", target, source)


@contextlib.contextmanager
def serving(target):
    port = hosts.free_port()
    env = os.environ | {
        "PYTHONPATH": str(target),
        "SINKEVO_CACHE_DIR": str(target.parent / "cache"),
    }
    words = [target / "bin" / "sinkevo", "--port", port, "--no-browser"]
    with hosts.running(words, port, cwd=target.parent, env=env) as host:
        yield host


def test_the_wheel_serves_a_pip_and_an_upgrade_ignores_the_old_cache(tmp_path, pip, is_right):
    python("build", "--no-isolation", "--outdir", tmp_path, hosts.ROOT)  # By way of the sdist.
    install(next(tmp_path.glob("*.whl")), target := tmp_path / "site")
    assert {path.name.partition("-")[0] for path in target.iterdir()} == {"bin", "sinkevo"}
    script = re.compile(r"/_assets/\w+/boot.js")
    with serving(target) as host:
        assert is_right(answer := host.picture(pip(0.6)), pip(0.6))
        assert (
            "lesson-start"
            in host.ask("_dash-update-component", hosts.page("/two-sinks")).body.decode()
        )
        old_script = script.findall(host.ask("").body.decode())[0]
        assert host.ask(old_script).status == 200

    for file, comment in (("scenarios/dispersal/pip.py", "# New"), ("_site/assets/boot.js", "//")):
        with (target / "sinkevo" / file).open("a") as source:
            source.write(comment)
    with serving(target) as host:
        assert host.picture(pip(0.6))["computed"] == answer["computed"]
        assert script.findall(host.ask("").body.decode())[0] != old_script


def test_pip_installs_from_git(tmp_path, need):
    need(shutil.which("git"), "git")
    if not (hosts.ROOT / ".git").exists():
        pytest.skip("This is not a git checkout.")
    install(f"git+{hosts.ROOT.as_uri()}", target := tmp_path / "site")
    with serving(target) as host:
        assert host.ask("healthz").body == b"OK"
        assert (target / "sinkevo" / "_site" / "pages" / "home.py").is_file()


@pytest.mark.parametrize("version", check_wheels.PYTHONS)
def test_each_python_has_one_pin_of_each_package_within_the_projects_ranges(version):
    pins = check_wheels.pins(version, "linux")
    pinned = {pin.name: str(pin.specifier).removeprefix("==") for pin in pins}
    assert len(pinned) == len(pins)
    project = tomllib.loads((hosts.ROOT / "pyproject.toml").read_text())["project"]
    for need in map(Requirement, project["dependencies"]):
        assert pinned[need.name] in need.specifier
