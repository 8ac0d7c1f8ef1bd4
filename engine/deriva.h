/* libderiva: time series models whose behaviour changes.
 * SPDX-License-Identifier: GPL-3.0-or-later
 *
 * This header is the whole public interface, and it only ever grows. Models, options and results
 * are addressed by the names that `deriva-cli fit MODEL --help` and `--json` show. A missing value
 * is NAN. Any function may be called from any thread, as long as no thread changes a dataset or a
 * spec that another is reading. The first fit switches off GSL's aborting error handler.
 */
#pragma once

#include <gio/gio.h>

G_BEGIN_DECLS

#if defined(__GNUC__) && !defined(_WIN32)
#define DRV_API __attribute__ ((visibility ("default")))
#else
#define DRV_API
#endif

#define DRV_ERROR (drv_error_quark ())

typedef enum {
  DRV_ERROR_REFUSED, /* the data, the model or an option's value cannot be used */
  DRV_ERROR_UNKNOWN, /* there is no model or option of that name */
} DrvError;

typedef enum {
  DRV_FREQUENCY_UNDATED,        /* 1, 2, 3 */
  DRV_FREQUENCY_ANNUAL,         /* 1990 */
  DRV_FREQUENCY_QUARTERLY,      /* 1990-Q1 */
  DRV_FREQUENCY_MONTHLY,        /* 1990-01 */
  DRV_FREQUENCY_WEEKLY,         /* 1990-01-05 */
  DRV_FREQUENCY_DAILY,          /* 1990-01-05 */
  DRV_FREQUENCY_BUSINESS_DAILY, /* 1990-01-05 */
} DrvFrequency;

typedef struct _DrvDataset DrvDataset;
typedef struct _DrvSpec DrvSpec;
typedef struct _DrvResult DrvResult;

DRV_API GQuark drv_error_quark (void);

/* An empty table of n_rows consecutive periods. */
DRV_API DrvDataset *
drv_dataset_new (DrvFrequency frequency, const char *first_date, int n_rows, GError **error);
/* Copies n_rows values. The name must be new. */
DRV_API gboolean drv_dataset_add_series (DrvDataset *self,
                                         const char *name,
                                         const double *values,
                                         GError **error);
DRV_API void drv_dataset_unref (DrvDataset *self);

DRV_API DrvSpec *drv_spec_new (const char *model, GError **error);
/* As `--option value` on the command line: a repeatable option gains a value and any other is
 * replaced. A flag takes "true" or "false"; "equations" takes the text itself. */
DRV_API gboolean drv_spec_add (DrvSpec *self,
                               const char *option,
                               const char *value,
                               GError **error);
DRV_API void drv_spec_free (DrvSpec *self);

DRV_API DrvResult *
drv_fit (const DrvSpec *spec, const DrvDataset *dataset, GCancellable *cancellable, GError **error);

/* NAN when there is no such stat or parameter. `se` may be NULL. */
DRV_API double drv_result_get_stat (const DrvResult *self, const char *name);
DRV_API double drv_result_get_param (const DrvResult *self, const char *name, double *se);
/* Borrowed values, or NULL when there is no such series or numeric column. `length` may be NULL. */
DRV_API const double *drv_result_get_series (const DrvResult *self, const char *name, int *length);
DRV_API const double *
drv_result_get_column (const DrvResult *self, const char *table, const char *column, int *length);
/* Everything, as `deriva-cli fit --json` prints it. Free with g_free(). */
DRV_API char *drv_result_to_json (const DrvResult *self);
DRV_API void drv_result_unref (DrvResult *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvDataset, drv_dataset_unref)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvSpec, drv_spec_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvResult, drv_result_unref)

G_END_DECLS
