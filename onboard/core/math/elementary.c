#include "math/elementary.h"

#include <stddef.h>
#include <stdint.h>

#include "math/coefficients.inc"

/* Each constant is split so that a whole multiple of its first part is exact. */
#define LN2_HIGH 0x1.62e42feep-1
#define LN2_LOW 0x1.a39ef35793c76p-33
#define HALF_PI_HIGH 0x1.921fb544p+0
#define HALF_PI_LOW 0x1.0b4611a626331p-34

#define SQRT_2 1.4142135623730951
#define SMALLEST_NORMAL 0x1p-1022
#define POLYNOMIAL(table, x) polynomial(table, sizeof(table) / sizeof((table)[0]), x)

enum {
    MANTISSA_BITS = 52,
    EXPONENT_BIAS = 1023
};

typedef union {
    double value;
    uint64_t bits;
} binary64;

static inline double polynomial(const double *coefficients, size_t count, double x) {
    double sum = coefficients[0];
#pragma GCC unroll 20
    for (size_t i = 1; i < count; i++) {
        sum = sum * x + coefficients[i];
    }
    return sum;
}

static int32_t nearest_integer(double x) {
    return (int32_t)(x < 0.0 ? x - 0.5 : x + 0.5);
}

static double power_of_two(int32_t exponent) {
    const binary64 power = {.bits = (uint64_t)(exponent + EXPONENT_BIAS) << MANTISSA_BITS};
    return power.value;
}

double ss_exp(double x) {
    if (!(x >= -708.0)) {
        return 0.0;
    }
    x = ss_min(x, 709.0);
    const int32_t twos = nearest_integer(x * (1.0 / (LN2_HIGH + LN2_LOW)));
    const double rest = (x - twos * LN2_HIGH) - twos * LN2_LOW;
    return POLYNOMIAL(EXP, rest) * power_of_two(twos);
}

double ss_log(double x) {
    binary64 number = {.value = ss_max(x, SMALLEST_NORMAL)};
    int32_t twos = (int32_t)(number.bits >> MANTISSA_BITS) - EXPONENT_BIAS;
    number.bits &= (UINT64_C(1) << MANTISSA_BITS) - 1U;
    number.bits |= (uint64_t)EXPONENT_BIAS << MANTISSA_BITS;
    double mantissa = number.value;
    if (mantissa > SQRT_2) {
        mantissa *= 0.5;
        twos++;
    }
    const double s = (mantissa - 1.0) / (mantissa + 1.0);
    return twos * LN2_HIGH + (2.0 * s * POLYNOMIAL(ATANH, s * s) + twos * LN2_LOW);
}

void ss_sincos(double angle_rad, double *sine, double *cosine) {
    const double angle = ss_abs(angle_rad) <= 1e6 ? angle_rad : 0.0;
    const int32_t quarters = nearest_integer(angle * (2.0 / SS_PI));
    const double rest = (angle - quarters * HALF_PI_HIGH) - quarters * HALF_PI_LOW;
    const double s = rest * POLYNOMIAL(SIN, rest * rest);
    const double c = POLYNOMIAL(COS, rest * rest);
    const uint32_t quadrant = (uint32_t)quarters & 3U;
    const double sign = quadrant < 2U ? 1.0 : -1.0;
    *sine = sign * ((quadrant & 1U) ? c : s);
    *cosine = sign * ((quadrant & 1U) ? -s : c);
}

double ss_atan2(double y, double x) {
    const double larger = ss_max(ss_abs(x), ss_abs(y));
    if (!(larger > 0.0)) {
        return 0.0;
    }
    double ratio = ss_min(ss_abs(x), ss_abs(y)) / larger;
    double angle = 0.0;
    if (ratio > SQRT_2 - 1.0) {
        ratio = (ratio - 1.0) / (ratio + 1.0);
        angle = SS_PI / 4.0;
    }
    angle += ratio * POLYNOMIAL(ATAN, ratio * ratio);
    angle = ss_abs(y) > ss_abs(x) ? SS_PI / 2.0 - angle : angle;
    angle = x < 0.0 ? SS_PI - angle : angle;
    return y < 0.0 ? -angle : angle;
}

double ss_normal_tail_and_density(double z, double *density) {
    const double size = ss_abs(z);
    double bell = 0.0, tail = 0.0;
    if (size < 40.0) {
        const double scale = 1.0 / (size + TAIL_SHIFT);
        bell = ss_exp(-0.5 * size * size);
        tail = bell * scale * POLYNOMIAL(TAIL, (size - TAIL_SHIFT) * scale);
    }
    *density = SS_INVERSE_SQRT_2PI * bell;
    return z < 0.0 ? 1.0 - tail : tail;
}
