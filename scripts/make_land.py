"""Remakes the map's outlines from Natural Earth's 1:50m countries (public domain).

npm pack world-atlas && tar xzf world-atlas-*.tgz
python scripts/make_land.py package/countries-50m.json
"""

import json
import sys
from collections import Counter
from pathlib import Path

import numpy as np

TARGET = Path(__file__).parents[1] / "cmssos_xl/report/charts/land.npz"


def rings_of(geometries: list[dict]) -> list[list[int]]:
    polygons = [p for g in geometries for p in (g["arcs"] if g["type"] == "MultiPolygon" else [g["arcs"]])]
    return [ring for polygon in polygons for ring in polygon]


def packed(lines: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """Steps from point to point in hundredths of a degree, and each line's length."""
    unwrapped = [np.column_stack([np.unwrap(line[:, 0], period=360), line[:, 1]]) for line in lines]
    points = np.rint(100 * np.concatenate(unwrapped)).astype(np.int32)
    return np.diff(points, axis=0, prepend=0).astype(np.int32), np.array([len(line) for line in lines])


def main(source: Path) -> None:
    topology = json.loads(source.read_text())
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]
    land = [
        np.concatenate([arcs[i] if i >= 0 else arcs[~i][::-1] for i in ring])
        for ring in rings_of(topology["objects"]["land"]["geometries"])
    ]
    uses = Counter(max(i, ~i) for ring in rings_of(topology["objects"]["countries"]["geometries"]) for i in ring)
    land_steps, land_lengths = packed([ring for ring in land if ring[:, 1].max() > -60])
    border_steps, border_lengths = packed([arcs[i] for i, count in sorted(uses.items()) if count > 1])
    np.savez_compressed(
        TARGET, land=land_steps, land_lengths=land_lengths, borders=border_steps, borders_lengths=border_lengths
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
