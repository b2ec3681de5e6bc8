"""Reads the kernel's variables, constants and structures. Every layout and number comes from its
debug information. Names are looked up in the kernel alone, because programs use the same ones."""
from __future__ import annotations

import functools
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeVar

import gdb

T = TypeVar("T")

# Memory comes from QEMU a block at a time, because each request is slow. A block is within a page.
BLOCK = 4096

stale_on_resume: list[Callable[[], None]] = []
writing = False  # Tells our own changes to memory from the user's.


def until_resumed(function: Callable[..., T]) -> Callable[..., T]:
    """Caches a function of the guest's memory."""
    cached = functools.cache(function)
    stale_on_resume.append(cached.cache_clear)
    return cached


def forget_memory() -> None:
    for clear in stale_on_resume:
        clear()


@until_resumed
def block(index: int) -> bytes:
    return bytes(gdb.selected_inferior().read_memory(index * BLOCK, BLOCK))


def read(address: int, size: int) -> bytes:
    first, offset = divmod(address, BLOCK)
    if offset + size <= BLOCK:
        return block(first)[offset:offset + size]
    blocks = range(first, (address + size - 1) // BLOCK + 1)
    return b"".join(map(block, blocks))[offset:offset + size]


def read_number(address: int, size: int = 8) -> int:
    return int.from_bytes(read(address, size), "little")


def objfile() -> Any:
    return gdb.objfiles()[0]


@functools.cache
def symbol(name: str, file: str = "") -> Any:
    """`file` tells apart static variables of the same name."""
    found: list[Any] = [objfile().lookup_global_symbol(name), *gdb.lookup_static_symbols(name)]
    for match in found:
        if match and match.symtab.objfile == objfile() and match.symtab.filename.endswith(file):
            return match
    raise gdb.GdbError(f"The kernel has no `{name}`. If it was renamed, rename it in tools/gdb/.")


def value(name: str, file: str = "") -> Any:
    return symbol(name, file).value()


@until_resumed
def number(name: str, file: str = "") -> int:
    """The value of an integer or pointer variable."""
    return int(value(name, file))


@functools.cache
def address_of(name: str) -> int:
    return int(value(name).address)


@functools.cache
def macros() -> dict[str, str]:
    """The text of each macro that these functions see. Optimisation can leave some with none."""
    listing = "".join(gdb.execute(f"info macros {function}", to_string=True)
                      for function in ("fault_handle", "kmain", "mm_init"))
    return dict(re.findall(r"^#define (\w+)(?:\(.*?\))? (.*)$", listing, re.MULTILINE))


@functools.cache
def constant(name: str) -> int:
    """A macro that is plain arithmetic, or a member of an enum."""
    return int(gdb.parse_and_eval(macros()[name]) if name in macros() else value(name))


def register(name: str) -> int:
    return int(gdb.newest_frame().read_register(name)) % 2**64


class Field(NamedTuple):
    offset: int
    size: int
    shift: int
    mask: int
    type: Any


@functools.cache
def struct_type(tag: str) -> Any:
    return objfile().lookup_static_symbol(tag, gdb.SYMBOL_STRUCT_DOMAIN).type


@functools.cache
def size_of(tag: str) -> int:
    return int(struct_type(tag).sizeof)


@functools.cache
def field(tag: str, name: str) -> Field:
    member = struct_type(tag)[name]
    bits = member.bitsize or 8 * member.type.sizeof
    offset, shift = divmod(member.bitpos, 8)
    return Field(offset, (shift + bits + 7) // 8, shift, (1 << bits) - 1, member.type)


@functools.cache
def enum_words(tag: str, name: str) -> dict[int, str]:
    return {member.enumval: member.name.partition("_")[2].lower()
            for member in field(tag, name).type.fields()}


class Struct:
    """A structure in kernel memory. Far quicker than a gdb.Value, which counts in a frame table."""

    def __init__(self, tag: str, address: int) -> None:
        self.tag, self.address = tag, address

    def __getitem__(self, name: str) -> int:
        offset, size, shift, mask, _ = field(self.tag, name)
        return read_number(self.address + offset, size) >> shift & mask

    def write(self, **fields: int) -> None:
        global writing
        data = bytearray(old := read(self.address, size_of(self.tag)))
        for name, new in fields.items():
            offset, size, *_ = field(self.tag, name)
            data[offset:offset + size] = new.to_bytes(size, "little")
        if data != old:
            writing = True
            try:
                gdb.selected_inferior().write_memory(self.address, bytes(data))
            finally:
                writing = False

    def word(self, name: str) -> str:
        """An enum member without its prefix: FRAME_ACTIVE is "active"."""
        return enum_words(self.tag, name).get(self[name], "invalid")

    def text(self, name: str) -> str:
        offset, size, *_ = field(self.tag, name)
        return read(self.address + offset, size).partition(b"\0")[0].decode(errors="replace")

    def part(self, name: str) -> Struct:
        member = field(self.tag, name)
        return Struct(member.type.tag, self.address + member.offset)

    def follow(self, name: str, tag: str) -> Struct | None:
        return Struct(tag, self[name]) if self[name] else None

    def chain(self, name: str, tag: str) -> Iterator[Struct]:
        """Follows a pointer, and then the `next` pointers. A damaged list may be a loop."""
        seen = set()
        link = self.follow(name, tag)
        while link and link.address not in seen:
            seen.add(link.address)
            yield link
            link = link.follow("next", tag)

    def plus(self, count: int) -> Struct:
        return Struct(self.tag, self.address + count * size_of(self.tag))

    def index_from(self, start: int) -> int:
        return (self.address - start) // size_of(self.tag)


def array(name: str, tag: str) -> list[Struct]:
    """A global array of fixed size."""
    first = Struct(tag, address_of(name))
    return [first.plus(i) for i in range(symbol(name).type.sizeof // size_of(tag))]


def stats() -> Struct:
    return Struct("pagoda_stats", address_of("stats"))
