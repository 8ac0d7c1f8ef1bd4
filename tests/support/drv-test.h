/* What the test programs share. */
#pragma once

#include "core/drv-result.h"
#include "core/drv-sample.h"
#include "examples/drv-examples.h"
#include "numeric/drv-random.h"

/* Fails on NAN too, which g_assert_cmpfloat_with_epsilon() would not explain. */
#define drv_assert_near(got, want, tolerance)                                                      \
  drv_test_check_near (G_STRLOC, #got, (got), (want), (tolerance))
#define drv_assert_contains(text, part) drv_test_check_contains (G_STRLOC, (text), (part))

void drv_test_check_near (const char *where,
                          const char *what,
                          double got,
                          double want,
                          double tolerance);
void drv_test_check_contains (const char *where, const char *text, const char *part);

/* One of resources/data, by its name without ".csv". */
DrvDataset *drv_test_load (const char *name);
/* Series from the year 1900, or row 1: name, values, name, values…, NULL. */
DrvDataset *drv_test_dataset_new (DrvFrequency frequency, int n, ...) G_GNUC_NULL_TERMINATED;

/* `command` is a model and its flags, quoted as for a shell: "structural --y flow --horizon 3". */
DrvResult *drv_test_fit (const DrvDataset *dataset, const char *command, ...) G_GNUC_PRINTF (2, 3);
/* Asserts that the fit is refused, with `part` in the message. */
void drv_test_refuse (const DrvDataset *dataset, const char *command, const char *part);

/* These assert that the series or column exists. */
const double *drv_test_series (const DrvResult *result, const char *name);
const double *drv_test_column (const DrvResult *result, const char *table, const char *column);
gboolean drv_test_has_note (const DrvResult *result, const char *part);

/* Runs deriva-cli; returns its exit status. `out` and `err` are optional. */
int drv_test_run_cli (const char *const *arguments, char **out, char **err);

/* Switches the process to Brazilian numbers, or skips the test and returns FALSE. */
gboolean drv_test_use_decimal_comma (void);
void drv_test_use_decimal_point (void);

/* A path in a temporary folder, which is removed when the program ends. Valid until then. */
const char *drv_test_scratch (const char *name);
