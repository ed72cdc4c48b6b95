"""Where places go on the map: by their coordinates, or failing those, by their distances."""

import math
from collections.abc import Sequence

import numpy as np

from ...model.problem import Problem

KM_A_DEGREE = 111.2
SMALLEST_VIEW_KM = 60


class Projection:
    def __init__(self, problem: Problem, places: Sequence[str], width: int) -> None:
        known = [spot for place in places if (spot := problem.locations[place].coordinates)]
        self.geographic = len(known) == len(places)
        if self.geographic:
            degrees = np.array(known)[:, ::-1].astype(float)
            degrees[:, 0] = _on_one_side(degrees[:, 0])
            middle = (degrees[:, 1].min() + degrees[:, 1].max()) / 2
            self._km_a_degree = KM_A_DEGREE * np.array([max(0.2, math.cos(math.radians(middle))), -1])
            km = degrees * self._km_a_degree
        else:
            km = _from_distances(problem, places)
        span = np.maximum(np.ptp(km, axis=0), SMALLEST_VIEW_KM)
        padding = 0.09 * width
        self.width = width
        tallest = (0.62 if width > 600 else 1.1) * width
        self.height = round(min(tallest, max(0.45 * width, (width - 2 * padding) * span[1] / span[0] + 90)))
        self.scale = float(min((width - 2 * padding) / span[0], (self.height - 90) / span[1]))
        """Pixels a km."""
        self._centre = (km.min(axis=0) + km.max(axis=0)) / 2
        self.points = {
            place: (round(x, 1), round(y, 1)) for place, (x, y) in zip(places, self._pixels(km).tolist(), strict=True)
        }

    def project(self, degrees: np.ndarray) -> np.ndarray:
        return self._pixels(degrees * self._km_a_degree)

    def _pixels(self, km: np.ndarray) -> np.ndarray:
        return (km - self._centre) * self.scale + np.array([self.width, self.height]) / 2


def _on_one_side(longitudes: np.ndarray) -> np.ndarray:
    """Cut the globe where the places leave the widest gap, which need not be the date line."""
    ordered = np.sort(longitudes)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    west = ordered[(gaps.argmax() + 1) % len(ordered)]
    return np.where(longitudes < west, longitudes + 360, longitudes)


def _from_distances(problem: Problem, places: Sequence[str]) -> np.ndarray:
    """Place towns by classical multidimensional scaling. An unknown distance is taken as the shortest known way."""
    km = np.nan_to_num(np.array([[problem.km(a, b) for b in places] for a in places]), nan=np.inf, posinf=np.inf)
    shortest = km = np.minimum(km, km.T)
    for stop in range(len(places)):
        shortest = np.minimum(shortest, shortest[:, stop, None] + shortest[stop])
    km = np.where(np.isfinite(km), km, shortest)
    km = np.where(np.isfinite(km), km, max(SMALLEST_VIEW_KM, km[np.isfinite(km)].max()))
    squares = km**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    spread = vectors[:, ::-1][:, :2] * np.sqrt(np.maximum(values[::-1][:2], 0))
    return np.pad(spread, ((0, 0), (0, 2 - spread.shape[1])))
