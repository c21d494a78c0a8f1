from types import SimpleNamespace

from config.runtime.database import machine


def test_it_is_given_up_on_a_full_disk_and_made_again_once_there_is_room(tmp_path, monkeypatch, caplog):
    path, sizes = tmp_path / "postgres.reserve", []
    for megabytes in (100, 5, 0, 0, 5, 100):
        usage = SimpleNamespace(free=megabytes * 1024 * 1024)
        monkeypatch.setattr(machine.shutil, "disk_usage", lambda _folder, usage=usage: usage)
        machine.keep_or_release_reserve(path)
        sizes.append(path.stat().st_size if path.exists() else 0)
    assert sizes == [machine.RESERVE_BYTES, machine.RESERVE_BYTES, 0, 0, 0, machine.RESERVE_BYTES]
    assert caplog.text.count("The disk is full.") == 1
