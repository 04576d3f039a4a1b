#include "math/covariance.h"

ss_mat3 ss_block(const ss_matrix6 *matrix, int row, int column) {
    const double *x = &matrix->at[row][column], *y = &matrix->at[row + 1][column],
                 *z = &matrix->at[row + 2][column];
    return (ss_mat3){{x[0], x[1], x[2]}, {y[0], y[1], y[2]}, {z[0], z[1], z[2]}};
}

void ss_set_block(ss_matrix6 *matrix, int row, int column, ss_mat3 block) {
    const ss_vec3 rows[3] = {block.x, block.y, block.z};
    for (int i = 0; i < 3; i++) {
        matrix->at[row + i][column] = rows[i].x;
        matrix->at[row + i][column + 1] = rows[i].y;
        matrix->at[row + i][column + 2] = rows[i].z;
    }
}

static double dot6(const double a[SS_STATES], const double b[SS_STATES]) {
    return (a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) + (a[3] * b[3] + a[4] * b[4] + a[5] * b[5]);
}

void ss_covariance_propagate(ss_matrix6 *covariance, const ss_matrix6 *transition) {
    ss_matrix6 half;
    for (int i = 0; i < SS_STATES; i++) {
        for (int j = 0; j < SS_STATES; j++) {
            half.at[i][j] = dot6(transition->at[i], covariance->at[j]);
        }
    }
    for (int i = 0; i < SS_STATES; i++) {
        for (int j = 0; j <= i; j++) {
            covariance->at[i][j] = covariance->at[j][i] = dot6(half.at[i], transition->at[j]);
        }
    }
}

void ss_covariance_add_noise(ss_matrix6 *covariance, double density_m2ps3, double duration_s) {
    const double velocity = density_m2ps3 * duration_s;
    for (int i = 0; i < 3; i++) {
        covariance->at[SS_POSITION + i][SS_POSITION + i] += velocity * ss_square(duration_s) / 3.0;
        covariance->at[SS_POSITION + i][SS_VELOCITY + i] += velocity * duration_s / 2.0;
        covariance->at[SS_VELOCITY + i][SS_POSITION + i] += velocity * duration_s / 2.0;
        covariance->at[SS_VELOCITY + i][SS_VELOCITY + i] += velocity;
    }
}

double ss_covariance_measure(ss_matrix6 *covariance, double state[SS_STATES], int index,
                             double measured, double variance) {
    const double innovation = measured - state[index];
    const double weight = 1.0 / (covariance->at[index][index] + variance);
    double column[SS_STATES];
    for (int i = 0; i < SS_STATES; i++) {
        column[i] = covariance->at[index][i];
    }
    for (int i = 0; i < SS_STATES; i++) {
        state[i] += column[i] * (weight * innovation);
        for (int j = 0; j < SS_STATES; j++) {
            covariance->at[i][j] -= (column[i] * column[j]) * weight;
        }
    }
    return weight * ss_square(innovation);
}

bool ss_covariance_factor(const ss_matrix6 *covariance, ss_matrix6 *lower) {
    for (int j = 0; j < SS_STATES; j++) {
        double pivot = covariance->at[j][j];
        for (int k = 0; k < j; k++) {
            pivot -= ss_square(lower->at[j][k]);
            lower->at[k][j] = 0.0;
        }
        if (!(pivot > 0.0) || !ss_finite(pivot)) {
            return false;
        }
        lower->at[j][j] = ss_sqrt(pivot);
        const double scale = 1.0 / lower->at[j][j];
        for (int i = j + 1; i < SS_STATES; i++) {
            double sum = covariance->at[i][j];
            for (int k = 0; k < j; k++) {
                sum -= lower->at[i][k] * lower->at[j][k];
            }
            lower->at[i][j] = sum * scale;
        }
    }
    return true;
}

bool ss_covariance_repair(ss_matrix6 *covariance, double position_m2, double velocity_m2ps2) {
    ss_matrix6 lower;
    if (ss_covariance_factor(covariance, &lower)) {
        return false;
    }
    for (int i = 0; i < SS_STATES; i++) {
        const double least = i < SS_VELOCITY ? position_m2 : velocity_m2ps2;
        const double old = covariance->at[i][i];
        for (int j = 0; j < SS_STATES; j++) {
            covariance->at[i][j] = 0.0;
        }
        covariance->at[i][i] = ss_finite(old) ? ss_max(old, least) : least;
    }
    return true;
}
