#include "models/switching/drv-gram.h"

double
drv_gram_get_rss (const double *moments, int m, const double *coef)
{
  double rss = moments[m * (m + 2)];

  for (int i = 0; i < m; i++) {
    const double *row = moments + i * (m + 1);
    double sum = row[i] * coef[i] / 2 - row[m];

    for (int j = i + 1; j < m; j++)
      sum += row[j] * coef[j];
    rss += 2 * coef[i] * sum;
  }
  return rss;
}

int
drv_gram_solve (double *moments, int m, double tolerance, double *coef)
{
  double largest = 0;
  int dropped = -1;

  for (int i = 0; i < m; i++)
    largest = MAX (largest, moments[i * (m + 2)]);
  for (int i = 0; i < m; i++) {
    double *pivot = moments + i * (m + 1);

    if (!(pivot[i] > tolerance * largest)) {
      pivot[i] = 0;
      dropped = dropped < 0 ? i : dropped;
      continue;
    }
    for (int j = i + 1; j < m; j++) {
      double share = pivot[j] / pivot[i];

      for (int l = j; l <= m && share != 0; l++)
        moments[j * (m + 1) + l] -= share * pivot[l];
    }
  }
  for (int i = m - 1; i >= 0; i--) {
    const double *row = moments + i * (m + 1);
    double sum = row[m];

    for (int j = i + 1; j < m; j++)
      sum -= row[j] * coef[j];
    coef[i] = row[i] > 0 ? sum / row[i] : 0;
  }
  return dropped;
}
