from importlib import metadata

import pytest

from scripts import licences


def install(site, name, files, about=""):
    """A made-up package. Gives its module."""
    info = f"{name}-2.0.dist-info"
    files = {each.replace("INFO", info): text for each, text in files.items()}
    files |= {f"{name}/__init__.py": "", f"{info}/METADATA": f"Name: {name}\nVersion: 2.0\n{about}"}
    for place, text in (files | {f"{info}/RECORD": "".join(f"{each},,\n" for each in files)}).items():
        (site / place).parent.mkdir(parents=True, exist_ok=True)
        (site / place).write_text(text, encoding="utf-8")
    return str(site / name / "__init__.py")


@pytest.fixture
def site(tmp_path, monkeypatch):
    folder = tmp_path / "site"
    monkeypatch.setattr(metadata, "distributions", lambda: metadata.Distribution.discover(path=[str(folder)]))
    monkeypatch.setattr(licences, "_pythons_licence", lambda: licences.ROOT / "README.md")
    return folder


def test_the_dependencies_follow_extras_and_leave_out_the_test_tools(monkeypatch):
    needs = {
        "psycopg": ["Driver_Binary; extra == 'binary'", "pool; extra == 'pool'"],
        "driver-binary": ["psycopg", "old; python_version < '3'"],
    }
    monkeypatch.setattr(metadata, "requires", needs.get)
    found = licences.dependencies()
    assert {"xmlschema", "pyside6-essentials", "psycopg", "driver-binary"} <= found
    assert found.isdisjoint({"pool", "old", "pytest"})


def test_only_modules_that_no_dependency_owns_are_unneeded(monkeypatch):
    owners = {"PIL": ["Pillow"], "jaraco": ["other", "keyring"], "cli": ["x"], "json": ["x"], "odf": ["odfpy"]}
    monkeypatch.setattr(metadata, "requires", lambda name: None)
    monkeypatch.setattr(metadata, "packages_distributions", lambda: owners)
    assert licences.unneeded_modules() == ["odf"]


def test_each_bundled_package_brings_all_its_licences(site, tmp_path):
    files = {"INFO/licenses/LICENSE": "own", "INFO/licenses/AUTHORS": "who", "used/inner/LICENSE": "vendored"}
    files |= {"INFO/sboms/sbom.json": "{}", "INFO/sboms/a.spdx.json": "{}"}
    used = install(site, "used", files | {"INFO/sboms/a.cdx.json": "{}", "used/license.py": ""}, "License: MIT\n")
    older = install(site, "older", {"INFO/COPYING": "old"}, "Classifier: License :: OSI Approved :: BSD License\n")
    install(site, "idle", {"INFO/LICENSE": "idle"})
    (target := tmp_path / "licences").mkdir()
    (target / "stale.txt").touch()

    licences.gather([used, older], target)

    found = {path.relative_to(target).as_posix(): path for path in target.rglob("*") if path.is_file()}
    assert set(found) - {path.name for path in (licences.ROOT / "resources" / "licences").iterdir()} == {
        "PACKAGES.txt",
        "python/LICENSE.txt",
        "older/COPYING",
        *(
            f"used/{name}"
            for name in ("LICENSE", "AUTHORS", "used/inner/LICENSE", "sboms/a.cdx.json", "sboms/sbom.json")
        ),
    }
    assert {"NOTICE.txt", "LGPL-3.0.txt", "GPL-3.0.txt", "OFL-1.1.txt"} <= set(found)
    assert found["used/LICENSE"].read_text(encoding="utf-8") == "own"
    listed = found["PACKAGES.txt"].read_text(encoding="utf-8").splitlines()
    assert listed[1:] == ["older 2.0: BSD License", "used 2.0: MIT"]


def test_a_bundled_package_with_no_licence_stops_the_build(site, tmp_path):
    with pytest.raises(SystemExit, match="bare would be bundled"):
        licences.gather([install(site, "bare", {})], tmp_path / "licences")
