/* The covariance of a position and velocity, and the Kalman arithmetic on it. */
#ifndef SS_MATH_COVARIANCE_H
#define SS_MATH_COVARIANCE_H

#include "math/vector.h"

enum {
    SS_STATES = 6,
    SS_POSITION = 0, /* where each block starts */
    SS_VELOCITY = 3
};

typedef struct {
    double at[SS_STATES][SS_STATES];
} ss_matrix6;

/* The 3x3 block whose first element is at (row, column). */
ss_mat3 ss_block(const ss_matrix6 *matrix, int row, int column);
void ss_set_block(ss_matrix6 *matrix, int row, int column, ss_mat3 block);

/* P = F P transpose(F), exactly symmetric. */
void ss_covariance_propagate(ss_matrix6 *covariance, const ss_matrix6 *transition);

/* Adds what white acceleration noise of the given density builds up in `duration_s`. */
void ss_covariance_add_noise(ss_matrix6 *covariance, double density_m2ps3, double duration_s);

/* Takes in a direct measurement of state number `index`. Updates `state` and `covariance`, and
 * returns the squared innovation over its variance. `variance` must be positive. */
double ss_covariance_measure(ss_matrix6 *covariance, double state[SS_STATES], int index,
                             double measured, double variance);

/* The lower Cholesky factor. Returns false unless the covariance is finite and positive definite.
 */
bool ss_covariance_factor(const ss_matrix6 *covariance, ss_matrix6 *lower);

/* Checks health. An unhealthy covariance loses its correlations, and each variance is kept only if
 * it is finite and above the given one. Returns true if it had to be repaired. */
bool ss_covariance_repair(ss_matrix6 *covariance, double position_m2, double velocity_m2ps2);

#endif
