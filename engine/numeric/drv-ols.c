#include "numeric/drv-ols.h"

#include "core/drv-error.h"
#include "core/drv-number.h"
#include "numeric/drv-dense.h"

/* A column is collinear when less than this share of its length is its own. Longley's data, the
 * usual example of near collinearity, keeps about 1e-4. */
#define COLLINEAR 1e-10

void
drv_ols_free (DrvOls *self)
{
  if (self == NULL)
    return;
  g_free (self->coef);
  g_free (self->se);
  g_free (self->inverse);
  g_free (self->residual);
  g_free (self);
}

/* Modified Gram-Schmidt on [X y], which is as stable as Householder's method (Björck 1967):
 * X = Q·U with U unit upper triangular and Q′Q = diag (squares). Returns a collinear column or −1.
 */
static int
orthogonalise (double *q, int rows, int k, double *u, double *squares)
{
  for (int j = 0; j <= k; j++) {
    double *column = q + (gsize) j * rows;
    double before = drv_dense_dot (column, column, rows);

    for (int i = 0; i < j; i++) {
      const double *earlier = q + (gsize) i * rows;
      double share = u[i * (k + 1) + j] = drv_dense_dot (earlier, column, rows) / squares[i];

      for (int t = 0; t < rows; t++)
        column[t] -= share * earlier[t];
    }
    squares[j] = drv_dense_dot (column, column, rows);
    if (j < k && !(squares[j] > COLLINEAR * COLLINEAR * before))
      return j;
  }
  return -1;
}

static void
solve (DrvOls *self, const double *u, const double *squares)
{
  int k = self->k;
  g_autofree double *column = drv_doubles_new (k, 0);

  self->coef = drv_doubles_new (k, 0);
  self->se = drv_doubles_new (k, 0);
  self->inverse = drv_doubles_new ((gsize) k * k, 0);
  self->rss = squares[k];
  self->sigma2 = self->n > k ? self->rss / (self->n - k) : NAN;

  /* Column j of U⁻¹ gives its part of β = U⁻¹θ and of U⁻¹·diag (1/squares)·U⁻ᵀ. */
  for (int j = 0; j < k; j++) {
    column[j] = 1;
    for (int i = j - 1; i >= 0; i--)
      column[i] = -drv_dense_dot (u + i * (k + 1) + i + 1, column + i + 1, j - i);
    for (int a = 0; a <= j; a++) {
      self->coef[a] += column[a] * u[j * (k + 1) + k];
      for (int b = 0; b <= j; b++)
        self->inverse[a * k + b] += column[a] * column[b] / squares[j];
    }
    self->log_det += log (squares[j]);
  }
  for (int j = 0; j < k; j++)
    self->se[j] = sqrt (self->sigma2 * self->inverse[j * k + j]);
}

DrvOls *
drv_ols_new (const double *y,
             double *const *x,
             int k,
             int n,
             const double *weights,
             char *const *names,
             GError **error)
{
  g_autoptr (DrvOls) self = g_new0 (DrvOls, 1);

  self->k = k;
  for (int t = 0; t < n; t++)
    self->n += !isnan (y[t]);
  if (self->n < k) {
    drv_set_error (error, "x", _ ("There are too few values: %d cannot determine %d coefficients."),
                   self->n, k);
    return NULL;
  }

  g_autofree double *q = g_new (double, (gsize) (k + 1) * self->n + 1);
  g_autofree double *u = drv_doubles_new ((gsize) k * (k + 1), 0);
  g_autofree double *squares = drv_doubles_new (k + 1, 0);
  double *next = q;

  for (int j = 0; j <= k; j++)
    for (int t = 0; t < n; t++)
      if (!isnan (y[t]))
        *next++ = (j < k ? x[j][t] : y[t]) * (weights ? sqrt (weights[t]) : 1);

  int collinear = orthogonalise (q, self->n, k, u, squares);
  if (collinear >= 0) {
    drv_set_error (error, "x",
                   _ ("“%s” is collinear with the other terms: they already explain it exactly. "
                      "Remove it, or one of them."),
                   names ? names[collinear] : "?");
    return NULL;
  }

  solve (self, u, squares);
  self->residual = drv_doubles_dup (y, n);
  for (int j = 0; j < k; j++)
    for (int t = 0; t < n; t++)
      self->residual[t] -= self->coef[j] * x[j][t];
  return g_steal_pointer (&self);
}
