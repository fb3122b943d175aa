"""Check that an HDF5 file, which netCDF-4 is, leads to no other file.

The HDF5 library follows external links, and reads a variable's values from any file that the
variable names, with no switch against either. So this walks the file's objects first, as the HDF5
File Format Specification lays them out. What it cannot follow is a ValueError.
"""

from collections.abc import Callable, Iterator

SIGNATURE = b"\x89HDF\r\n\x1a\n"
_NOWHERE = 2**64 - 1
#: The types of the messages in an object's header.
_LINK_INFO, _LINK, _EXTERNAL_FILES, _LAYOUT = 0x02, 0x06, 0x07, 0x08
_CONTINUATION, _SYMBOL_TABLE, _ATTRIBUTE_INFO, _CACHE_IMAGE = 0x10, 0x11, 0x15, 0x18
_HARD_LINK, _SOFT_LINK, _VIRTUAL_LAYOUT = 0, 1, 3
#: The most numbers that are read. Chosen: enough for thousands of variables.
MOST_READS = 1_000_000


class _LeadsOutside(Exception):
    pass


class _Walk:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.reads = 0
        self.seen: set[tuple[Callable[[int], None], int]] = set()
        self.waiting: list[tuple[Callable[[int], None], int]] = []

    def number(self, at: int, size: int = 8) -> int:
        self.reads += 1
        if at + size > len(self.data) or self.reads > MOST_READS:
            raise ValueError("it is cut short, or endless")
        return int.from_bytes(self.data[at : at + size], "little")

    def expect(self, at: int, signature: bytes) -> None:
        if self.data[at : at + len(signature)] != signature:
            raise ValueError(f"it lacks {signature!r}")

    def later(self, visit: Callable[[int], None], at: int) -> None:
        if at != _NOWHERE and (visit, at) not in self.seen:
            self.seen.add((visit, at))
            self.waiting.append((visit, at))

    def everything(self) -> None:
        version = self.number(8, 1)
        sizes, base = (13, 24 + 4 * version) if version < 2 else (9, 12)
        self.expect(sizes, b"\x08\x08")
        self.expect(base, bytes(8))
        self.later(self.header, self.number(base + 8))  # The superblock's extension.
        if version < 2:
            self.symbol(base + 32)
        else:
            self.later(self.header, self.number(base + 24))
        while self.waiting:
            visit, at = self.waiting.pop()
            visit(at)

    def messages(self, at: int) -> Iterator[tuple[int, int]]:
        """The type of each message of an object, and where its content starts."""
        if self.data[at : at + 4] == b"OHDR":
            flags = self.number(at + 5, 1)
            at += 6 + (16 if flags & 32 else 0) + (4 if flags & 16 else 0)
            width = 1 << (flags & 3)
            blocks = [(at + width, self.number(at, width))]
            type_size, head, frame = 1, 6 if flags & 4 else 4, 4
        else:
            self.expect(at, b"\x01")
            blocks = [(at + 16, self.number(at + 8, 4))]
            type_size, head, frame = 2, 8, 0
        while blocks:
            at, length = blocks.pop()
            end = at + length
            while at + head <= end:
                kind, content = self.number(at, type_size), at + head
                if kind == _CONTINUATION:
                    start, length = self.number(content), self.number(content + 8)
                    blocks.append((start + frame, length - 2 * frame))
                yield kind, content
                at = content + self.number(at + type_size, 2)

    def header(self, start: int) -> None:
        for kind, at in self.messages(start):
            if kind == _EXTERNAL_FILES:
                raise _LeadsOutside
            if kind == _LAYOUT:
                if self.number(at + (1 if self.number(at, 1) >= 3 else 2), 1) == _VIRTUAL_LAYOUT:
                    raise _LeadsOutside
            elif kind == _LINK:
                self.link(at)
            elif kind == _LINK_INFO:
                self.many_links(at)
            elif kind == _SYMBOL_TABLE:
                self.later(self.symbol_tree, self.number(at))
            elif kind == _ATTRIBUTE_INFO:
                self.heap(at + (4 if self.number(at + 1, 1) & 1 else 2))
            elif kind == _CACHE_IMAGE:
                raise ValueError("it has a second copy of its headers")

    def link(self, at: int) -> None:
        flags = self.number(at + 1, 1)
        kind = self.number(at + 2, 1) if flags & 8 else _HARD_LINK
        if kind not in (_HARD_LINK, _SOFT_LINK):
            raise _LeadsOutside
        if kind == _HARD_LINK:
            at += 2 + bool(flags & 8) + (8 if flags & 4 else 0) + bool(flags & 16)
            width = 1 << (flags & 3)
            self.later(self.header, self.number(at + width + self.number(at, width)))

    def heap(self, pointer: int) -> int:
        """Where a fractal heap is. It must not be compressed, which would hide what it holds."""
        heap = self.number(pointer)
        if heap != _NOWHERE:
            self.expect(heap, b"FRHP")
            self.expect(heap + 7, bytes(2))
        return heap

    def many_links(self, at: int) -> None:
        """A large group has its links in a heap, and lists them by name and perhaps by age."""
        flags = self.number(at + 1, 1)
        at += 10 if flags & 1 else 2
        if (heap := self.heap(at)) == _NOWHERE:
            return
        for index, key_size in [(at + 8, 4), (at + 16, 8)][: 2 if flags & 2 else 1]:
            for record in self.records(self.number(index)):
                self.link(self.in_heap(heap, record + key_size))

    def records(self, tree: int) -> Iterator[int]:
        """Where each record of a B-tree of version 2 is. Two levels hold about a thousand."""
        self.expect(tree, b"BTHD")
        size, depth = self.number(tree + 10, 2), self.number(tree + 12, 2)
        root, count = self.number(tree + 16), self.number(tree + 24, 2)
        if depth > 1 or not size:
            raise ValueError("a group is too large")
        nodes = [(root, count)]
        if depth:
            width = (((self.number(tree + 6, 4) - 10) // size).bit_length() + 7) // 8
            for child in range(count + 1):
                pointer = root + 6 + count * size + child * (8 + width)
                nodes.append((self.number(pointer), self.number(pointer + 8, width)))
        for node, count in nodes:
            yield from range(node + 6, node + 6 + count * size, size)

    def in_heap(self, heap: int, identifier: int) -> int:
        """Where an object of a fractal heap is. Its blocks are in rows that double in size."""
        self.expect(identifier, b"\0")
        columns, size = self.number(heap + 110, 2), self.number(heap + 112)
        width = (self.number(heap + 128, 2) + 7) // 8
        root, rows = self.number(heap + 132), self.number(heap + 140, 2)
        offset = self.number(identifier + 1, width)
        if not rows:
            return root + offset
        for row in range(rows):
            if size > self.number(heap + 120):
                break
            if offset < columns * size:
                block = self.number(root + 13 + width + 8 * (row * columns + offset // size))
                self.expect(block, b"FHDB")
                return block + offset % size
            offset -= columns * size
            size *= 2 if row else 1
        raise ValueError("a group is too large")

    def symbol_tree(self, at: int) -> None:
        """A node of an old-style group."""
        count = self.number(at + 6, 2)
        if self.data[at : at + 4] == b"SNOD":
            for entry in range(count):
                self.symbol(at + 8 + 40 * entry)
            return
        self.expect(at, b"TREE")
        for pointer in at + 16, *range(at + 32, at + 32 + 16 * count, 16):
            self.later(self.symbol_tree, self.number(pointer))

    def symbol(self, at: int) -> None:
        self.later(self.header, self.number(at + 8))
        if self.number(at + 16, 4) == 1:  # It has a copy of its group's address.
            self.later(self.symbol_tree, self.number(at + 24))


def leads_outside(data: bytes) -> bool:
    """Whether a file has an external link, or a variable whose values are in other files."""
    try:
        _Walk(data).everything()
    except _LeadsOutside:
        return True
    return False
