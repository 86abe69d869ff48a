import shutil


def test_a_shortage_is_told_before_the_first_job(starter, tmp_path, cli, monkeypatch):
    usage = shutil.disk_usage(tmp_path)._replace(free=2_000_000)
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: usage)
    done = cli("train", tmp_path / "m.db", starter / "train.de", starter / "train.en")
    assert done.err.index("which has 2 MB free") < done.err.index("Aligning")
    foretold = int(done.err.split("needs about ")[1].split(" MB")[0]) * 1e6
    assert 1 < foretold / (tmp_path / "m.db").stat().st_size < 4


def test_a_small_job_with_room_says_nothing(starter, tmp_path, cli):
    done = cli("train", tmp_path / "m.db", starter / "dev.de", starter / "dev.en")
    assert done.code == 0
    assert "needs" not in done.err
