/* Belsley's (1973) search for what moves the coefficients: each series of the dataset, and time, is
 * averaged over a moving window and set against that window's least-squares coefficients. */
#pragma once

#include "models/regression/drv-rolling.h"

/* The table `ranking`, with a button for each candidate, and a chart of the best one. FALSE only
 * when cancelled. */
gboolean drv_ranking_report (const DrvRegression *regression,
                             const DrvRolling *rolling,
                             int window,
                             GError **error);
