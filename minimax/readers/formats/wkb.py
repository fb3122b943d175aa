"""A check of well-known binary, before GEOS sees it."""

import struct

from minimax.readers.limits import check_nesting

#: The flags in the type of PostGIS's extended WKB.
_HAS_Z, _HAS_M, _HAS_SRID = 0x80000000, 0x40000000, 0x20000000
_POINT, _LINE, _POLYGON, _COLLECTION = 1, 2, 3, 7
_BYTE_ORDERS = struct.Struct(">I"), struct.Struct("<I")


def check_wkb(data: bytes) -> None:
    """Walk the parts of some WKB, since deep nesting would exhaust the stack of GEOS's parser."""
    at, unread = 0, [1]
    while unread:
        if not unread[-1]:
            unread.pop()
            continue
        unread[-1] -= 1
        whole = _BYTE_ORDERS[data[at]]
        (code,) = whole.unpack_from(data, at + 1)
        at += 9 if code & _HAS_SRID else 5
        extra, kind = divmod(code & 0xFFFF, 1000)
        has_z, has_m = bool(code & _HAS_Z or extra & 1), bool(code & _HAS_M or extra & 2)
        vertex = 8 * (2 + has_z + has_m)
        if not _POINT <= kind <= _COLLECTION or extra > 3:
            raise ValueError("it is no plain geometry")
        if kind == _POINT:
            at += vertex
            continue
        (count,) = whole.unpack_from(data, at)
        at += 4
        if kind == _LINE:
            at += count * vertex
        elif kind == _POLYGON:
            for _ in range(count):
                at += 4 + whole.unpack_from(data, at)[0] * vertex
        else:
            unread.append(count)
            check_nesting(len(unread))
