import mpmath as mp
import pytest
from hypothesis import given
from hypothesis import strategies as st
from onboard._core import ffi, lib


@given(st.floats(-700, 700))
def test_exp(x):
    assert lib.ss_exp(x) == pytest.approx(float(mp.exp(x)), rel=1e-15, abs=0)


@given(st.floats(1e-300, 1e300) | st.floats(0.5, 2))
def test_log(x):
    assert lib.ss_log(x) == pytest.approx(float(mp.log(x)), rel=1e-15, abs=0)


@given(st.floats(-1e6, 1e6) | st.floats(-7, 7))
def test_sine_and_cosine(x):
    both = ffi.new("double[2]")
    lib.ss_sincos(x, both, both + 1)
    assert list(both) == pytest.approx([float(mp.sin(x)), float(mp.cos(x))], rel=0, abs=5e-16)


@given(st.floats(-1e3, 1e3), st.floats(-1e3, 1e3))
def test_atan2(y, x):
    assert lib.ss_atan2(y, x) == pytest.approx(float(mp.atan2(y, x)), rel=0, abs=1e-15)


@given(st.floats(-10, 37))
def test_normal_tail(z):
    tail = lib.ss_normal_tail_and_density(z, ffi.new("double *"))
    assert tail == pytest.approx(float(mp.ncdf(-z)), rel=1e-12, abs=0)
