"""The launcher: builds a kernel, boots it in QEMU and reports what happened.

    result = run(Config(command="pressure loop 8", policy="fifo", frames=256))
    print(result.stdout, result.stats["faults"])
"""
from .config import MIB, PAGE_SIZE, ROOT, Config, LaunchError, policy_names
from .console import Streams
from .launch import pack_file_disk, run, with_future
from .qemu import disk_error
from .replay import replay, replay_config
from .result import Outcome, Result

__all__ = [
    "MIB", "PAGE_SIZE", "ROOT", "Config", "LaunchError", "Outcome", "Result", "Streams",
    "disk_error", "pack_file_disk", "policy_names", "replay", "replay_config", "run",
    "with_future",
]
