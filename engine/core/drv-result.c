#include "core/drv-result.h"

#include <gsl/gsl_cdf.h>

#include "core/drv-chart.h"

#define FORMAT_ARGUMENTS(format, target)                                                           \
  G_STMT_START                                                                                     \
  {                                                                                                \
    va_list args;                                                                                  \
    va_start (args, format);                                                                       \
    g_free (target);                                                                               \
    (target) = g_strdup_vprintf (format, args);                                                    \
    va_end (args);                                                                                 \
  }                                                                                                \
  G_STMT_END

static void
free_column (gpointer data)
{
  DrvColumn *self = data;

  g_free (self->name);
  g_free (self->label);
  g_free (self->values);
  g_strfreev (self->keys);
  g_strfreev (self->texts);
  g_free (self);
}

static void
free_stat (gpointer data)
{
  DrvStat *self = data;

  g_free (self->name);
  g_free (self->label);
  g_free (self);
}

static void
free_param (gpointer data)
{
  DrvParam *self = data;

  g_free (self->name);
  g_free (self->label);
  g_free (self);
}

static void
free_table (gpointer data)
{
  DrvTable *self = data;

  g_free (self->name);
  g_free (self->title);
  g_free (self->caption);
  g_ptr_array_unref (self->columns);
  g_clear_pointer (&self->actions, g_ptr_array_unref);
  g_free (self);
}

static void
free_note (gpointer data)
{
  DrvNote *self = data;

  g_free (self->text);
  drv_action_free (self->action);
  g_free (self);
}

static void
free_marker (gpointer data)
{
  g_free (((DrvMarker *) data)->label);
  g_free (data);
}

static void
free_component (gpointer data)
{
  g_free (((DrvComponent *) data)->label);
  g_free (data);
}

DrvResult *
drv_result_new (const DrvModel *model, double confidence)
{
  DrvResult *self = g_atomic_rc_box_new0 (DrvResult);

  self->model = model;
  self->confidence = confidence;
  self->band_quantile = gsl_cdf_ugaussian_Qinv ((1 - confidence) / 2);
  self->test_df = INFINITY;
  self->likelihood_basis = g_strdup ("exact");
  self->stats = g_ptr_array_new_with_free_func (free_stat);
  self->params = g_ptr_array_new_with_free_func (free_param);
  self->series = g_ptr_array_new ();
  self->tables = g_ptr_array_new_with_free_func (free_table);
  self->notes = g_ptr_array_new_with_free_func (free_note);
  self->markers = g_ptr_array_new_with_free_func (free_marker);
  self->components = g_ptr_array_new_with_free_func (free_component);
  self->charts = g_ptr_array_new_with_free_func ((GDestroyNotify) drv_chart_free);
  self->columns = g_ptr_array_new_with_free_func (free_column);
  return self;
}

DrvResult *
drv_result_ref (const DrvResult *self)
{
  return g_atomic_rc_box_acquire ((DrvResult *) self);
}

static void
clear_result (gpointer data)
{
  DrvResult *self = data;
  GPtrArray *lists[] = { self->stats,   self->params,     self->series, self->tables, self->notes,
                         self->markers, self->components, self->charts, self->columns };

  for (gsize i = 0; i < G_N_ELEMENTS (lists); i++)
    g_ptr_array_unref (lists[i]);
  g_free (self->subject);
  g_free (self->equation);
  g_free (self->likelihood_basis);
}

void
drv_result_unref (DrvResult *self)
{
  if (self != NULL)
    g_atomic_rc_box_release_full (self, clear_result);
}

/* Stats, parameters, columns and tables all begin with their name. */
static gpointer
find_named (const GPtrArray *list, const char *name)
{
  for (guint i = 0; i < list->len; i++)
    if (g_strcmp0 (*(char **) list->pdata[i], name) == 0)
      return list->pdata[i];
  return NULL;
}

static DrvColumn *
add_column (DrvResult *self, GPtrArray *list, const char *name, const char *label, int length)
{
  DrvColumn *column = g_new0 (DrvColumn, 1);

  column->name = g_strdup (name);
  /* Users' names can collide with ours, and JSON would keep only one of the two. */
  for (int i = 2; list != NULL && find_named (list, column->name) != NULL; i++) {
    g_free (column->name);
    column->name = g_strdup_printf ("%s (%d)", name, i);
  }
  column->label = g_strdup (label ? label : name);
  column->length = length;
  g_ptr_array_add (self->columns, column);
  if (list != NULL)
    g_ptr_array_add (list, column);
  return column;
}

static DrvColumn *
fill_numbers (DrvColumn *column, const double *values)
{
  column->values = g_new (double, column->length + 1);
  for (int i = 0; i < column->length; i++)
    column->values[i] = isfinite (values[i]) ? values[i] : NAN;
  return column;
}

static DrvColumn *
fill_dates (DrvColumn *column, const int *ticks)
{
  column->type = DRV_COLUMN_DATE;
  column->values = g_new (double, column->length + 1);
  for (int i = 0; i < column->length; i++)
    column->values[i] = ticks[i] == DRV_NO_TICK ? NAN : (double) ticks[i];
  return column;
}

void
drv_result_set_dates (DrvResult *self, DrvFrequency frequency, const int *ticks, int n)
{
  self->frequency = frequency;
  self->n = n;
  self->dates = drv_result_add_plotted_dates (self, ticks, n);
}

void
drv_result_set_equation (DrvResult *self, const char *format, ...)
{
  FORMAT_ARGUMENTS (format, self->equation);
}

void
drv_result_set_likelihood_basis (DrvResult *self, const char *format, ...)
{
  FORMAT_ARGUMENTS (format, self->likelihood_basis);
}

void
drv_result_add_stat (DrvResult *self, const char *name, const char *label, double value)
{
  DrvStat *stat = g_new (DrvStat, 1);

  *stat = (DrvStat){ g_strdup (name), g_strdup (label), value };
  g_ptr_array_remove (self->stats, find_named (self->stats, name));
  g_ptr_array_add (self->stats, stat);
}

void
drv_result_add_param (DrvResult *self,
                      const char *name,
                      const char *label,
                      double value,
                      double se,
                      DrvParamStatus status)
{
  DrvParam *param = g_new (DrvParam, 1);

  *param = (DrvParam){ g_strdup (name), g_strdup (label ? label : name), value, se, status };
  g_ptr_array_remove (self->params, find_named (self->params, name));
  g_ptr_array_add (self->params, param);
}

const DrvColumn *
drv_result_add_series (DrvResult *self, const char *name, const char *label, const double *values)
{
  return fill_numbers (add_column (self, self->series, name, label, self->n), values);
}

const DrvColumn *
drv_result_add_plotted (DrvResult *self, const char *label, const double *values, int length)
{
  return fill_numbers (add_column (self, NULL, NULL, label, length), values);
}

const DrvColumn *
drv_result_add_plotted_dates (DrvResult *self, const int *ticks, int length)
{
  return fill_dates (add_column (self, NULL, NULL, _ ("Date"), length), ticks);
}

DrvNote *
drv_result_add_note (DrvResult *self, DrvNoteLevel level, DrvPage page, const char *format, ...)
{
  DrvNote *note = g_new (DrvNote, 1);

  *note = (DrvNote){ .level = level, .page = page, .tick = DRV_NO_TICK };
  FORMAT_ARGUMENTS (format, note->text);
  g_ptr_array_add (self->notes, note);
  return note;
}

void
drv_result_add_marker (DrvResult *self, int tick, const char *label, int index)
{
  DrvMarker *marker = g_new (DrvMarker, 1);

  *marker = (DrvMarker){ tick, g_strdup (label), index };
  g_ptr_array_add (self->markers, marker);
}

DrvTable *
drv_result_add_table (DrvResult *self,
                      const char *name,
                      const char *title,
                      DrvPage page,
                      int n_rows)
{
  DrvTable *table = g_new (DrvTable, 1);

  *table = (DrvTable){ g_strdup (name),    g_strdup (title), page,          n_rows,
                       g_ptr_array_new (), .chosen_row = -1, .result = self };
  g_ptr_array_add (self->tables, table);
  return table;
}

const DrvColumn *
drv_table_add_numbers (DrvTable *self, const char *name, const char *label, const double *values)
{
  DrvColumn *column = add_column (self->result, self->columns, name, label, self->n_rows);

  if (g_strcmp0 (column->label, name) != 0 &&
      (g_str_equal (name, "p") || g_str_has_suffix (name, "_p")))
    column->type = DRV_COLUMN_P_VALUE;
  return fill_numbers (column, values);
}

const DrvColumn *
drv_table_add_dates (DrvTable *self, const char *name, const char *label, const int *ticks)
{
  return fill_dates (add_column (self->result, self->columns, name, label, self->n_rows), ticks);
}

const DrvColumn *
drv_table_add_text (DrvTable *self,
                    const char *name,
                    const char *label,
                    const char *const *keys,
                    const char *const *texts)
{
  DrvColumn *column = add_column (self->result, self->columns, name, label, self->n_rows);

  column->type = DRV_COLUMN_TEXT;
  column->keys = g_new0 (char *, self->n_rows + 1);
  column->texts = g_new0 (char *, self->n_rows + 1);
  for (int i = 0; i < self->n_rows; i++) {
    column->keys[i] = g_strdup (keys[i]);
    column->texts[i] = g_strdup (texts ? texts[i] : keys[i]);
  }
  return column;
}

void
drv_table_set_caption (DrvTable *self, const char *format, ...)
{
  FORMAT_ARGUMENTS (format, self->caption);
}

void
drv_table_set_action (DrvTable *self, int row, DrvAction *action)
{
  if (self->actions == NULL) {
    self->actions = g_ptr_array_new_with_free_func ((GDestroyNotify) drv_action_free);
    g_ptr_array_set_size (self->actions, self->n_rows);
  }
  drv_action_free (self->actions->pdata[row]);
  self->actions->pdata[row] = action;
}

const DrvParam *
drv_result_find_param (const DrvResult *self, const char *name)
{
  return find_named (self->params, name);
}

const DrvColumn *
drv_result_find_series (const DrvResult *self, const char *name)
{
  return find_named (self->series, name);
}

const DrvTable *
drv_result_find_table (const DrvResult *self, const char *name)
{
  return find_named (self->tables, name);
}

const DrvColumn *
drv_table_find_column (const DrvTable *self, const char *name)
{
  return self ? find_named (self->columns, name) : NULL;
}

double
drv_result_get_stat (const DrvResult *self, const char *name)
{
  const DrvStat *stat = find_named (self->stats, name);
  return stat ? stat->value : NAN;
}

double
drv_result_get_param (const DrvResult *self, const char *name, double *se)
{
  const DrvParam *param = drv_result_find_param (self, name);

  if (se != NULL)
    *se = param ? param->se : NAN;
  return param ? param->value : NAN;
}

static const double *
get_numbers (const DrvColumn *column, int *length)
{
  gboolean numeric = column != NULL && column->type <= DRV_COLUMN_P_VALUE;

  if (length != NULL)
    *length = numeric ? column->length : 0;
  return numeric ? column->values : NULL;
}

const double *
drv_result_get_series (const DrvResult *self, const char *name, int *length)
{
  return get_numbers (drv_result_find_series (self, name), length);
}

const double *
drv_result_get_column (const DrvResult *self, const char *table, const char *column, int *length)
{
  return get_numbers (drv_table_find_column (drv_result_find_table (self, table), column), length);
}

double
drv_result_test_param (const DrvResult *self, const DrvParam *param)
{
  double t = fabs (param->value / param->se);

  if (param->status != DRV_PARAM_COEFFICIENT || !isfinite (t))
    return NAN;
  return 2 * (isinf (self->test_df) ? gsl_cdf_ugaussian_Q (t) : gsl_cdf_tdist_Q (t, self->test_df));
}

char *
drv_column_display (const DrvColumn *self, DrvFrequency frequency, int row, int digits)
{
  if (self->type == DRV_COLUMN_TEXT)
    return g_strdup (self->texts[row]);

  double value = self->values[row];
  if (self->type == DRV_COLUMN_DATE && !isnan (value))
    return g_strdup (drv_date_display (frequency, (int) value).text);
  if (self->type == DRV_COLUMN_P_VALUE)
    return g_strdup (drv_number_display_p (value).text);
  return g_strdup (drv_number_display (value, digits).text);
}

DrvLabel
drv_stat_display (const DrvStat *self, int digits)
{
  return g_str_has_suffix (self->name, "_p") ? drv_number_display_p (self->value)
                                             : drv_number_display (self->value, digits);
}

const char *
drv_param_get_status_label (const DrvParam *self)
{
  return self->status == DRV_PARAM_HELD       ? _ ("held")
         : self->status == DRV_PARAM_ON_BOUND ? _ ("on its bound")
                                              : NULL;
}

char *
drv_result_describe_sample (const DrvResult *self)
{
  return drv_date_describe_range (self->frequency, (int) self->dates->values[0],
                                  (int) self->dates->values[self->n - 1]);
}
