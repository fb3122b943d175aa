"""Rebuild the bundled boundaries from their npm packages: `python regions/make.py`.

Needs npm. The coordinates are kept exactly as published; unused layers are dropped and the
TopoJSON is compressed.
"""

import gzip
import json
import subprocess
import tarfile
import tempfile
from pathlib import Path
from typing import Any

HERE = Path(__file__).parent
LAYERS = {
    "states": ("us-atlas@3.0.1", "states-10m.json"),
    "counties": ("us-atlas@3.0.1", "counties-10m.json"),
}


def fetch(package: str, member: str) -> Any:
    """One JSON file of an npm package."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["npm", "pack", "--silent", package], cwd=folder, check=True)
        with tarfile.open(next(Path(folder).glob("*.tgz"))) as archive:
            file = archive.extractfile(f"package/{member}")
            assert file is not None
            return json.load(file)


def save(name: str, content: Any) -> None:
    text = json.dumps(content, separators=(",", ":"))
    # A fixed time stamp makes the output the same on every run.
    (HERE / f"{name}.json.gz").write_bytes(gzip.compress(text.encode(), mtime=0))


def main() -> None:
    for layer, (package, member) in LAYERS.items():
        topology = fetch(package, member)
        topology["objects"] = {layer: topology["objects"][layer]}
        save(layer, topology)


if __name__ == "__main__":
    main()
