#include "risk/plane.h"

#define MIN_SIGMA_PER_RADIUS 1e-4
#define MIN_RELATIVE_SPEED_MPS 1e-9
/* Share of the covariance's size up to which asymmetry or a negative variance counts as rounding.
 */
#define ROUNDING_TOLERANCE 1e-9

static bool plausible(ss_mat3 full, ss_mat3 projected) {
    const double slack = ROUNDING_TOLERANCE * (full.x.x + full.y.y + full.z.z);
    const double asymmetry =
        ss_abs(full.x.y - full.y.x) + ss_abs(full.x.z - full.z.x) + ss_abs(full.y.z - full.z.y);
    const double xx = projected.x.x + slack, yy = projected.y.y + slack;
    return asymmetry <= slack && xx >= 0.0 && yy >= 0.0 && xx * yy >= ss_square(projected.x.y);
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
    /* The two objects are closest a moment earlier or later, where this part is zero. */
    plane->miss_m.z = 0.0;

    if (!(ss_norm(encounter->relative_velocity_mps) >= MIN_RELATIVE_SPEED_MPS)) {
        return SS_INCONSISTENT;
    }
    return plausible(encounter->covariance_m2, c) ? SS_OK : SS_BAD_COVARIANCE;
}
