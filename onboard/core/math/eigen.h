/* Principal axes of a symmetric 3x3 matrix. */
#ifndef SS_MATH_EIGEN_H
#define SS_MATH_EIGEN_H

#include "math/vector.h"

/* Returns the eigenvalues, in no order, and makes the rows of `axes` their eigenvectors. */
ss_vec3 ss_principal_axes(ss_mat3 symmetric, ss_mat3 *axes);

#endif
