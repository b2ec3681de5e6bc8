"""The files of `make image`, booted in QEMU alone."""
import io
import re
import shlex
import shutil
import tarfile
from pathlib import Path

import pytest
from machine import Machine

from tools import pagoda
from tools.pagoda import ROOT, build, launch

QEMU = "qemu-system-x86_64"
MIB = 1 << 20
STORED_LABEL = Path(__file__).parents[1] / "kernel/samples/swap-label-1"
PAGING = "vmstat scribble 1500 50"


def make_image(make, folder, **variables):
    """Returns the printed command, with its files moved into `folder`. Tests that run at once
    would overwrite each other's image, so each has make write it to a folder of its own."""
    script = ("import sys, pathlib; from tools.pagoda import image, command; "
              "image.FOLDER = pathlib.Path(sys.argv[1]); command.run_main(image.main)")
    done = make("--eval", f"private-image: ; @$(PYTHON) -c '{script}' '{folder}'", "private-image",
                **variables)
    return shlex.split(done.stdout)


@pytest.fixture(scope="module")
def image(make, tmp_path_factory):
    folder = tmp_path_factory.mktemp("image")
    (folder / "notes").write_text("brought along\n")
    make_image(make, folder, SWAP="16M", FILES=folder / "notes")
    return folder


@pytest.fixture
def start(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)  # The printed command has relative paths.
    machines = []

    def start(*arguments):
        machines.append(Machine(tmp_path, arguments))
        return machines[-1]
    yield start
    for machine in machines:
        machine.stop()


def swap_outs(machine):
    output = machine.run(PAGING)
    assert "scribble ok" in output
    return int(re.search(r"(\d+) out;", output)[1])


def test_the_printed_command_boots_and_the_greetings_commands_page(make, warm_checkout, start,
                                                                   monkeypatch):
    command = shlex.split(make("image", cwd=warm_checkout).stdout)
    monkeypatch.chdir(warm_checkout)
    machine = start(*command)
    machine.wait_for_prompt()  # The menu goes on by itself.
    assert "policy clock, 1024 frames (4096 KiB), 256 MiB of swap" in machine.screen
    named = re.findall(r"^    (\S.*?)  ", machine.screen, re.MULTILINE)
    assert named == ["demo", "vmstat hotcold", "vmtop thrash 5"]
    assert int(re.search(r"(\d+) out;", machine.run(named[1]))[1]) > 1000
    machine.type("exit")
    machine.hold("ret")
    assert machine.process.wait(60) == 0


def test_the_iso_alone_has_a_shell_its_files_and_advice(image, start):
    machine = start(QEMU, "-cdrom", image / "pagoda.iso")
    machine.boot_to_prompt()
    assert "there is no swap disk" in machine.screen and "-drive file=swap.img" in machine.screen
    assert "changed" in machine.run("echo changed >> notes; cat notes | cat")
    machine.wait_for("brought along\nchanged\n")


def test_the_menu_offers_other_policies(image, start):
    machine = start(QEMU, "-cdrom", image / "pagoda.iso")
    machine.wait_for("with the policy adaptive")
    assert {"fifo", "clock", "lru"} <= set(re.findall(r"with the policy (\w+)", machine.screen))
    machine.press("down", "ret")
    machine.wait_for("policy lru, 1024 frames")


def test_the_keyboard_edits_recalls_and_interrupts(image, start):
    machine = start(QEMU, "-cdrom", image / "pagoda.iso")
    machine.boot_to_prompt()
    machine.type("cho Ac?x")
    for keys, line in [(["backspace", "left", "left", "b"], "cho Abc?"),
                       (["home", "e"], "echo Abc?"), (["end", "ret"], "echo Abc?\nAbc?"),
                       (["up", "caps_lock", "d", "caps_lock"], "echo Abc?D"),
                       (["left", "left", "delete"], "echo AbcD")]:
        for key in keys:
            machine.press(key)
        machine.wait_for(f"$ {line}\n")
    machine.press("ctrl-e", "ctrl-u")
    machine.wait_for_prompt()
    machine.type("sh -c 'echo asleep; sleep 1000'\n")
    machine.wait_for("\nasleep\n")
    machine.press("ctrl-c")
    machine.wait_for_prompt()
    assert "^C" in machine.screen and "sleep" not in machine.run("ps")


def test_vmtop_fills_the_screen_in_colour_and_does_not_scroll(image, start):
    machine = start(QEMU, "-cdrom", image / "pagoda.iso")
    machine.boot_to_prompt()
    machine.type("vmtop\n")
    machine.wait_for("> hand")
    rows = machine.screen.split("\n")
    assert "clock" in rows[0] and "[" not in machine.screen
    assert [row.split()[0] for row in rows if re.match(r" +\d+ [>.a-zA-Z,]{9}", row)][0] == "0"
    assert len({colour >> 4 for colour in machine.cells()[1::2]}) > 2
    machine.press("q")
    machine.wait_for_prompt()


@pytest.mark.parametrize("presses_a_key", [True, pytest.param(False, marks=pytest.mark.slow)])
def test_the_output_of_cmd_stays_on_the_screen(make, tmp_path, start, presses_a_key):
    machine = start(*make_image(make, tmp_path, POLICY="FIFO", FRAMES=64, SWAP=0,
                                OPTS="daemon=off", CMD="echo 'all done'"))
    assert not (tmp_path / "swap.img").exists()
    machine.wait_for("Press a key")
    assert re.search(r"policy fifo, 64 frames.*daemon off\n.*\nall done\n", machine.screen, re.S)
    if presses_a_key:
        machine.hold("spc")
    assert machine.process.wait(60) == 0


def foreign_disks(folder):
    """One is blank, one holds somebody's archive, and one has a label from the future."""
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w", format=tarfile.USTAR_FORMAT) as files:
        files.add(ROOT / "README.md", "thesis")
    contents = {"archive": archive.getvalue(), "blank": b"", "newer": b"pagoda swap 12\n"}
    disks = {folder / name: data.ljust(16 * MIB, b"\0") for name, data in contents.items()}
    for path, data in disks.items():
        path.write_bytes(data)
    return disks


def attach(path, *properties):
    return ["-drive", f"if=none,id={path.stem},file={path},format=raw",
            "-device", ",".join([f"virtio-blk-pci,drive={path.stem}", *properties])]


@pytest.mark.parametrize("board, properties, swap_comes", [
    ("pc", [], "last"), ("pc", ["disable-legacy=on"], "first"), ("q35", [], "first"),
    ("q35", ["disable-legacy=on"], "last"), ("q35", [], "behind a bridge"), ("pc", [], "never")])
def test_it_swaps_only_to_the_disk_with_our_label(image, start, tmp_path, board, properties,
                                                  swap_comes):
    others, swap = foreign_disks(tmp_path), tmp_path / "swap.img"
    swap.write_bytes(STORED_LABEL.read_bytes().ljust(16 * MIB + 4096, b"\0"))
    disks = [word for path in others for word in attach(path, *properties)]
    disks = {"first": attach(swap, *properties) + disks, "last": disks + attach(swap, *properties),
             "behind a bridge": [*disks, "-device", "pcie-root-port,id=bridge",
                                 *attach(swap, "bus=bridge")], "never": disks}[swap_comes]
    machine = start(QEMU, "-machine", board, "-cdrom", image / "pagoda.iso", *disks)
    machine.boot_to_prompt()
    if swap_comes == "never":
        assert "a swap label of another version" in machine.serial
        assert "scribble ok" not in machine.run(PAGING)
    else:
        assert "16 MiB of swap" in machine.serial and swap_outs(machine) > 400
    machine.stop()
    assert all(path.read_bytes() == data for path, data in others.items())
    assert swap.read_bytes()[:4096] == (image / "swap.img").read_bytes()[:4096]


def test_a_legacy_disk_is_passed_over_with_the_reason(image, start, tmp_path):
    swap = Path(shutil.copy(image / "swap.img", tmp_path))
    machine = start(QEMU, "-cdrom", image / "pagoda.iso", *attach(swap, "disable-modern=on"))
    machine.boot_to_prompt()
    assert "does not speak virtio 1.x" in machine.serial


@pytest.mark.parametrize("loader", ["-kernel", "-cdrom"])
def test_a_file_disk_in_slot_4_still_has_its_swap_in_slot_5(image, start, tmp_path, loader):
    config = pagoda.Config(command=PAGING, frames=256, terminal=True)
    files, swap = tmp_path / "files.tar", tmp_path / "swap.img"
    with files.open("wb") as disk:
        launch.pack_file_disk(disk, config)
    swap.write_bytes(bytes(16 * MIB))
    kernel = build.boot_files(config).kernel if loader == "-kernel" else image / "pagoda.iso"
    machine = start(QEMU, loader, kernel, *attach(files, "addr=4"), *attach(swap, "addr=5"))
    assert machine.process.wait(90) == 0
    assert "256 frames" in machine.serial and "scribble ok" in machine.serial


@pytest.mark.parametrize("arguments, cause, remedy", [
    ("-cpu qemu32", "no long mode", "-cpu qemu64"), ("-cpu qemu64,-nx", "NX", "-cpu qemu64"),
    ("-m 4", "too little memory", "-m 128M"), ("-m 8", "too little memory", "-m 128M"),
    ("-machine hpet=off", "no HPET", "hpet=on"), ("-machine pit=off", "no PIT", "pit=on")])
def test_a_machine_that_will_not_do_gets_one_line(image, start, arguments, cause, remedy):
    machine = start(QEMU, "-cdrom", image / "pagoda.iso", *arguments.split())
    machine.wait_for(remedy)
    [line] = [line for line in machine.screen.split("\n") if cause in line]
    assert remedy in line
    machine.wait_until(lambda: line in machine.serial)


def test_what_an_image_cannot_hold_is_refused_and_the_last_one_stays(make, warm_checkout):
    iso = warm_checkout / "build/image/pagoda.iso"
    iso.parent.mkdir(parents=True)
    iso.write_text("the last one")
    with (warm_checkout / "large").open("wb") as large:
        large.truncate(65 * MIB)
    for variables, complaint in [({"FILES": "large"}, "at most 64 MiB"),
                                 ({"OPTS": "nonsense=1"}, "unknown option 'nonsense'"),
                                 ({"POLICY": "opt"}, "record the future"),
                                 ({"TIME": "virtual"}, "needs the launcher")]:
        assert complaint in make("image", cwd=warm_checkout, ok=False, **variables).stderr
    assert list(iso.parent.iterdir()) == [iso] and iso.read_text() == "the last one"


@pytest.mark.slow
def test_gdb_and_its_commands_work_with_an_image(make, tmp_path, start):
    stub = tmp_path / "stub"
    machine = start(*make_image(make, tmp_path, DEBUG=1, FRAMES=32, CMD="scribble 64 5"),
                    "-S", "-gdb", f"unix:{stub},server,nowait")
    machine.wait_until(stub.exists)
    commands = ["vm break evict", "continue", "vm frames", "vm walk $rsp", "vm back"]
    done = make("debug-image", STUB=stub, ok=None,
                GDBARGS=shlex.join(["-batch", *(f"-ex={command}" for command in commands)]))
    assert "kmain" in done.stdout and "Eviction:" in done.stdout and "PML4" in done.stdout
    assert "only `make debug` can boot the machine again" in " ".join(done.stderr.split())
