/* Small dense matrices, stored by column and passed by value. A DrvMat is a view: its numbers
 * belong to a pool, so that formulas nest without a free for every term. Any size may be zero. */
#pragma once

#include <glib.h>
#include <math.h>

#include "numeric/drv-dense.h"

typedef struct {
  int rows, cols;
  int stride; /* from one column to the next */
  double *data;
} DrvMat;

#define DRV_AT(matrix, row, col) ((matrix).data[(gsize) (col) * (matrix).stride + (row)])

/* Owns the matrices made in it, on one thread, until it is freed. */
typedef GPtrArray DrvPool;

DrvPool *drv_pool_new (void);
void drv_pool_free (DrvPool *self);

/* Views. */
DrvMat drv_mat_rows (DrvMat a, int first, int count);
DrvMat drv_mat_columns (DrvMat a, int first, int count);
DrvMat drv_mat_block (DrvMat a, int first_row, int rows, int first_col, int cols);
/* The columns of a whole matrix, one under another. */
DrvMat drv_mat_stack (DrvMat a);

/* In place: a = b, a += factor·b, and a *= factor. */
void drv_mat_assign (DrvMat a, DrvMat b);
void drv_mat_add (DrvMat a, double factor, DrvMat b);
void drv_mat_scale (DrvMat a, double factor);
gboolean drv_mat_is_finite (DrvMat a);

/* Zeros. */
DrvMat drv_mat_new (DrvPool *pool, int rows, int cols);
DrvMat drv_mat_identity (DrvPool *pool, int size);
DrvMat drv_mat_copy (DrvPool *pool, DrvMat a);
DrvMat drv_mat_transpose (DrvPool *pool, DrvMat a);
/* [A B], AB and A′B. */
DrvMat drv_mat_join (DrvPool *pool, DrvMat a, DrvMat b);
DrvMat drv_mat_times (DrvPool *pool, DrvMat a, DrvMat b);
DrvMat drv_mat_cross (DrvPool *pool, DrvMat a, DrvMat b);

/* A⁻¹B, which is not finite if A is singular. The second is for an upper triangular A. */
DrvMat drv_mat_solve (DrvPool *pool, DrvMat a, DrvMat b);
DrvMat drv_mat_solve_upper (DrvPool *pool, DrvMat a, DrvMat b);
/* The upper triangular R with R′R = A′A and a positive diagonal. */
DrvMat drv_mat_triangle (DrvPool *pool, DrvMat a);
/* (A′A)⁻¹. */
DrvMat drv_mat_inverse_cross (DrvPool *pool, DrvMat a);
/* The diagonal of AB⁻¹A′, as a column. */
DrvMat drv_mat_sandwich (DrvPool *pool, DrvMat a, DrvMat b);
/* log |R′R| of a triangle. */
double drv_mat_log_det (DrvMat triangle);

/* The canonical correlations of Y and X, net of W, largest first. */
typedef struct {
  const double *squares; /* one for each column of Y; zero beyond the columns of X */
  DrvMat y_vectors;      /* a column for each of them */
  DrvMat x_vectors;      /* likewise, as far as the columns of X go */
  double log_det;        /* of Y′Y net of W */
} DrvCanonical;

DrvCanonical drv_mat_canonical (DrvPool *pool, DrvMat y, DrvMat x, DrvMat w);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvPool, drv_pool_free)
