"""Hold a DXF file to the limits on size and nesting before ezdxf parses it, which takes a second for 15,000 lines."""

from __future__ import annotations

import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from brakefem.errors import InputError
from brakefem.inputs.drawings.sheet import MOST_EDGES, TOO_MANY_EDGES

MOST_ENTITIES, MOST_NESTING = 200_000, 16
"""With all blocks drawn out, and blocks within blocks. A few lines of a file can ask for billions."""
BINARY = b"AutoCAD Binary DXF"
HEAD = 1000
"""Bytes of an entity, which hold its layer, its block and its count of vertices."""
_START = re.compile(rb"\n *0[ \t\r]*\n(?=3?[A-Z])")
"""A value "0" is followed by a group code, and so never by a letter."""
_BINARY_START = re.compile(rb"\0[A-Z]{3,12}\0\x05")
"""The type of an entity, between the group codes 0 and 5."""
_CURVES = {b"LINE", b"ARC", b"CIRCLE", b"ELLIPSE", b"SPLINE", b"LWPOLYLINE", b"VERTEX"}
_TOO_MANY = f"the file has over {MOST_ENTITIES:,} entities. Export the section alone."
_MODEL = b"*model_space"
Record = tuple[bytes, dict[bytes, bytes]]
"""The type of an entity, and the values of its group codes."""


@dataclass
class _Block:
    """Its `curves` by layer, and its `inserts` by block and layer. Names are in lower case."""

    entities: int = 0
    curves: Counter[bytes] = field(default_factory=Counter)
    inserts: Counter[tuple[bytes, bytes]] = field(default_factory=Counter)
    depth: int = 0


def require_within_limits(data: bytes, layer: str | None, shown: Collection[str]) -> None:
    """Only the curves of a given `layer` count, and none of a layer that is off or frozen, unless that is `shown`."""
    asked = {name.encode().lower() for name in (*shown, layer) if name is not None}
    for contents in _contents(_binary_records(data) if data.startswith(BINARY) else _text_records(data)):
        _require(*contents, layer, asked)


def _require(
    blocks: dict[bytes, _Block], off: set[bytes], frozen: set[bytes], layer: str | None, asked: set[bytes]
) -> None:
    drawn_out: dict[bytes, _Block] = {}

    def whole(name: bytes, depth: int) -> _Block:
        if name not in drawn_out and depth <= MOST_NESTING:
            own = blocks.get(name, _Block())
            total = _Block(own.entities, own.curves.copy())
            for (inner, on), copies in own.inserts.items():
                inside = whole(inner, depth + 1)
                total.entities += copies * inside.entities
                total.depth = max(total.depth, inside.depth + 1)
                if not inner.startswith(b"*x") and (on not in frozen or on in asked):  # *X is a hatch of R12
                    for where, count in inside.curves.items():
                        total.curves[on if where == b"0" else where] += copies * count
            drawn_out[name] = total
        if name not in drawn_out or depth + drawn_out[name].depth > MOST_NESTING:
            raise InputError(f"its blocks are nested over {MOST_NESTING} deep. Explode them.")
        if drawn_out[name].entities > MOST_ENTITIES:
            raise InputError(_TOO_MANY)
        return drawn_out[name]

    for name in [_MODEL, *(one for one in blocks if one.startswith(b"*paper_space"))]:
        curves = whole(name, 0).curves
        counted = asked if layer is not None else (curves.keys() - off - frozen) | asked
        if (name == _MODEL or not drawn_out[_MODEL].curves) and sum(curves[one] for one in counted) > MOST_EDGES:
            on_layer = f"its layer '{layer}' has over {MOST_EDGES:,} lines and arcs. Leave only the section on it."
            raise InputError(TOO_MANY_EDGES if layer is None else on_layer)


def _contents(records: Iterator[Record]) -> Iterator[tuple[dict[bytes, _Block], set[bytes], set[bytes]]]:
    """The blocks, among which is the model space, and the layers that are off and that are frozen.

    They are also given part of the way through the model space, so that a huge file need not be read to its end.
    """
    blocks, off, frozen = defaultdict[bytes, _Block](_Block), set[bytes](), set[bytes]()
    block, entities = None, 0
    for kind, values in records:
        if kind in (b"SECTION", b"BLOCK", b"LAYER", b"ENDSEC", b"ENDBLK"):
            name = values.get(b"2", b"").strip().lower()
            in_model = (kind, name) == (b"SECTION", b"entities")
            block = blocks[name] if kind == b"BLOCK" else blocks[_MODEL] if in_model else None
            if kind == b"LAYER":
                off |= {name} if _integer(values, b"62") < 0 else set()
                frozen |= {name} if _integer(values, b"70") % 2 else set()
        elif block is not None:
            count = max(_integer(values, b"90"), 1) if kind == b"LWPOLYLINE" else 1
            layer = values.get(b"8", b"0").strip().lower()
            if kind in _CURVES:
                block.curves[layer] += count
            elif kind == b"INSERT":
                count = max(_integer(values, b"70"), 1) * max(_integer(values, b"71"), 1)
                block.inserts[values.get(b"2", b"?").strip().lower(), layer] += count
            block.entities += count
            if (entities := entities + 1) > MOST_ENTITIES:
                raise InputError(_TOO_MANY)
            if entities % (MOST_EDGES + 1000) == 0 and block is blocks[_MODEL] and block.curves:
                yield blocks, off, frozen
    yield blocks, off, frozen


def _integer(values: dict[bytes, bytes], code: bytes) -> int:
    found = re.search(rb"-?\d{1,12}", values.get(code, b""))
    return int(found[0]) if found else 0


def _text_records(data: bytes) -> Iterator[Record]:
    data = b"\n" + (data if b"\n" in data[:HEAD] else data.replace(b"\r", b"\n"))
    starts = itertools.chain((found.end() for found in _START.finditer(data)), [len(data)])
    for start, end in itertools.pairwise(starts):
        lines = data[start : min(end, start + HEAD)].split(b"\n")
        yield lines[0].strip(), dict(zip(map(bytes.strip, lines[1::2]), lines[2::2], strict=False))


def _binary_records(data: bytes) -> Iterator[Record]:
    from ezdxf.lldxf.tagger import binary_tags_loader

    if len(_BINARY_START.findall(data)) > MOST_ENTITIES:
        raise InputError(_TOO_MANY)
    kind, values = b"", dict[bytes, bytes]()
    for code, value in binary_tags_loader(data):
        if code == 0:
            yield kind, values
            kind, values = value.encode(errors="replace"), {}
        elif code in (2, 8, 62, 70, 71, 90):
            values[b"%d" % code] = str(value).encode(errors="replace")
