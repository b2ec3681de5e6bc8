"""Disks that fail, are missing or are damaged."""
import tarfile

import pytest

from tests.user.user_helpers import DATA
from tools import pagoda
from tools.pagoda import MIB, Outcome, disk_error

BAD_SECTOR = 20 * 8  # Page BAD of tests/programs/diskfaults.c.
DISK_FAULTS = {"programs": ["diskfaults"], "contents": DATA, "frames": 128, "check": True}


def packed(path, **fields):
    with path.open("wb") as image:
        pagoda.pack_file_disk(image, pagoda.Config(**fields))
    return path


def data_member(image):
    with tarfile.open(image) as archive:
        return archive.getmember("data")


@pytest.mark.parametrize("cluster", ["on", "off"])
def test_a_failed_write_keeps_the_page_and_retires_the_slot(cluster, boot):
    result = boot("diskfaults swap_write_fails", swap_errors=disk_error("write", BAD_SECTOR),
                  opts=f"cluster={cluster}", **DISK_FAULTS)
    assert "a write to the swap disk failed" in result.stderr
    assert result.stats["swap_retired"] == (32 if cluster == "on" else 1)


@pytest.mark.parametrize("daemon", ["on", "off"])
def test_a_program_outlives_failed_writes(daemon, boot):
    errors = "".join(disk_error("write", 8 * slot) for slot in (0, 7, 150, 151, 400))
    result = boot("scribble", frames=64, swap_errors=errors, opts=f"daemon={daemon}", check=True)
    assert result.text.startswith("scribble ok") and result.stats["swap_retired"] >= 4


def test_a_swap_disk_that_takes_no_write_is_like_a_full_one(boot):
    result = boot("loop 200 1; echo alive", frames=64, swap=MIB, swap_errors=disk_error("write"),
                  check=True)
    assert result.text == "alive\n"
    assert (result.stats["swap_retired"], result.stats["oom_kills"]) == (256, 1)


def test_a_failed_read_kills_only_those_who_need_the_page(boot):
    result = boot("diskfaults swap_read_fails", swap_errors=disk_error("read", BAD_SECTOR),
                  **DISK_FAULTS)
    assert result.stderr.count("with SIGBUS") == 3
    assert "the disk could not read the page" in result.stderr


@pytest.mark.parametrize("operation", ["read", "write"])
def test_a_bad_sector_in_a_file(operation, boot, guest_program, tmp_path):
    image = packed(tmp_path / "disk", command=f"diskfaults file_{operation}_fails", frames=128,
                   files=[guest_program("diskfaults")], contents=DATA)
    sector = data_member(image).offset_data // 512 + BAD_SECTOR
    result = boot("", file_disk=image, file_errors=disk_error(operation, sector), check=True,
                  ok=operation == "read")
    assert result.text.startswith("ok ")
    assert f"the file disk failed at sector {sector}" in result.stderr
    assert ("could not be written" in result.stderr) == (operation == "write")


def test_without_a_swap_disk_clean_pages_still_make_room(boot):
    result = boot("cat big > /dev/null; loop 20 2", contents={"big": bytes(MIB)}, frames=64, swap=0)
    assert "running without swap" in result.stderr
    assert result.stats["evictions"] > 190 and result.stats["oom_kills"] == 0


@pytest.mark.parametrize("damage, complaint", [
    (lambda image, at: image[:at] + b"X" + image[at + 1:], "checksum is wrong"),
    (lambda image, at: image[:at] + b"\xff" * 512 + image[at + 512:], "not a ustar header"),
    (lambda image, at: image[:at] + bytes(512) + image[at + 512:], "has been wiped"),
    (lambda image, at: image[:at + 1024], "cut short"),
    (lambda image, at: bytes(len(image)), "cannot run /bin/sh"),
])
def test_a_damaged_file_disk_is_reported(damage, complaint, boot, tmp_path):
    image = packed(tmp_path / "disk", command="echo ran", contents={"data": b"text" * 1000})
    image.write_bytes(damage(image.read_bytes(), data_member(image).offset))
    result = boot("", file_disk=image, ok=False)
    assert result.outcome is Outcome.REFUSED and result.text == ""
    assert "damaged" in result.stderr and complaint in result.stderr


@pytest.mark.parametrize("disk_aio", ["auto", "threads"])
@pytest.mark.parametrize("poll", ["on", "off"])
def test_every_request_ends_whether_the_disk_is_polled_or_interrupts(boot, poll, disk_aio):
    """A request may end inside the doorbell's write, during a spin or after a halt."""
    result = boot("pressure uniform 3 & pressure sweep 3 && wait", frames=256, check=True,
                  opts=f"poll={poll}", disk_aio=disk_aio, time="real")
    assert result.text.count(" ok ") == 2 and result.stats["disk_reads"] > 500
