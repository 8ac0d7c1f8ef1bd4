/* Least squares a row at a time, by Givens rotations without square roots (Gentleman 1973). The
 * rows so far need not determine every coefficient. Nothing allocates after the start. */
#pragma once

#include "models/regression/drv-design.h"

typedef struct {
  int k;
  int count, rank; /* rows taken, and the directions that they determine */
  double rss;
  /* k + 1 values: the row to add, regressors first. After it come k pivots, k columns' sums of
   * squares, and k rows of [U | θ], where X′WX = U′·diag (pivot)·U and Uβ = θ. */
  double row[];
} DrvRunning;

/* In bytes. It holds no pointers, so it may be copied, or kept in an array. */
gsize drv_running_get_size (int k);
DrvRunning *drv_running_new (int k);
void drv_running_reset (DrvRunning *self);

/* Takes in `row`, and spoils it. Returns the recursive residual: the error of its prediction from
 * the earlier rows, scaled to the variance of a row of weight 1; NAN if they cannot predict it. */
double drv_running_add (DrvRunning *self, double weight);
/* The same for row t of a design's first k free terms; the row is skipped if it has no y. */
double drv_running_add_design (DrvRunning *self, const DrvDesign *design, int t, double weight);
void drv_running_merge (DrvRunning *self, const DrvRunning *other);

/* One coefficient; `variance` receives its entry of (X′WX)⁻¹. Both are NAN if the rows so far do
 * not determine it. */
double drv_running_get_coefficient (DrvRunning *self, int column, double *variance);
/* The same for x′β at row t of a design, held terms included. */
double drv_running_predict (DrvRunning *self, const DrvDesign *design, int t, double *variance);
/* rss / (count − rank), or NAN. */
double drv_running_get_sigma2 (const DrvRunning *self);
