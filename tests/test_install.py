"""The files that describe an install agree with each other."""

import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import grimp
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parent.parent
# conda-forge's `matplotlib` also brings Qt.
CONDA_NAMES = {"matplotlib": "matplotlib-base"}
#: What an extra brings, and the one module that may import it.
OPTIONAL = {
    "distributed": ("dask", "minimax.studies.executors"),
    "pyarrow": ("parquet", "minimax.readers.formats.parquet"),
}
MARKERS = {
    "x86_64-pc-windows-msvc": {"sys_platform": "win32", "platform_machine": "AMD64"},
    "x86_64-manylinux_2_28": {"sys_platform": "linux", "platform_machine": "x86_64"},
    "aarch64-apple-darwin": {"sys_platform": "darwin", "platform_machine": "arm64"},
    "x86_64-apple-darwin": {"sys_platform": "darwin", "platform_machine": "x86_64"},
}


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


PROJECT = tomllib.loads(read("pyproject.toml"))["project"]
SUPPORTED = [
    (platform, python)
    for platform, pythons in re.findall(r"^(\S+) +[-\d.]+ +(3\..*)$", read(".ci/resolve"), re.M)
    for python in pythons.split()
]


def test_every_package_that_is_imported_is_declared():
    graph = grimp.build_graph("minimax", include_external_packages=True, cache_dir=None)
    imported = {name.partition(".")[0] for name in graph.modules}
    imported -= {"minimax", *sys.stdlib_module_names}
    declared = {canonicalize_name(Requirement(line).name) for line in PROJECT["dependencies"]}
    providers = packages_distributions()
    undeclared = {
        name
        for name in imported
        if declared.isdisjoint(map(canonicalize_name, providers.get(name, [])))
    }
    assert undeclared == set(OPTIONAL)
    for name, (extra, importer) in OPTIONAL.items():
        assert graph.find_modules_that_directly_import(name) == {importer}
        assert any(name in line for line in PROJECT["optional-dependencies"][extra])


def test_conda_gets_the_same_dependencies_as_pip():
    python, pip, *packages = yaml.safe_load(read("environment.yml"))["dependencies"]
    assert python.removeprefix("python=") in SpecifierSet(PROJECT["requires-python"])
    assert pip == "pip"
    assert {found.name: found.specifier for found in map(Requirement, packages)} == {
        CONDA_NAMES.get(needed.name, needed.name): needed.specifier
        for needed in map(Requirement, PROJECT["dependencies"])
    }


def test_wheels_are_sought_for_every_python_that_pip_accepts():
    accepted = SpecifierSet(PROJECT["requires-python"]).filter(f"3.{n}" for n in range(30))
    assert {python for _, python in SUPPORTED} == set(accepted)
    assert {platform for platform, _ in SUPPORTED} == set(MARKERS)


@pytest.mark.parametrize(("platform", "python"), SUPPORTED)
def test_each_dependency_has_one_pin_within_its_bounds(platform, python):
    environment = MARKERS[platform] | {"python_version": python}
    lines = read("constraints.txt").splitlines()
    pins = [Requirement(line) for line in lines if line and not line.startswith("#")]
    applying = [pin for pin in pins if not pin.marker or pin.marker.evaluate(environment)]
    assert sorted(pin.name for pin in applying) == sorted({pin.name for pin in pins})

    versions = {canonicalize_name(pin.name): str(pin.specifier).lstrip("=") for pin in applying}
    needs = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"]
    for needed in map(Requirement, needs):
        assert versions[canonicalize_name(needed.name)] in needed.specifier, needed.name
