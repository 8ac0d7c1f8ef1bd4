/* X-11's moving averages and its weights for extreme values. `out` is never `x`. Where an average
 * runs off the series, the weights that are left are rescaled to sum to 1. */
#pragma once

/* The centred average of one cycle: 2×12 for monthly data. */
void drv_x11_average_cycle (const double *x, int n, int period, double *out);
/* The 3×span average of each season's own values. */
void drv_x11_average_seasons (const double *x, int n, int period, int span, double *out);
/* The smoothest average of so many terms that leaves a cubic alone. */
void drv_x11_average_henderson (const double *x, int n, int terms, double *out);

/* For deviations from zero: 1 within 1.5σ, falling to 0 at 2.5σ, where σ is that of the five cycles
 * around, found again without the values beyond 2.5σ. σ is never taken below `negligible`. */
void
drv_x11_weigh_extremes (const double *x, int n, int period, double negligible, double *weights);
/* Averages each value of less than full weight with its season's four nearest of full weight. */
void drv_x11_replace_extremes (double *x, int n, int period, const double *weights);
