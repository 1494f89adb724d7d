import bonifikata
from desktop import self_check


def checked(tmp_path, capsys, *names):
    (listing := tmp_path / "names.txt").write_text("\n".join(names), encoding="utf-8")
    return bonifikata.main(["--check-bundle", str(listing)]), capsys.readouterr().out.splitlines()


def test_a_whole_program_passes(qapp, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("keyring.get_keyring", lambda: type("Vault", (), {"priority": 5}))
    names = ("desktop.calls.screen", "resources/icons/bonifikata.svg", "resources/locale/pl.mo")
    assert checked(tmp_path, capsys, *names) == (0, ["Loaded: 3"])


def test_each_missing_part_is_named(qapp, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(self_check, "_PICTURES", ("png", "none"))
    monkeypatch.setattr(self_check.QLibraryInfo, "path", lambda _which: str(tmp_path))
    monkeypatch.setattr("requests.certs.where", lambda: str(tmp_path / "gone.pem"))
    status, lines = checked(tmp_path, capsys, "desktop.gone", "resources/law/gone.toml")
    assert status == 1
    assert lines[:4] == [
        "desktop.gone cannot be imported: No module named 'desktop.gone'",
        "resources/law/gone.toml is missing.",
        "Qt cannot read none pictures.",
        "Qt's Polish translation is missing.",
    ]
    assert lines[4].startswith("Signing in with Microsoft would fail")
