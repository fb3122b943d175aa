"""Fast flexible filling, after Lekivetz and Jones: the centroids of Ward's clusters of samples."""

from collections.abc import Iterator

import numpy as np
from scipy.cluster.hierarchy import ward

from minimax.methods.steps import Step
from minimax.methods.workers import Workers
from minimax.model.note import Note, Notes
from minimax.model.note_kinds import DesignNote
from minimax.model.settings import Settings
from minimax.spaces.space import Space

#: Chosen: Ward's method keeps all pairwise distances, twice, which is 800 MB for this many samples.
MAX_SAMPLES = 10_000


def fff(
    space: Space, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    n = settings.n
    points = space.sample(min(settings.samples, MAX_SAMPLES), rng)
    yield Step("start", 0, 0.0, points[:n])
    merges = workers.wait_for(lambda: ward(points)) if len(points) > n else np.empty((0, 4))
    # Replay all but the last n − 1 merges. SciPy's own cut gives fewer clusters at a tie.
    clusters = {index: (point, 1) for index, point in enumerate(points)}
    for index, (a, b) in enumerate(merges[: len(points) - n, :2].astype(int), len(points)):
        (sum_a, size_a), (sum_b, size_b) = clusters.pop(a), clusters.pop(b)
        clusters[index] = sum_a + sum_b, size_a + size_b
    centroids = np.array([total / size for total, size in clusters.values()])
    notes: Notes = ()
    if settings.samples > MAX_SAMPLES:
        notes = (Note(DesignNote.FFF_SAMPLE_LIMIT, count=MAX_SAMPLES),)
    yield Step("ward", 1, 1.0, space.project(centroids), notes=notes)
