"""Writes the core's tables of numbers, each computed in 50-digit arithmetic.

They are Chebyshev fits for the elementary functions, and the nodes of the disc quadrature.
"""

from collections.abc import Callable, Sequence
from pathlib import Path

import mpmath as mp

mp.mp.dps = 50
MATH = Path(__file__).parents[1] / "onboard/core/math"
NOTICE = "Written by tools/coefficients.py; run `make generate`."
TAIL_SHIFT = 4
GAUSS_NODES = 18


def tail(t: mp.mpf) -> mp.mpf:
    z = TAIL_SHIFT * (1 + t) / (1 - t)
    return mp.ncdf(-z) * mp.exp(z * z / 2) * (z + TAIL_SHIFT)


def over_root(function: Callable[[mp.mpf], mp.mpf]) -> Callable[[mp.mpf], mp.mpf]:
    """An odd function divided by its argument, in terms of that argument's square."""
    return lambda square: function(mp.sqrt(square)) / mp.sqrt(square)


FITS = [
    ("EXP", "exp(r) for |r| <= ln(2)/2", mp.exp, (-0.3466, 0.3466), 12),
    ("ATANH", "atanh(s)/s in s^2, for |s| <= 3 - 2 sqrt(2)", over_root(mp.atanh), (0, 0.0295), 8),
    ("SIN", "sin(r)/r in r^2, for |r| <= pi/4", over_root(mp.sin), (0, 0.617), 7),
    ("COS", "cos(r) in r^2, for |r| <= pi/4", lambda s: mp.cos(mp.sqrt(s)), (0, 0.617), 8),
    ("ATAN", "atan(r)/r in r^2, for |r| <= tan(pi/8)", over_root(mp.atan), (0, 0.1716), 12),
    ("TAIL", "(z + 4) Q(z) exp(z^2/2) in (z - 4)/(z + 4), for 0 <= z <= 40", tail, (-1, 0.82), 19),
]


def table(name: str, values: Sequence[mp.mpf]) -> str:
    rows = "".join(f"    {float(value)!r},\n" for value in values)
    return f"static const double {name}[{len(values)}] = {{\n{rows}}};\n"


def polynomials() -> str:
    text = f"/* {NOTICE} Highest power first. */\n#define TAIL_SHIFT {TAIL_SHIFT}.0\n"
    for name, meaning, function, interval, count in FITS:
        coefficients = mp.chebyfit(function, interval, count, asc=False)
        text += f"\n/* {meaning} */\n{table(name, coefficients)}"
    return text


def gauss_legendre() -> str:
    nodes, weights = mp.gauss_quadrature(GAUSS_NODES, "legendre")
    return (
        f"/* {NOTICE} */\nenum {{ GAUSS_NODES = {GAUSS_NODES} }};\n"
        + table("GAUSS_NODE", list(nodes))
        + table("GAUSS_WEIGHT", list(weights))
    )


def files() -> dict[Path, str]:
    return {MATH / "coefficients.inc": polynomials(), MATH / "gauss_legendre.inc": gauss_legendre()}


if __name__ == "__main__":
    for path, content in files().items():
        path.write_text(content, encoding="utf-8")
