#include "navigation/unscented.h"

enum {
    OUTER_POINTS = 2 * SS_STATES
};

#define REACH_SIGMAS 2.449489742783178 /* the root of SS_STATES */
#define OUTER_WEIGHT (1.0 / OUTER_POINTS)
/* The central point's weight in a covariance. It has none in a mean. */
#define CENTRE_WEIGHT 2.0

/* Offsets from the central point: plus and minus each column of the covariance's factor. */
static bool draw(const ss_matrix6 *covariance, double offsets[OUTER_POINTS][SS_STATES]) {
    ss_matrix6 lower;
    if (!ss_covariance_factor(covariance, &lower)) {
        return false;
    }
    for (int k = 0; k < SS_STATES; k++) {
        for (int i = 0; i < SS_STATES; i++) {
            offsets[k][i] = REACH_SIGMAS * lower.at[i][k];
            offsets[k + SS_STATES][i] = -offsets[k][i];
        }
    }
    return true;
}

static inline void coast(const ss_hill *hill, const ss_moment *at, double *state) {
    const ss_ellipse ellipse = ss_ellipse_through(hill, ss_relative_from(state));
    ss_relative_store(ss_ellipse_at(hill, &ellipse, at), state);
}

bool ss_unscented_predict(double *state, ss_matrix6 *covariance, const ss_hill *hill,
                          double duration_s) {
    double points[OUTER_POINTS][SS_STATES], centre[SS_STATES], shift[SS_STATES] = {0.0};
    if (!draw(covariance, points)) {
        return false;
    }
    const ss_moment at = ss_hill_moment(hill, duration_s);
    for (int i = 0; i < SS_STATES; i++) {
        centre[i] = state[i];
    }
    coast(hill, &at, centre);
    for (int k = 0; k < OUTER_POINTS; k++) {
        for (int i = 0; i < SS_STATES; i++) {
            points[k][i] += state[i];
        }
        coast(hill, &at, points[k]);
        for (int i = 0; i < SS_STATES; i++) {
            points[k][i] -= centre[i];
            shift[i] += OUTER_WEIGHT * points[k][i];
        }
    }
    for (int i = 0; i < SS_STATES; i++) {
        state[i] = centre[i] + shift[i];
        for (int j = 0; j <= i; j++) {
            double sum = 0.0;
            for (int k = 0; k < OUTER_POINTS; k++) {
                sum += points[k][i] * points[k][j];
            }
            covariance->at[i][j] = covariance->at[j][i] =
                OUTER_WEIGHT * sum + (CENTRE_WEIGHT - 1.0) * shift[i] * shift[j];
        }
    }
    return true;
}

static ss_vec3 expected(const ss_sight *sight, ss_vec3 position_m) {
    const ss_vec3 seen_m = ss_apply(sight->axes, ss_scale(-1.0, position_m));
    if (!sight->polar) {
        return seen_m;
    }
    const double level_m = ss_sqrt(ss_square(seen_m.x) + ss_square(seen_m.y));
    return (ss_vec3){ss_norm(seen_m), ss_atan2(seen_m.y, seen_m.x), ss_atan2(seen_m.z, level_m)};
}

/* a - b, with an azimuth taken the short way round. */
static ss_vec3 difference(const ss_sight *sight, ss_vec3 a, ss_vec3 b) {
    ss_vec3 apart = ss_subtract(a, b);
    if (sight->polar && ss_abs(apart.y) > SS_PI) {
        apart.y += apart.y > 0.0 ? -2.0 * SS_PI : 2.0 * SS_PI;
    }
    return apart;
}

static ss_mat3 inverse_of_symmetric(ss_mat3 m) {
    const ss_vec3 x = ss_cross(m.y, m.z), y = ss_cross(m.z, m.x), z = ss_cross(m.x, m.y);
    const double scale = 1.0 / ss_dot(m.x, x);
    return (ss_mat3){ss_scale(scale, x), ss_scale(scale, y), ss_scale(scale, z)};
}

double ss_unscented_update(double *state, ss_matrix6 *covariance, const ss_sight *sight) {
    double offsets[OUTER_POINTS][SS_STATES];
    if (!draw(covariance, offsets)) {
        return -1.0;
    }
    const ss_vec3 position_m = ss_relative_from(state).position_m;
    const ss_vec3 centre = expected(sight, position_m);
    ss_vec3 shift = {0.0, 0.0, 0.0}, with_state[SS_STATES] = {{0.0, 0.0, 0.0}};
    ss_mat3 spread = ss_diagonal(sight->variance.x, sight->variance.y, sight->variance.z);
    for (int k = 0; k < OUTER_POINTS; k++) {
        const ss_vec3 point_m = ss_add(position_m, ss_relative_from(offsets[k]).position_m);
        const ss_vec3 apart = difference(sight, expected(sight, point_m), centre);
        shift = ss_add_scaled(shift, OUTER_WEIGHT, apart);
        spread = ss_matrix_add_scaled(spread, OUTER_WEIGHT, ss_outer(apart, apart));
        for (int i = 0; i < SS_STATES; i++) {
            with_state[i] = ss_add_scaled(with_state[i], OUTER_WEIGHT * offsets[k][i], apart);
        }
    }
    const ss_mat3 weight = inverse_of_symmetric(
        ss_matrix_add_scaled(spread, CENTRE_WEIGHT - 1.0, ss_outer(shift, shift)));
    const ss_vec3 innovation = difference(sight, sight->measured, ss_add(centre, shift));
    for (int i = 0; i < SS_STATES; i++) {
        const ss_vec3 gain = ss_apply(weight, with_state[i]);
        state[i] += ss_dot(gain, innovation);
        for (int j = 0; j <= i; j++) {
            covariance->at[i][j] -= ss_dot(gain, with_state[j]);
            covariance->at[j][i] = covariance->at[i][j];
        }
    }
    return ss_dot(innovation, ss_apply(weight, innovation));
}
