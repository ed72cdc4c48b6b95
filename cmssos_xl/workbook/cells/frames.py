"""The cells of a dict of DataFrames, one for each sheet."""

from collections.abc import Mapping
from decimal import Decimal

import numpy as np
import pandas as pd

from ...text import heading_key
from ...xlsx.grid import Grid


class FrameBook:
    """Cells are numbered as if each frame were written from A1, with its header."""

    needs_no_settings = True
    """Without that frame, they are read in the newest format, with every setting at its default."""

    def __init__(self, frames: Mapping[str, pd.DataFrame]) -> None:
        self._frames = {str(name): pd.DataFrame(frame) for name, frame in frames.items()}

    @property
    def sheet_names(self) -> list[str]:
        return list(self._frames)

    def grid(self, name: str) -> Grid:
        frame = self._frames[name]
        grid = Grid(name)
        labelled = not pd.api.types.is_numeric_dtype(frame.index) and len(frame.index) > 0
        is_matrix = heading_key(name) == "distances" and (labelled or list(frame.index) == list(frame.columns))
        if is_matrix or any(frame.index.names):
            frame = frame.reset_index(allow_duplicates=True)
        header = [None if str(title).startswith("Unnamed: ") else title for title in frame.columns]
        for row, values in enumerate([header, *frame.itertuples(index=False, name=None)], 1):
            for column, value in enumerate(values, 1):
                grid.put(row, column, _plain(value))
        return grid

    def is_output(self, name: str) -> bool:
        return False

    def is_cited(self, name: str) -> bool:
        return False


def _plain(value: object) -> object:
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return None
    if isinstance(value, pd.Timestamp):
        return value.tz_localize(None).to_pydatetime()
    if isinstance(value, Decimal):
        return float(value)
    if isinstance(value, np.generic):
        return value.item()
    return value
