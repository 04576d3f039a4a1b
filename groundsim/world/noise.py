"""Random numbers that all follow from one seed."""

import zlib

import numpy as np

from onboard.probability import Array


def generator(seed: int, purpose: str) -> np.random.Generator:
    """A stream of its own for each purpose, so that adding one leaves the others as they were."""
    return np.random.default_rng([seed, zlib.crc32(purpose.encode())])


class Noise:
    """A row of standard normal numbers for each step, the same however they are asked for."""

    def __init__(self, seed: int, purpose: str, width: int) -> None:
        self._generator = generator(seed, purpose)
        self._rows = np.empty((0, width))

    def peek(self, steps: int) -> Array:
        """The next rows, which stay the next until they are used."""
        if (missing := steps - len(self._rows)) > 0:
            more = self._generator.standard_normal((missing, self._rows.shape[1]))
            self._rows = np.vstack([self._rows, more])
        return self._rows[:steps]

    def use(self, steps: int) -> None:
        self.peek(steps)
        self._rows = self._rows[steps:]
