"""Reads the make variables, which arrive as text in the environment, into a configuration.
Make itself checks those that choose what is built. An empty variable counts as not given."""
from __future__ import annotations

import glob
import json
import os
import re
import shlex
import sys
from dataclasses import replace
from pathlib import Path

from .config import (DEFAULT_POLICY, DEFAULT_TIMEOUT, MAX_MEM, MIB, MIN_MEM, PAGE_SIZE, Config,
                     LaunchError)
from .console import Streams, is_our_terminal
from .disk import check_destination
from .replay import replay_config
from .result import Result

DEMO_FRAMES = 1024
MIN_PROGRAM_FRAMES = 16
MAX_FRAMES = MAX_MEM // PAGE_SIZE
MAX_SWAP = 64 << 30
UNITS = {"K": 1 << 10, "": MIB, "M": MIB, "G": 1 << 30}


def text(name: str) -> str:
    return os.environ.get(name, "").strip()


def refusal(name: str, valid: str) -> LaunchError:
    return LaunchError(f"{name}={text(name)} is not valid: give {valid}")


def number(name: str, low: int, high: int) -> int | None:
    if not text(name):
        return None
    if not re.fullmatch(r"[0-9]{1,18}", text(name)) or not low <= int(text(name)) <= high:
        raise refusal(name, f"a whole number from {low} to {high}")
    return int(text(name))


def size(name: str, low: int, high: int, step: int, valid: str) -> int | None:
    """A size such as 128M, 1g or 64MiB. A bare number is in MiB, as it is for QEMU."""
    if not text(name):
        return None
    found = re.fullmatch(r"([0-9]{1,18})(?:([KMG])(?:I?B)?)?", text(name).upper())
    value = int(found[1]) * UNITS[found[2] or ""] if found else -1
    if not low <= value <= high or value % step:
        raise refusal(name, valid)
    return value


def timeout(default: float | None) -> float | None:
    if not text("TIMEOUT"):
        return default
    if not re.fullmatch(r"[0-9]*\.?[0-9]+", text("TIMEOUT")):
        raise refusal("TIMEOUT", "a number of seconds, or 0 for no limit")
    return float(text("TIMEOUT")) or None


def path(name: str) -> Path | None:
    return Path(os.path.expanduser(text(name))) if text(name) else None


def words(name: str) -> list[str]:
    """Splits at blanks and honours quotes as a shell does, but expands nothing."""
    try:
        return shlex.split(text(name))
    except ValueError as error:
        raise LaunchError(f"{name}: {str(error).lower()} in: {text(name)}") from error


def paths(name: str) -> list[Path]:
    """A list of files, with ~ and wildcards. The name of a single file needs no quotes."""
    if os.path.isfile(text(name)):
        return [Path(text(name))]
    found = []
    for word in (os.path.expanduser(word) for word in words(name)):
        found += [word] if os.path.exists(word) else sorted(glob.glob(word)) or [word]
    return [Path(word) for word in found]


def refuse_unused(names: list[str], reason: str) -> None:
    for name in filter(text, names):
        raise LaunchError(f"{name} {reason}")


def common_config(default_boot: str, min_frames: int, shell: bool,
                  default_time: str = "real") -> Config:
    time = text("TIME") or default_time
    watched = is_our_terminal(0) and sys.stdout.isatty()
    # Programs buffer differently for a terminal, and a virtual run must not depend on having one.
    terminal = shell or (watched and time == "real")
    config = Config(
        policy=text("POLICY") or DEFAULT_POLICY,
        frames=number("FRAMES", min_frames, MAX_FRAMES),
        opts=text("OPTS"),
        mem=size("MEM", MIN_MEM, MAX_MEM, MIB, "whole MiB from 32M to 4G, such as 128M"),
        swap=size("SWAP", 0, MAX_SWAP, PAGE_SIZE, "0, or whole pages up to 64G, such as 256M"),
        files=paths("FILES"),
        out=path("OUT"),
        record=path("RECORD"),
        timeout=timeout(None if shell or watched else DEFAULT_TIMEOUT),
        time=time,
        boot=text("BOOT") or default_boot,
        check=text("CHECK") == "1",
        debug=text("DEBUG") == "1",
        terminal=terminal,
        shell=shell,
        disk_iops=number("DISK_IOPS", 1, 1_000_000),
        disk_aio=text("DISK_AIO") or "auto",
        qemu_args=words("QEMUFLAGS"))
    if stats := path("STATS"):
        check_destination("STATS", stats, [*config.files, *filter(None, [path("TRACE")])])
        if config.record and config.record.resolve() == stats.resolve():
            raise LaunchError(f"STATS and RECORD both name {stats}")
    return config


def run_config(default_boot: str = "grub", default_time: str = "real") -> Config:
    """What `make run` was asked for."""
    refuse_unused(["REFS", "TRACE"], "is for `make replay`; `make run` takes CMD")
    command = os.environ["CMD"] if text("CMD") else ""
    shell = not command and is_our_terminal(0)
    config = common_config(default_boot, MIN_PROGRAM_FRAMES, shell, default_time)
    if command:
        return replace(config, command=command)
    return replace(config, command="demo", frames=config.frames or DEMO_FRAMES)


def make_command(config: Config, target: str = "run") -> str:
    """The way back: a line for the shell that gives make this configuration."""
    given = {"TIME": config.time, "CHECK": int(config.check), "DEBUG": int(config.debug),
             "BOOT": config.boot, "POLICY_DIR": config.policy_dir, "POLICY": config.policy,
             "FRAMES": config.frames, "MEM": config.mem and config.mem // MIB,
             "SWAP": config.swap and f"{config.swap >> 10}K", "DISK_IOPS": config.disk_iops,
             "OPTS": config.opts, "FILES": shlex.join(map(os.path.relpath, config.files)),
             "CMD": config.command, "BUILD": text("BUILD") if text("BUILD") != "build" else ""}
    return f"make {target} " + " ".join(f"{name}={shlex.quote(str(value))}"
                                        for name, value in given.items() if value not in (None, ""))


def references() -> str | Path:
    trace = path("TRACE")
    if bool(trace) == bool(text("REFS")):
        raise LaunchError("give either REFS='1 2w 3' or TRACE=file")
    if trace and trace != Path("-") and not os.path.exists(trace):
        raise LaunchError(f"TRACE: {trace} does not exist")
    return trace or os.environ["REFS"]


def replay_run_config(default_time: str = "real") -> Config:
    """What `make replay` was asked for."""
    refuse_unused(["CMD", "RECORD"], "is for `make run`; `make replay` takes REFS or TRACE")
    config = common_config("direct", min_frames=1, shell=False, default_time=default_time)
    return replay_config(config, references(), words("TRACEFLAGS"), progress=sys.stderr.isatty())


def save_stats(result: Result, streams: Streams) -> None:
    file = path("STATS")
    if file and result.stats:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(result.stats, indent=2) + "\n")
    elif file:
        streams.say(f"{file} was not written, because the kernel sent no counters")
