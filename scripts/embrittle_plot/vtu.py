"""Reads the VTU files that deal.II writes, with one patch of points per mesh cell."""

import base64
import zlib
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal, Optional
from xml.etree import ElementTree

import numpy as np

from .common import Array, PlotError

VTK_QUAD, VTK_HEXAHEDRON = 9, 12


@dataclass(frozen=True)
class Snapshot:
    """The mesh and fields of one step, indexed [cell, (k,) j, i] and then by component.

    The points are those of the undeformed body, however it is drawn.
    """

    points: Array
    fields: dict[str, Array]
    level: Optional[float] = None  # the third coordinate of the section in 3D, if not the middle
    axis_names: str = "xyz"
    units: dict[str, str] = field(default_factory=dict)  # of the fields
    may_deform: bool = True  # in pictures

    @property
    def dimension(self) -> int:
        return int(self.points.shape[-1])

    @property
    def has_finite_strains(self) -> bool:
        return "distorted" in self.fields

    @property
    def is_deformed(self) -> bool:
        return self.may_deform and self.has_finite_strains

    def undeformed(self) -> "Snapshot":
        return replace(self, may_deform=False)

    def field(self, name: str) -> Array:
        if name not in self.fields:
            raise PlotError(f"there is no field '{name}', only {', '.join(self.fields)}.")
        return self.fields[name]

    def scalar(self, name: str) -> Array:
        """A field, or the magnitude of one of vectors."""
        values = self.field(name)
        if values.ndim == self.points.ndim:
            values = np.linalg.norm(values, axis=-1)
        return values


def read_snapshot(path: Path) -> Snapshot:
    """Read a .pvtu record with all its pieces, or a single .vtu file."""
    file = path
    try:
        files = [path]
        if path.suffix == ".pvtu":
            files = [path.parent / piece.attrib["Source"]
                     for piece in ElementTree.parse(path).iter("Piece")]
        pieces: list[Snapshot] = []
        for file in files:
            root = ElementTree.parse(file).getroot()
            pieces += [_read_piece(piece, root) for piece in root.iter("Piece")
                       if int(piece.attrib["NumberOfCells"]) > 0]
        return Snapshot(np.concatenate([piece.points for piece in pieces]),
                        {name: np.concatenate([piece.fields[name] for piece in pieces])
                         for name in pieces[0].fields})
    except OSError as error:
        raise PlotError(f"cannot read {file}: {error.strerror}.") from error
    except (ElementTree.ParseError, LookupError, TypeError, ValueError, zlib.error) as error:
        raise PlotError(f"{file} is damaged or was not written by embrittle ({error}).") from error


def _read_piece(piece: ElementTree.Element, root: ElementTree.Element) -> Snapshot:
    def read(query: str) -> Array:
        return _decode(piece.findall(query)[0], root)

    dimension = {VTK_QUAD: 2, VTK_HEXAHEDRON: 3}[int(read("Cells/*[@Name='types']")[0])]
    # The fourth corner of the first sub-cell starts the second row of its patch. The parameters
    # would not do, as they may give the degree as an expression.
    per_edge = int(read("Cells/*[@Name='connectivity']")[3])
    shape = (-1,) + (per_edge,) * dimension
    fields = {}
    for element in piece.findall("PointData/DataArray"):
        values = _decode(element, root)
        is_vector = element.get("NumberOfComponents") == "3"
        fields[element.attrib["Name"]] = (values.reshape(*shape, 3)[..., :dimension] if is_vector
                                          else values.reshape(shape))
    points = read("Points/DataArray").reshape(*shape, 3)[..., :dimension]
    return Snapshot(points.astype(float), fields)


def _decode(element: ElementTree.Element, root: ElementTree.Element) -> Array:
    order: Literal["<", ">"] = ">" if root.get("byte_order") == "BigEndian" else "<"
    item = np.dtype(element.attrib["type"].lower()).newbyteorder(order)
    words = (element.text or "").split()
    if element.get("format") == "ascii":
        return np.array(words, dtype=float).astype(item)
    text = "".join(words)
    header = np.dtype(root.get("header_type", "UInt32").lower()).newbyteorder(order)

    def read_header(count: int) -> tuple[Array, int]:
        characters = (count * header.itemsize + 2) // 3 * 4
        return np.frombuffer(base64.b64decode(text[:characters]), header, count), characters

    first, start = read_header(1)
    if root.get("compressor") is None:
        # Writers encode the length either by itself or together with the data.
        data = base64.b64decode(text[:start]) + base64.b64decode(text[start:])
        return np.frombuffer(data[header.itemsize:], item)
    sizes, start = read_header(3 + int(first[0]))
    data = base64.b64decode(text[start:])
    ends = [0, *np.cumsum(sizes[3:]).tolist()]
    blocks = [zlib.decompress(data[begin:end]) for begin, end in zip(ends, ends[1:])]
    return np.frombuffer(b"".join(blocks), item)
