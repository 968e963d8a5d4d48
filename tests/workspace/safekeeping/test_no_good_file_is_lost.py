"""A slip on the command line, or a damaged workspace, never costs a file that was good."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from eiq.drafts import replacing
from eiq.workspace.opening.shares import is_on_a_share
from eiq.workspace.safekeeping.backups import back_up
from eiq.workspace.safekeeping.originals import original
from tests.built_pages import arrive, nox, page

FIRST_RELEASE = Path(__file__).with_name("first_release") / "confirmed.zip"


@pytest.fixture
def eiq(tmp_path):
    (tmp_path / "good.csv").write_text("good")

    def run(*arguments, database=""):
        command = [sys.executable, "-m", "eiq", "--workspace", "work", *arguments]
        environment = os.environ | {"EIQ_DATABASE_URL": database}
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert (tmp_path / "good.csv").read_text() == "good"
        return done.returncode, done.stdout + done.stderr

    return run


def test_only_a_command_that_puts_something_in_makes_a_workspace(eiq, tmp_path):
    for command in ("export --year 2011 -o good.csv", "backup good.csv", "verify"):
        assert eiq(*command.split()) == (3, "eiq: work: there is no workspace here; name it with --workspace\n")
    code, said = eiq("status")
    assert (code, "Files: 0" in said, "no workspace" in said, (tmp_path / "work").exists()) == (0, True, True, False)


def test_a_database_that_is_cut_to_nothing_is_a_fault(eiq, tmp_path):
    zipfile.ZipFile(FIRST_RELEASE).extractall(tmp_path / "work")
    (tmp_path / "work" / "eiq.sqlite3").write_bytes(b"")
    for command in ("verify", "backup good.csv"):
        code, said = eiq(*command.split())
        assert (code, "its database is empty" in said) == (3, True)


def test_a_workspace_remembers_that_its_database_is_postgresql(eiq, tmp_path, database):
    if not database:
        pytest.skip("this needs PostgreSQL: set EIQ_TEST_DATABASE_URL")
    assert eiq("settings", "--blind-share", "2%", database=database)[0] == 0
    for command in ("backup good.csv", "settings --blind-share 3%"):
        code, said = eiq(*command.split())
        assert (code, "set EIQ_DATABASE_URL" in said) == (3, True)
    assert not (tmp_path / "work" / "eiq.sqlite3").exists()


@pytest.mark.usefixtures("workspace")
def test_a_backup_that_lacks_an_original_does_not_replace_one_that_has_it(tmp_path):
    file = arrive(page(nox("A", "5"))).pages.get().file
    whole = back_up(tmp_path / "backup.zip")[0].read_bytes()
    original(file.sha256).unlink()
    written, faults = back_up(tmp_path / "backup.zip")
    assert (written.name, len(faults), (tmp_path / "backup.zip").read_bytes()) == ("backup.incomplete.zip", 1, whole)


def test_two_writers_to_one_name_share_nothing_and_one_that_fails_leaves_nothing(tmp_path):
    target = tmp_path / "out.csv"
    with replacing(target) as plain:
        plain.stream.write(b"plain")
        plain.stream.flush()
        with replacing(target, is_private=True) as confidential:
            confidential.stream.write(b"confidential rows")
        assert (target.read_bytes(), target.stat().st_mode & 0o77) == (b"confidential rows", 0)
    with pytest.raises(KeyboardInterrupt), replacing(target) as stopped:
        stopped.stream.write(b"half")
        raise KeyboardInterrupt
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("out.csv", b"plain")]


@pytest.mark.parametrize(
    "mounts",
    [
        "/dev/sda1 / ext4 rw 0 0\n//nas/air /mnt/air\\040quality cifs rw 0 0",
        "/dev/disk1 on / (apfs, local)\n//pat@nas/air on /mnt/air quality (smbfs, nodev)",
    ],
)
def test_a_network_share_is_known_on_linux_and_on_a_mac(mounts):
    assert [is_on_a_share(Path(each), mounts) for each in ("/mnt/air quality/eiq", "/mnt/air")] == [True, False]
