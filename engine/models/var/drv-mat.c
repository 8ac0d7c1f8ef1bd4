#include "models/var/drv-mat.h"

#include <float.h>

#define MAX_SWEEPS 60

DrvPool *
drv_pool_new (void)
{
  return g_ptr_array_new_full (32, g_free);
}

void
drv_pool_free (DrvPool *self)
{
  if (self != NULL)
    g_ptr_array_unref (self);
}

DrvMat
drv_mat_block (DrvMat a, int first_row, int rows, int first_col, int cols)
{
  return (DrvMat){ rows, cols, a.stride, &DRV_AT (a, first_row, first_col) };
}

DrvMat
drv_mat_rows (DrvMat a, int first, int count)
{
  return drv_mat_block (a, first, count, 0, a.cols);
}

DrvMat
drv_mat_columns (DrvMat a, int first, int count)
{
  return drv_mat_block (a, 0, a.rows, first, count);
}

DrvMat
drv_mat_stack (DrvMat a)
{
  return (DrvMat){ a.rows * a.cols, 1, a.rows * a.cols, a.data };
}

void
drv_mat_assign (DrvMat a, DrvMat b)
{
  for (int j = 0; j < a.cols; j++)
    for (int i = 0; i < a.rows; i++)
      DRV_AT (a, i, j) = DRV_AT (b, i, j);
}

void
drv_mat_add (DrvMat a, double factor, DrvMat b)
{
  for (int j = 0; j < a.cols; j++)
    for (int i = 0; i < a.rows; i++)
      DRV_AT (a, i, j) += factor * DRV_AT (b, i, j);
}

void
drv_mat_scale (DrvMat a, double factor)
{
  for (int j = 0; j < a.cols; j++)
    for (int i = 0; i < a.rows; i++)
      DRV_AT (a, i, j) *= factor;
}

gboolean
drv_mat_is_finite (DrvMat a)
{
  for (int j = 0; j < a.cols; j++)
    for (int i = 0; i < a.rows; i++)
      if (!isfinite (DRV_AT (a, i, j)))
        return FALSE;
  return TRUE;
}

DrvMat
drv_mat_new (DrvPool *pool, int rows, int cols)
{
  /* The spare column keeps an empty view at the far corner inside the block. */
  DrvMat a = { rows, cols, rows, g_new0 (double, (gsize) rows *(cols + 1) + 1) };

  g_ptr_array_add (pool, a.data);
  return a;
}

DrvMat
drv_mat_identity (DrvPool *pool, int size)
{
  DrvMat a = drv_mat_new (pool, size, size);

  for (int i = 0; i < size; i++)
    DRV_AT (a, i, i) = 1;
  return a;
}

DrvMat
drv_mat_copy (DrvPool *pool, DrvMat a)
{
  DrvMat copy = drv_mat_new (pool, a.rows, a.cols);

  drv_mat_assign (copy, a);
  return copy;
}

DrvMat
drv_mat_transpose (DrvPool *pool, DrvMat a)
{
  DrvMat turned = drv_mat_new (pool, a.cols, a.rows);

  for (int j = 0; j < a.cols; j++)
    for (int i = 0; i < a.rows; i++)
      DRV_AT (turned, j, i) = DRV_AT (a, i, j);
  return turned;
}

DrvMat
drv_mat_join (DrvPool *pool, DrvMat a, DrvMat b)
{
  DrvMat both = drv_mat_new (pool, a.rows, a.cols + b.cols);

  drv_mat_assign (drv_mat_columns (both, 0, a.cols), a);
  drv_mat_assign (drv_mat_columns (both, a.cols, b.cols), b);
  return both;
}

static inline void
add_multiple (double *restrict to, double factor, const double *restrict from, int n)
{
  for (int i = 0; i < n; i++)
    to[i] += factor * from[i];
}

DrvMat
drv_mat_times (DrvPool *pool, DrvMat a, DrvMat b)
{
  DrvMat product = drv_mat_new (pool, a.rows, b.cols);

  for (int j = 0; j < b.cols; j++)
    for (int l = 0; l < a.cols; l++)
      if (DRV_AT (b, l, j) != 0)
        add_multiple (&DRV_AT (product, 0, j), DRV_AT (b, l, j), &DRV_AT (a, 0, l), a.rows);
  return product;
}

DrvMat
drv_mat_cross (DrvPool *pool, DrvMat a, DrvMat b)
{
  DrvMat product = drv_mat_new (pool, a.cols, b.cols);

  for (int j = 0; j < b.cols; j++)
    for (int i = 0; i < a.cols; i++)
      DRV_AT (product, i, j) = drv_dense_dot (&DRV_AT (a, 0, i), &DRV_AT (b, 0, j), a.rows);
  return product;
}

DrvMat
drv_mat_solve_upper (DrvPool *pool, DrvMat a, DrvMat b)
{
  DrvMat x = drv_mat_copy (pool, b);

  for (int j = 0; j < x.cols; j++) {
    for (int i = x.rows - 1; i >= 0; i--) {
      DRV_AT (x, i, j) /= DRV_AT (a, i, i);
      add_multiple (&DRV_AT (x, 0, j), -DRV_AT (x, i, j), &DRV_AT (a, 0, i), i);
    }
  }
  return x;
}

static void
swap_values (double *a, double *b)
{
  double first = *a;

  *a = *b;
  *b = first;
}

/* Gaussian elimination. Rows come in the units of different series, so each is first brought to
 * one size, or the pivots would follow the units. */
DrvMat
drv_mat_solve (DrvPool *pool, DrvMat a, DrvMat b)
{
  DrvMat both = drv_mat_join (pool, a, b);
  int n = a.rows;

  for (int i = 0; i < n; i++) {
    double largest = 0;

    for (int j = 0; j < n; j++)
      largest = fmax (largest, fabs (DRV_AT (a, i, j)));
    drv_mat_scale (drv_mat_rows (both, i, 1), 1 / largest);
  }
  for (int j = 0; j < n; j++) {
    int pivot = j;

    for (int i = j + 1; i < n; i++)
      if (fabs (DRV_AT (both, i, j)) > fabs (DRV_AT (both, pivot, j)))
        pivot = i;
    for (int l = j; l < both.cols; l++)
      swap_values (&DRV_AT (both, j, l), &DRV_AT (both, pivot, l));
    for (int l = j + 1; l < both.cols; l++)
      add_multiple (&DRV_AT (both, j + 1, l), -DRV_AT (both, j, l) / DRV_AT (both, j, j),
                    &DRV_AT (both, j + 1, j), n - j - 1);
  }
  return drv_mat_solve_upper (pool, both, drv_mat_columns (both, n, b.cols));
}

/* Modified Gram-Schmidt, whose R is as accurate as Householder's (Björck 1967). Most columns here
 * are cut from a triangle, so their trailing zeros are skipped. */
DrvMat
drv_mat_triangle (DrvPool *pool, DrvMat a)
{
  DrvMat q = drv_mat_copy (pool, a), r = drv_mat_new (pool, a.cols, a.cols);

  for (int j = 0; j < q.cols; j++) {
    double *column = &DRV_AT (q, 0, j);
    int length = q.rows;

    while (length > 0 && column[length - 1] == 0)
      length--;
    while (length > 1 && *column == 0) {
      column++;
      length--;
    }
    DRV_AT (r, j, j) = sqrt (drv_dense_dot (column, column, length));
    for (int i = 0; i < length; i++)
      column[i] /= DRV_AT (r, j, j);
    for (int l = j + 1; l < q.cols; l++) {
      double *other = column + (gsize) (l - j) * q.stride;

      DRV_AT (r, j, l) = drv_dense_dot (column, other, length);
      add_multiple (other, -DRV_AT (r, j, l), column, length);
    }
  }
  return r;
}

DrvMat
drv_mat_inverse_cross (DrvPool *pool, DrvMat a)
{
  DrvMat inverse =
      drv_mat_solve_upper (pool, drv_mat_triangle (pool, a), drv_mat_identity (pool, a.cols));

  return drv_mat_times (pool, inverse, drv_mat_transpose (pool, inverse));
}

DrvMat
drv_mat_sandwich (DrvPool *pool, DrvMat a, DrvMat b)
{
  DrvMat left = drv_mat_transpose (pool, a), right = drv_mat_solve (pool, b, left);
  DrvMat diagonal = drv_mat_new (pool, a.rows, 1);

  for (int i = 0; i < a.rows; i++)
    diagonal.data[i] = drv_dense_dot (&DRV_AT (left, 0, i), &DRV_AT (right, 0, i), a.cols);
  return diagonal;
}

double
drv_mat_log_det (DrvMat triangle)
{
  double sum = 0;

  for (int i = 0; i < triangle.cols; i++)
    sum += 2 * log (fabs (DRV_AT (triangle, i, i)));
  return sum;
}

/* Turns two columns until their first `rows` elements are orthogonal; FALSE if they were. */
static gboolean
rotate (DrvMat a, int rows, int first, int second)
{
  double *u = &DRV_AT (a, 0, first), *v = &DRV_AT (a, 0, second);
  double uu = drv_dense_dot (u, u, rows), vv = drv_dense_dot (v, v, rows);
  double uv = drv_dense_dot (u, v, rows);

  if (!(fabs (uv) > 8 * DBL_EPSILON * sqrt (uu * vv) + DBL_EPSILON * DBL_EPSILON))
    return FALSE;

  double zeta = (vv - uu) / (2 * uv);
  double tangent = copysign (1, zeta) / (fabs (zeta) + sqrt (1 + zeta * zeta));
  double cosine = 1 / sqrt (1 + tangent * tangent), sine = cosine * tangent;

  for (int i = 0; i < a.rows; i++) {
    double old = u[i];

    u[i] = cosine * old - sine * v[i];
    v[i] = sine * old + cosine * v[i];
  }
  return TRUE;
}

/* One-sided Jacobi (Hestenes 1958) for C = USV′, whose singular values are at most 1. Returns US
 * on top of V, and the squares of S, largest first. */
static DrvMat
decompose (DrvPool *pool, DrvMat c, double *squares)
{
  int k = c.rows, n = c.cols;
  DrvMat a = drv_mat_new (pool, k + n, n);
  gboolean moved = TRUE;

  drv_mat_assign (drv_mat_rows (a, 0, k), c);
  drv_mat_assign (drv_mat_rows (a, k, n), drv_mat_identity (pool, n));
  for (int sweep = 0; sweep < MAX_SWEEPS && moved; sweep++) {
    moved = FALSE;
    for (int i = 0; i < n; i++)
      for (int j = i + 1; j < n; j++)
        moved |= rotate (a, k, i, j);
  }
  for (int i = 0; i < n; i++) {
    squares[i] = drv_dense_dot (&DRV_AT (a, 0, i), &DRV_AT (a, 0, i), k);
    for (int j = i; j > 0 && squares[j] > squares[j - 1]; j--) {
      swap_values (&squares[j], &squares[j - 1]);
      for (int row = 0; row < a.rows; row++)
        swap_values (&DRV_AT (a, row, j), &DRV_AT (a, row, j - 1));
    }
  }
  for (int i = k; i < n; i++)
    squares[i] = 0;
  return a;
}

/* The correlations are the singular values of Qx′Qy (Björck and Golub 1973). */
DrvCanonical
drv_mat_canonical (DrvPool *pool, DrvMat y, DrvMat x, DrvMat w)
{
  int d = w.cols, k = x.cols, n = y.cols;
  DrvMat all = drv_mat_triangle (pool, drv_mat_join (pool, drv_mat_join (pool, w, x), y));
  DrvMat y_root = drv_mat_triangle (pool, drv_mat_block (all, d, k + n, d + k, n));
  DrvMat y_inverse = drv_mat_solve_upper (pool, y_root, drv_mat_identity (pool, n));
  double *squares = drv_mat_new (pool, n, 1).data;
  DrvMat vectors = decompose (
      pool, drv_mat_times (pool, drv_mat_block (all, d, k, d + k, n), y_inverse), squares);

  return (DrvCanonical){
    .squares = squares,
    .y_vectors = drv_mat_times (pool, y_inverse, drv_mat_rows (vectors, k, n)),
    .x_vectors = drv_mat_solve_upper (pool, drv_mat_block (all, d, k, d, k),
                                      drv_mat_block (vectors, 0, k, 0, MIN (k, n))),
    .log_det = drv_mat_log_det (y_root),
  };
}
