"""What the firmware needs of a board, read from the compiler's own output."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from hil.build import Firmware
from hil.tools import ARM_PREFIX, run

ENTRY = "reset"
# Routines from the libraries come with no call graph. The deepest, 64-bit division, pushes 48.
LIBRARY_STACK_BYTES = 64
ALLOWED_UNDEFINED = re.compile(r"mem(cpy|set|move)|__aeabi_\w+|__[a-z]+[sd]i[23]")

NODE = re.compile(r'node: \{ title: "([^"]+)" label: "[^"]*?(\d+) bytes \(([a-z,]+)\)')
EDGE = re.compile(r'edge: \{ sourcename: "([^"]+)" targetname: "([^"]+)"')


@dataclass(frozen=True)
class StackBound:
    """The deepest chain of calls. With no bound, `chain` ends with the reason."""

    depth_bytes: int | None
    chain: tuple[str, ...]


@dataclass(frozen=True)
class Footprint:
    stack: StackBound
    static_ram_bytes: int  # the flight state and the link's buffers
    flash_bytes: int
    forbidden_symbols: tuple[str, ...]  # what the core needs from outside, and may not


def stack_bound(graphs: Iterable[str], entry: str = ENTRY) -> StackBound:
    """From the texts of GCC's `-fcallgraph-info=su`. A tail call counts as a call."""
    text = "\n".join(graphs)
    frames = {name: (int(size), kind) for name, size, kind in NODE.findall(text)}
    callees: dict[str, set[str]] = {}
    for caller, callee in EDGE.findall(text):
        callees.setdefault(caller, set()).add(callee)
    entered = set()

    @cache
    def deepest(function: str) -> StackBound:
        name = function.rpartition(":")[2]  # a static function's title starts with its file
        if function not in frames:
            if ALLOWED_UNDEFINED.fullmatch(name):
                return StackBound(LIBRARY_STACK_BYTES, (name,))
            return StackBound(None, (name, "a call through a pointer, or out of the core"))
        size, kind = frames[function]
        if function in entered or kind == "dynamic":
            return StackBound(None, (name, "recursion, or a frame of varying size"))
        entered.add(function)
        below = max(
            map(deepest, sorted(callees.get(function, ()))),
            key=lambda bound: (bound.depth_bytes is None, bound.depth_bytes),
            default=StackBound(0, ()),
        )
        depth = None if below.depth_bytes is None else size + below.depth_bytes
        return StackBound(depth, (name, *below.chain))

    return deepest(entry)


def _core_symbols(firmware: Firmware, which: str) -> set[str]:
    listing = run([f"{ARM_PREFIX}nm", "-P", "-g", which, *firmware.core_objects])
    return {line.split()[0] for line in listing.splitlines() if line and not line.endswith(":")}


def undefined_symbols(firmware: Firmware) -> list[str]:
    """What the whole core, used by the firmware or not, takes from outside itself."""
    return sorted(_core_symbols(firmware, "-u") - _core_symbols(firmware, "--defined-only"))


def footprint(firmware: Firmware) -> Footprint:
    listing = run([f"{ARM_PREFIX}size", "-A", firmware.image])
    sizes = {name: int(size) for name, size in re.findall(r"(?m)^\.(\S+) +(\d+)", listing)}
    data = sizes.get("data", 0)
    return Footprint(
        stack_bound(path.read_text(errors="replace") for path in firmware.call_graphs),
        static_ram_bytes=data + sizes["bss"],
        flash_bytes=sizes["text"] + sizes.get("ARM.exidx", 0) + data,
        forbidden_symbols=tuple(
            name for name in undefined_symbols(firmware) if not ALLOWED_UNDEFINED.fullmatch(name)
        ),
    )
