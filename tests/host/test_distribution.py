"""The source archive as a stranger uses it, installing the simulator, and the helper targets."""
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from tools.dev.compile_commands import flags_by_source
from tools.pagoda import ROOT, build

NOBODY = 65534


@pytest.mark.slow
def test_archive_runs_without_git_in_a_folder_with_a_space_for_an_ordinary_user(make, checkout):
    (checkout / "tools/__pycache__").mkdir(exist_ok=True)
    make("dist", cwd=checkout)
    [archive] = checkout.glob("build/pagoda-*.tar.gz")
    # Pytest's own folders are closed to other users.
    with tempfile.TemporaryDirectory(prefix="my lab ") as home:
        subprocess.run(["tar", "-xf", archive, "-C", home], check=True)
        [folder] = Path(home).iterdir()
        assert (folder / "docs/LICENSE").exists() and not list(folder.rglob("__pycache__"))
        user = {}
        if os.geteuid() == 0:
            subprocess.run(["chown", "-R", str(NOBODY), home], check=True)
            user = {"user": NOBODY, "group": NOBODY, "extra_groups": []}
        done = subprocess.run(["make", "run", "FRAMES=64", "CMD=pressure sweep 1"], cwd=folder,
                              env={"PATH": "/usr/bin:/bin", "HOME": home}, text=True, timeout=600,
                              stdin=subprocess.DEVNULL, capture_output=True, **user)
    assert done.returncode == 0, done.stderr
    assert re.fullmatch(r"pressure sweep ok .*\n", done.stdout)


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_a_clone_by_git_for_windows_keeps_its_line_ends(tmp_path):
    def git(*arguments):
        subprocess.run(["git", "-c", "core.autocrlf=true", *arguments], cwd=tmp_path, check=True)

    names = ["Makefile", "tools/setup.sh"]
    (tmp_path / "tools").mkdir()
    for name in [*names, ".gitattributes"]:
        shutil.copy(ROOT / name, tmp_path / name)
    git("init", "-q")
    git("add", ".")
    git("checkout-index", "--all", "--prefix=clone/")
    for name in names:
        assert (tmp_path / "clone" / name).read_bytes() == (ROOT / name).read_bytes()


def test_a_bare_root_needs_a_release_and_never_takes_over_a_folder(tmp_path):
    def complaint(**variables):
        done = subprocess.run(["sh", ROOT / "tools/dev/bare_root.sh", "unused.tar.gz"], text=True,
                              env={"PATH": os.environ["PATH"], **variables}, capture_output=True)
        assert done.returncode == 1
        return done.stderr

    (tmp_path / "thesis").touch()
    assert "give RELEASE=12" in complaint(RELEASE="1; 3")
    assert re.search("is not empty|with sudo", complaint(RELEASE="13", KEEP=str(tmp_path)))
    assert [path.name for path in tmp_path.iterdir()] == ["thesis"]


def test_install_and_uninstall(make, tmp_path):
    build.file("pagesim.1")
    where = {"DESTDIR": tmp_path / "it's staged", "PREFIX": "/opt/my tools"}
    prefix = tmp_path / "it's staged/opt/my tools"
    make("install", **where)
    manual = (prefix / "share/man/man1/pagesim.1").read_text()
    assert manual.startswith(".TH") and ".TP\n.B \\-p, \\-\\-policy NAME,...\npolicies" in manual
    table = subprocess.check_output([prefix / "bin/pagesim", "-p", "lru", "-f", "1", "-r", "1 2"])
    assert b"lru" in table
    make("uninstall", **where)
    assert not [path for path in prefix.rglob("*") if path.is_file()]


def test_every_target_in_help_is_in_the_manual(make):
    targets = re.findall(r"^  (\S+)  +[A-Z]", make("help").stdout.split("\n\n")[0], re.MULTILINE)
    assert {"run", "replay", "test", "lint", "bench", "dist", "install"} <= set(targets)
    manual = "".join(page.read_text() for page in ROOT.glob("docs/*.md"))
    assert [target for target in targets if f"`make {target}" not in manual] == []


def test_editors_get_the_flags_that_change_a_file_s_meaning():
    dry_run = ("printf 'CC %s' x.c\n"
               "musl-gcc -O2 -I. -DNAME='\"a b\"' -fcf-protection=none \\\n -include y.h -c x.c\n"
               "cc -DLATER -c x.c\n")
    assert flags_by_source(dry_run) == {"x.c": ["-I.", '-DNAME="a b"', "-include", "y.h"]}
