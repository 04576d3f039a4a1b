/* Jacobi's method, which keeps the small eigenvalues of a long, thin covariance accurate. */
#include "math/eigen.h"

enum {
    SWEEPS = 4
};

/* An entry is left alone once its squared correlation is below this. */
#define NEGLIGIBLE 1e-8

/* Turns axes p and q so that their entry `pq` vanishes. `pr` and `qr` join them to the third. */
static inline void rotate(double *pp, double *qq, double *pq, double *pr, double *qr, ss_vec3 *p,
                          ss_vec3 *q) {
    if (!(*pq * *pq > NEGLIGIBLE * ss_abs(*pp * *qq))) {
        return;
    }
    const double half = 0.5 * (*qq - *pp);
    const double root = ss_sqrt(half * half + *pq * *pq);
    const double tangent = *pq / (half < 0.0 ? half - root : half + root);
    const double c = 1.0 / ss_sqrt(1.0 + tangent * tangent), s = tangent * c;
    const double old_pr = *pr;
    const ss_vec3 old_p = *p;
    *pp -= tangent * *pq;
    *qq += tangent * *pq;
    *pq = 0.0;
    *pr = c * old_pr - s * *qr;
    *qr = s * old_pr + c * *qr;
    *p = ss_add_scaled(ss_scale(c, old_p), -s, *q);
    *q = ss_add_scaled(ss_scale(s, old_p), c, *q);
}

ss_vec3 ss_principal_axes(ss_mat3 symmetric, ss_mat3 *axes) {
    ss_vec3 values = {symmetric.x.x, symmetric.y.y, symmetric.z.z};
    double xy = symmetric.x.y, xz = symmetric.x.z, yz = symmetric.y.z;
    ss_mat3 turned = ss_diagonal(1.0, 1.0, 1.0);
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        rotate(&values.x, &values.y, &xy, &xz, &yz, &turned.x, &turned.y);
        rotate(&values.x, &values.z, &xz, &xy, &yz, &turned.x, &turned.z);
        rotate(&values.y, &values.z, &yz, &xy, &xz, &turned.y, &turned.z);
    }
    *axes = turned;
    return values;
}
