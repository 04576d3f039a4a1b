import pytest

from hil import build, timing
from hil.footprint import ALLOWED_UNDEFINED, footprint, stack_bound, undefined_symbols
from hil.tools import ARM_GCC, run

pytestmark = pytest.mark.usefixtures("emulator")


@pytest.fixture
def compiled(tmp_path):
    """Compiles C sources as the core of a firmware."""

    def compile_(*sources):
        for index, source in enumerate(sources):
            (tmp_path / f"core-{index}.c").write_text(source)
            flags = [*build.CORTEX_M7, "-O0", "-fcallgraph-info=su"]
            run([ARM_GCC, *flags, "-c", f"core-{index}.c"], tmp_path)
        return build.Firmware(tmp_path)

    return compile_


def bound(firmware):
    return stack_bound(path.read_text() for path in firmware.call_graphs)


def test_the_bound_follows_the_deepest_chain_and_tells_apart_functions_of_one_name(compiled):
    found = bound(
        compiled(
            "void far(void); static void local(void) { volatile char a[3000]; }"
            "void reset(void) { local(); far(); }",
            "static void local(void) { volatile char a[2000]; }"
            "void far(void) { volatile char a[2000]; local(); }",
        )
    )
    assert found.chain == ("reset", "far", "local")
    assert 4000 <= found.depth_bytes < 4100


@pytest.mark.parametrize(
    "source",
    [
        "void reset(void); void again(void) { reset(); } void reset(void) { again(); }",
        "void (*hook)(void); void deep(void) { char a[99]; } void reset(void) { deep(); hook(); }",
        "int count; void reset(void) { volatile char a[count]; a[0] = 0; }",
        "double sin(double); double x; void reset(void) { x = sin(x); }",
    ],
)
def test_recursion_pointers_varying_frames_and_libraries_have_no_bound(compiled, source):
    assert bound(compiled(source)).depth_bytes is None


def test_a_call_to_the_maths_library_is_found(compiled):
    firmware = compiled(
        "double cos(double), ours(double); double f(double x) { return cos(ours(x)); }",
        "unsigned long long n; double ours(double x) { return x + n; }",
    )
    assert undefined_symbols(firmware) == ["__aeabi_ul2d", "cos"]
    assert not ALLOWED_UNDEFINED.fullmatch("cos")


def test_the_core_needs_nothing_but_memory_copies_and_compiler_helpers():
    assert footprint(build.firmware()).forbidden_symbols == ()


def test_the_measured_stack_lies_under_the_static_bound(flight):
    high_water = timing.measure(sent for sent, _ in flight).stack_high_water_bytes
    assert 500 < high_water <= footprint(build.firmware()).stack.depth_bytes
