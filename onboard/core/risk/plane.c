#include "risk/plane.h"

#define MIN_SIGMA_PER_RADIUS 1e-4
#define MIN_RELATIVE_SPEED_MPS 1e-9
/* Share of the covariance's size up to which asymmetry or a negative variance counts as rounding.
 */
#define ROUNDING_TOLERANCE 1e-9

bool ss_is_covariance(ss_mat3 matrix) {
    const double slack = ROUNDING_TOLERANCE * (matrix.x.x + matrix.y.y + matrix.z.z);
    const ss_mat3 c = ss_matrix_add_scaled(matrix, slack, ss_diagonal(1.0, 1.0, 1.0));
    const double asymmetry = ss_abs(c.x.y - c.y.x) + ss_abs(c.x.z - c.z.x) + ss_abs(c.y.z - c.z.y);
    if (!(slack > 0.0)) {
        return ss_dot(matrix.x, matrix.x) + ss_dot(matrix.y, matrix.y) +
                   ss_dot(matrix.z, matrix.z) <=
               0.0;
    }
    if (asymmetry > slack || !(c.x.x > 0.0)) {
        return false;
    }
    /* What is left of the other two axes once the first is known. */
    const double yy = c.y.y - c.x.y * c.x.y / c.x.x, zz = c.z.z - c.x.z * c.x.z / c.x.x;
    return yy > 0.0 && yy * zz >= ss_square(c.y.z - c.x.y * c.x.z / c.x.x);
}

ss_status ss_plane_from(const ss_encounter *encounter, ss_plane *plane) {
    const ss_vec3 along = ss_unit(encounter->relative_velocity_mps);
    const ss_vec3 first = ss_perpendicular(along), second = ss_cross(along, first);
    const ss_mat3 c = ss_transform((ss_mat3){first, second, along}, encounter->covariance_m2);

    double axis[2];
    (void)ss_disc_principal_axes(c.x.x, c.x.y, c.y.y, &plane->disc, axis);
    const double floor_m = MIN_SIGMA_PER_RADIUS * encounter->radius_m;
    plane->disc.narrow_sigma_m = ss_max(plane->disc.narrow_sigma_m, floor_m);
    plane->disc.wide_sigma_m = ss_max(plane->disc.wide_sigma_m, floor_m);
    plane->disc.radius_m = encounter->radius_m;

    const ss_vec3 narrow = ss_add_scaled(ss_scale(axis[0], first), axis[1], second);
    plane->axes = (ss_mat3){narrow, ss_cross(along, narrow), along};
    plane->miss_m = ss_apply(plane->axes, encounter->miss_m);

    if (!(ss_norm(encounter->relative_velocity_mps) >= MIN_RELATIVE_SPEED_MPS)) {
        return SS_INCONSISTENT;
    }
    return ss_is_covariance(encounter->covariance_m2) ? SS_OK : SS_BAD_COVARIANCE;
}
