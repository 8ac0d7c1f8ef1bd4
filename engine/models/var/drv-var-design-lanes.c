#include "models/var/drv-var-data.h"
#include "numeric/drv-lanes.h"

DrvVarAbsorb DRV_ISA_NAME (drv_var_absorb);

static inline double
dot (const DrvLanes *a, const DrvLanes *b, int length)
{
  DrvLanes even = drv_lanes_all (0), odd = even;
  double sum = 0;
  int i = 0;

  for (; i + 2 <= length; i += 2) {
    even += a[i] * b[i];
    odd += a[i + 1] * b[i + 1];
  }
  if (i < length)
    even += a[i] * b[i];
  even += odd;
  for (int lane = 0; lane < DRV_LANES; lane++)
    sum += DRV_LANE (even, lane);
  return sum;
}

/* Each Householder reflection folds one column of the block into the triangle's diagonal (Golub
 * and Van Loan, section 5.1). The row is then negated, which keeps the diagonal positive. */
void
DRV_ISA_NAME (drv_var_absorb) (DrvMat triangle, DrvMat block)
{
  int length = block.rows / DRV_LANES;

  for (int j = 0; j < block.cols; j++) {
    const DrvLanes *column = (const DrvLanes *) &DRV_AT (block, 0, j);
    double squares = dot (column, column, length), diagonal = DRV_AT (triangle, j, j);

    if (squares < G_MINDOUBLE)
      continue;

    double norm = sqrt (diagonal * diagonal + squares), head = diagonal + norm;
    double scale = 1 / (norm * head);

    DRV_AT (triangle, j, j) = norm;
    for (int l = j + 1; l < block.cols; l++) {
      DrvLanes *other = (DrvLanes *) &DRV_AT (block, 0, l);
      double factor = scale * (head * DRV_AT (triangle, j, l) + dot (column, other, length));

      DRV_AT (triangle, j, l) = factor * head - DRV_AT (triangle, j, l);
      for (int i = 0; i < length; i++)
        other[i] -= factor * column[i];
    }
  }
}
