/* Small dense matrices, stored by rows, whose variances may be singular. A cloud is a matrix with a
 * row for each variable and a column for each draw. */
#pragma once

#include "numeric/drv-random.h"

/* root ← the lower Cholesky factor of a variance, from its lower triangle, with a zero column for
 * each direction that has none. Returns the rank, or −1 if some direction's is negative. */
int drv_dense_factorise (const double *variance, int n, double *root);
/* b ← root⁻¹·b, for b of n × width. Directions without variance give zeros. */
void drv_dense_whiten (const double *root, int n, double *b, int width);
/* b ← (root·root′)⁻¹·b, likewise. */
void drv_dense_solve (const double *root, int n, double *b, int width);
/* b ← root·b. */
void drv_dense_colour (const double *root, int n, double *b, int width);
/* to ← to + weight·from. */
void drv_dense_add (double *restrict to, double weight, const double *restrict from, gsize n);
double drv_dense_dot (const double *a, const double *b, gsize n);

/* Independent standard normal draws. */
void drv_cloud_draw (double *cloud, gsize size, DrvRandom *random);
/* The same, but every second one is minus the one before: antithetic pairs. */
void drv_cloud_draw_pairs (double *cloud, gsize size, DrvRandom *random);
/* Adds `sign` times its mean to each row. */
void drv_cloud_shift (double *cloud, int n_rows, int count, const double *mean, int sign);
/* Takes each row's mean out, and into `mean`. */
void drv_cloud_centre (double *cloud, int n_rows, int count, double *mean);
/* out ← a·b′ / count: the covariances of two centred clouds, n_a × n_b. */
void drv_cloud_covary (const double *a, int n_a, const double *b, int n_b, int count, double *out);
