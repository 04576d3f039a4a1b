#include "navigation/relative_filter.h"

#include "navigation/unscented.h"

#define UNUSABLE 1e300
#define FARTHEST_FIX_M 1e7
/* Parameters this large are a turn of all but 360 degrees, which no attitude system sends. */
#define LARGEST_ATTITUDE 1e3

ss_hill ss_relative_model(const ss_rendezvous_configuration *configuration) {
    const ss_gravity *gravity = &configuration->gravity;
    const double radius_m = configuration->orbit.radius_m;
    double sine, cosine;
    ss_sincos(2.0 * configuration->orbit.inclination_rad, &sine, &cosine);
    const double oblateness =
        0.375 * gravity->j2 * ss_square(gravity->radius_m / radius_m) * (1.0 + 3.0 * cosine);
    return ss_hill_model(ss_sqrt(gravity->mu_m3ps2 / radius_m) / radius_m,
                         configuration->tracking.filter == SS_FILTER_KIND_UNSCENTED ? oblateness
                                                                                    : 0.0);
}

/* The unscented filter has J2's average, but not its swing along an inclined orbit. */
double ss_relative_oblateness_left(const ss_rendezvous_configuration *configuration) {
    const ss_gravity *gravity = &configuration->gravity;
    double sine, cosine;
    ss_sincos(configuration->orbit.inclination_rad, &sine, &cosine);
    const double average = configuration->tracking.filter == SS_FILTER_KIND_UNSCENTED ? 0.0 : 3.0;
    return gravity->j2 * ss_square(gravity->radius_m / configuration->orbit.radius_m) *
           (average + 3.0 * ss_square(sine));
}

void ss_relative_start(ss_relative_filter *filter, const ss_tracking *tracking,
                       ss_vec3 position_m) {
    *filter = (ss_relative_filter){.state = {position_m.x, position_m.y, position_m.z}};
    for (int i = 0; i < SS_STATES; i++) {
        filter->covariance.at[i][i] =
            ss_square(i < SS_VELOCITY ? tracking->first_sigma_m : tracking->first_sigma_mps);
    }
}

void ss_relative_predict(ss_relative_filter *filter, const ss_tracking *tracking,
                         const ss_hill *hill, double duration_s) {
    /* A covariance with no square root has no sigma points, but can still be carried along. */
    if (tracking->filter != SS_FILTER_KIND_UNSCENTED ||
        !ss_unscented_predict(filter->state, &filter->covariance, hill, duration_s)) {
        ss_matrix6 transition;
        ss_hill_transitions(hill, 1, &duration_s, (double *)&transition);
        ss_relative_store(ss_hill_coast(hill, ss_relative_from(filter->state), duration_s),
                          filter->state);
        ss_covariance_propagate(&filter->covariance, &transition);
    }
    ss_covariance_add_noise(&filter->covariance, tracking->process_noise_m2ps3, duration_s);
}

/* The rows are the sensor's axes in RTN. */
static ss_mat3 sensor_axes(const ss_relative_fix *fix) {
    const ss_mat3 identity = ss_diagonal(1.0, 1.0, 1.0);
    if (fix->kind == SS_FIX_KIND_LVLH) {
        return identity;
    }
    const ss_vec3 p = fix->attitude;
    const ss_mat3 cross = {{0.0, -p.z, p.y}, {p.z, 0.0, -p.x}, {-p.y, p.x, 0.0}};
    const double scale = 4.0 / ss_square(1.0 + ss_dot(p, p));
    return ss_matrix_add_scaled(
        ss_matrix_add_scaled(identity, 2.0 * scale, ss_multiply(cross, cross)),
        -scale * (1.0 - ss_dot(p, p)), cross);
}

bool ss_relative_locate(const ss_relative_fix *fix, ss_vec3 *position_m) {
    ss_vec3 seen_m = fix->values;
    if (fix->kind == SS_FIX_KIND_NONE || !(ss_norm(seen_m) <= FARTHEST_FIX_M) ||
        (fix->kind != SS_FIX_KIND_LVLH && !(ss_norm(fix->attitude) <= LARGEST_ATTITUDE))) {
        return false;
    }
    if (fix->kind == SS_FIX_KIND_RANGE_BEARING) {
        double sin_azimuth, cos_azimuth, sin_elevation, cos_elevation;
        ss_sincos(fix->values.y, &sin_azimuth, &cos_azimuth);
        ss_sincos(fix->values.z, &sin_elevation, &cos_elevation);
        seen_m = ss_scale(fix->values.x, (ss_vec3){cos_elevation * cos_azimuth,
                                                   cos_elevation * sin_azimuth, sin_elevation});
    }
    *position_m = ss_scale(-1.0, ss_apply_transposed(sensor_axes(fix), seen_m));
    return true;
}

/* Equal noise on each axis is the same in any axes, so one RTN axis can be taken at a time. */
static double linear_update(ss_relative_filter *filter, ss_vec3 position_m, double variance_m2) {
    const double measured_m[3] = {position_m.x, position_m.y, position_m.z};
    double distance = 0.0;
    for (int i = 0; i < 3; i++) {
        distance += ss_covariance_measure(&filter->covariance, filter->state, SS_POSITION + i,
                                          measured_m[i], variance_m2);
    }
    return distance;
}

double ss_relative_update(ss_relative_filter *filter, const ss_tracking *tracking,
                          const ss_relative_fix *fix) {
    const bool polar = fix->kind == SS_FIX_KIND_RANGE_BEARING;
    const bool unscented = tracking->filter == SS_FILTER_KIND_UNSCENTED;
    ss_vec3 position_m;
    if (!ss_relative_locate(fix, &position_m) || (polar && !unscented)) {
        return UNUSABLE;
    }
    const double length_m2 = ss_square(tracking->position_sigma_m);
    const double other = polar ? ss_square(tracking->bearing_sigma_rad) : length_m2;
    const ss_sight sight = {sensor_axes(fix), polar, fix->values, {length_m2, other, other}};
    ss_relative_filter trial = *filter;
    const double distance = unscented ? ss_unscented_update(trial.state, &trial.covariance, &sight)
                                      : linear_update(&trial, position_m, length_m2);
    if (ss_within(distance, 0.0, tracking->gate)) {
        *filter = trial;
    }
    return ss_within(distance, 0.0, UNUSABLE) ? distance : UNUSABLE;
}

ss_mat3 ss_impulse_covariance(const ss_craft *craft, ss_vec3 dv_mps) {
    const double square = 1.0 + ss_square(craft->thrust_sigma);
    const double aligned = ss_exp(-ss_square(craft->pointing_sigma_rad));
    const double along = 0.5 * square * (1.0 + ss_square(aligned)) - aligned;
    const double across = 0.25 * square * (1.0 - ss_square(aligned));
    const double across_m2ps2 = across * ss_dot(dv_mps, dv_mps);
    return ss_matrix_add_scaled(ss_diagonal(across_m2ps2, across_m2ps2, across_m2ps2),
                                along - across, ss_outer(dv_mps, dv_mps));
}

void ss_relative_impulse(ss_relative_filter *filter, ss_vec3 dv_mps, ss_mat3 covariance_m2ps2) {
    ss_relative state = ss_relative_from(filter->state);
    state.velocity_mps = ss_add(state.velocity_mps, dv_mps);
    ss_relative_store(state, filter->state);
    const ss_mat3 before = ss_block(&filter->covariance, SS_VELOCITY, SS_VELOCITY);
    ss_set_block(&filter->covariance, SS_VELOCITY, SS_VELOCITY,
                 ss_matrix_add_scaled(before, 1.0, covariance_m2ps2));
}
