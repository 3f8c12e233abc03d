"""environment.yml, pins.txt and the workflow keep in step with pyproject.toml."""

import re
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from arraycourse.bootstrap.prepare import LEVELS
from arraycourse.extras import TEACH_PACKAGES

ROOT = Path(__file__).parents[2]
CONFIG = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
PROJECT = CONFIG["project"]
LEFT_TO_PIP = {"django-static-mathjax", "finufft"}


def by_name(lines):
    """The requirements that hold on an ordinary Linux computer."""
    linux = {"sys_platform": "linux", "platform_machine": "x86_64", "os_name": "posix"}
    return {
        canonicalize_name(each.name): each
        for each in map(Requirement, lines)
        if each.marker is None or each.marker.evaluate(linux)
    }


def test_conda_gets_the_same_requirements():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))
    *from_conda, from_pip = environment["dependencies"]
    expected = by_name([f"python{PROJECT['requires-python']}", "pip", *PROJECT["dependencies"]])
    assert by_name(from_conda) == {n: r for n, r in expected.items() if n not in LEFT_TO_PIP}
    assert from_pip == {"pip": ["-e ."]}


def test_the_pins_fix_every_requirement_and_name_no_address():
    lines = (ROOT / "pins.txt").read_text(encoding="utf-8").splitlines()
    if not lines:
        pytest.skip("the pins were dropped to try the newest versions")
    pins = by_name(lines)
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+( ; [^/@]*)?", line) for line in lines)
    extras = PROJECT["optional-dependencies"]
    direct = [*CONFIG["build-system"]["requires"], *PROJECT["dependencies"], *extras["teach"]]
    for name, wanted in by_name(direct + extras["dev"]).items():
        if name != PROJECT["name"]:
            assert str(pins[name].specifier).removeprefix("==") in wanted.specifier, name


@pytest.mark.parametrize(
    ("system", "machine", "kernel", "has_wheel"),
    [
        ("linux", "x86_64", "#1 SMP", True),
        ("linux", "armv7l", "#1 SMP", False),
        ("win32", "AMD64", "10.0.22631", True),
        ("win32", "ARM64", "10.0.22631", False),
        ("darwin", "arm64", "Darwin Kernel Version 23.0.0", True),
        ("darwin", "x86_64", "Darwin Kernel Version 22.6.0", False),
        ("darwin", "x86_64", "Darwin Kernel Version 19.6.0", False),
    ],
)
def test_finufft_is_required_only_where_it_has_a_wheel(system, machine, kernel, has_wheel):
    platform = {"sys_platform": system, "platform_machine": machine, "platform_version": kernel}
    assert by_name(PROJECT["dependencies"])["finufft"].marker.evaluate(platform) == has_wheel


def test_the_check_for_the_teach_extra_looks_for_all_of_it():
    assert set(TEACH_PACKAGES) == set(by_name(PROJECT["optional-dependencies"]["teach"]))


def test_the_start_script_installs_every_extra_that_the_tests_need():
    included = by_name(PROJECT["optional-dependencies"]["dev"])[PROJECT["name"]].extras
    assert included <= set(LEVELS)


def test_the_workflow_runs_the_readmes_test_command():
    workflow = yaml.safe_load((ROOT / ".github/workflows/tests.yml").read_text(encoding="utf-8"))
    command = workflow["jobs"]["test"]["steps"][-1]["run"]
    assert command in (ROOT / "README.md").read_text(encoding="utf-8")


def test_the_workflows_use_no_action_that_runs_on_node_20():
    first_on_node_24 = {
        "checkout": 5,
        "setup-python": 6,
        "cache": 5,
        "configure-pages": 6,
        "upload-pages-artifact": 5,
        "deploy-pages": 5,
    }
    workflows = "".join(path.read_text("utf-8") for path in ROOT.glob(".github/workflows/*.yml"))
    used = re.findall(r"uses: actions/([\w-]+)@v(\d+)", workflows)
    assert len(used) == workflows.count("uses:") > 0
    assert [name for name, major in used if int(major) < first_on_node_24[name]] == []
