#ifndef SIDESTEP_H
#define SIDESTEP_H
#include "risk/disc.h"
#include <stddef.h>

/* The exact 2-D collision probability of `count` encounters.
 * Each has a miss (2 values), a covariance (4 values, by rows) and a hard-body radius.
 * Returns how many were computed. Fewer than `count` means that the next one has a value that is
 * not finite, a negative radius, or a covariance that is not symmetric and positive definite. */
size_t ss_collision_probabilities(size_t count, const double *miss_m, const double *covariance_m2,
                                  const double *radius_m, double *pc);
#endif
