"""The collision probabilities against SciPy, NASA's published values, and Alfano's.

Usage: python tests/benchmarks/probability.py [DATA_FOLDER]
"""

import sys
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(ROOT := Path(__file__).resolve().parents[2]))

from groundsim.analysis.assessment import assess, passes_closed_form_test
from onboard import collision_probability
from tests.groundsim.analysis.test_assessment_against_monte_carlo import share_that_collide
from tests.groundsim.analysis.test_assessment_against_nasa import ALFANO_WINDOWS_S, published
from tests.onboard.test_disc_against_scipy import scipy_probability

SCIPY_CASES = 5000
SAMPLES = 400_000


def against_scipy():
    """Radius over narrow sigma from 1e-4 to 1e3, axis ratios to 1e4, misses out to 11 sigma."""
    rng, errors = np.random.default_rng(0), []
    for radius, ratio, bearing, outside in rng.uniform(
        [-4, 0, 0, -4], [3, 4, np.pi / 2, 11], (SCIPY_CASES, 4)
    ):
        sigma = 10**-radius * np.array([1, 10**ratio])
        edge = np.array([np.cos(bearing), np.sin(bearing)])
        miss = edge + outside * sigma**2 * edge / np.linalg.norm(sigma * edge)
        pc = collision_probability(miss, np.diag(sigma**2), 1.0)
        errors.append(abs(pc / scipy_probability(miss, sigma) - 1))
    print(f"2-D against SciPy, {SCIPY_CASES} cases: worst {max(errors):.1e}")


def against_nasa(folder):
    rows, times_ms = [], []
    for row, conjunction in published(folder):
        start = time.process_time()
        found = assess(conjunction)
        times_ms.append(1e3 * (time.process_time() - start))
        pc_2d, nc_3d, sampled = (float(row[key]) for key in ("pc_2d", "nc_3d", "pc_monte_carlo"))
        ratios = (
            found.pc_2d / pc_2d,
            found.pc_3d / nc_3d,
            found.pc / sampled,
            found.pc_chan / pc_2d,
        )
        verdicts = (row["two_d_valid"] == "true", found.pc_2d_trusted)
        rows.append((*ratios, *verdicts, passes_closed_form_test(conjunction)))
    two_d, three_d, sampled, chan, valid, trusted, closed = np.array(rows).T
    print(f"NASA's {len(rows)} conjunctions, of which 2-D is valid on {valid.sum():.0f}")
    print(f"  pc_2d: worst error {np.abs(two_d - 1).max():.1e}")
    print(f"  pc_3d over NASA's 3-D: {three_d.min():.3f} to {three_d.max():.3f}")
    print(f"  pc over Monte Carlo: {sampled.min():.3f} to {sampled.max():.3f}")
    print(f"  pc_chan more than 10% under pc_2d: {(chan < 0.9).sum()}")
    print(f"  pc_2d_trusted equals NASA's verdict: {(trusted == valid).sum()}")
    print(f"  closed form passes {closed @ valid:.0f} valid and {closed @ (1 - valid):.0f} invalid")
    print(f"  CPU time: median {np.median(times_ms):.1f} ms, worst {max(times_ms):.0f} ms")


def against_alfano(folder):
    print("Alfano's cases, over his Monte Carlo: case, window, pc_2d, pc, pc in half an orbit, CPU")
    for row, conjunction in published(folder):
        case, sampled = int(row["file"][-6:-4]), float(row["pc_monte_carlo"])
        half_orbit, start = assess(conjunction), time.process_time()
        found = assess(conjunction, ALFANO_WINDOWS_S[case])
        time_ms = 1e3 * (time.process_time() - start)
        ratios = "  ".join(f"{pc / sampled:.3f}" for pc in (found.pc_2d, found.pc, half_orbit.pc))
        print(f"  {case:2d}  {ALFANO_WINDOWS_S[case]:5d} s  {ratios}  {time_ms:3.0f} ms")
        if abs(found.pc / sampled - 1) > 0.1:
            window_s = ALFANO_WINDOWS_S[case]
            both, after = (
                share_that_collide(conjunction, ends_s, 30, SAMPLES)
                for ends_s in ((-window_s, window_s), (window_s,))
            )
            print(f"      pc {found.pc:.2e}; sampled {both:.2e}, or {after:.2e} after TCA alone")


if __name__ == "__main__":
    against_scipy()
    data = Path(sys.argv[1]) if sys.argv[1:] else ROOT.parent / "shared" / "data"
    if not data.is_dir():
        sys.exit(f"The published conjunctions are not in {data}.")
    against_nasa(data / "nasa-cdms")
    against_alfano(data / "nasa-samples")
