/* A cloud is a matrix, stored by rows, with a row for each variable and a column for each draw. */
#pragma once

#include "numeric/drv-random.h"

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
