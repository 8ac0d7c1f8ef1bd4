#include "models/custom/drv-template.h"

#include <string.h>

#include "core/drv-formula.h"
#include "numeric/drv-stats.h"

#define MAX_SERIES 60
#define MAX_TAG_LENGTH 24
/* Of a seasonal state whose start comes from the data, in logs. */
#define SEASONAL_START_VARIANCE "0.0025"

const DrvTemplate *
drv_template_find (const DrvSpec *spec)
{
  static const DrvTemplate *const templates[] = {
    &drv_template_style,         &drv_template_multiplicative, &drv_template_bounded_level,
    &drv_template_volatility,    &drv_template_spline,         &drv_template_yield_curve,
    &drv_template_common_trends, &drv_template_tv_ar,          &drv_template_reserves,
  };

  for (gsize i = 0; i < G_N_ELEMENTS (templates); i++)
    if (drv_spec_is (spec, "template", templates[i]->name))
      return templates[i];
  return NULL;
}

const char *
drv_form_print (const DrvForm *self, const char *format, ...)
{
  va_list args;

  va_start (args, format);
  char *text = g_strdup_vprintf (format, args);
  va_end (args);
  g_ptr_array_add (self->scratch, text);
  return text;
}

static const char *
print_number (const DrvForm *self, const char *format, double value)
{
  char text[G_ASCII_DTOSTR_BUF_SIZE];
  double rounded = g_ascii_strtod (g_ascii_formatd (text, sizeof text, format, value), NULL);

  return drv_form_print (self, "%s", drv_number_to_text (rounded).text);
}

const char *
drv_form_rough (const DrvForm *self, double value)
{
  return print_number (self, "%.4g", value);
}

const char *
drv_form_exact (const DrvForm *self, double value)
{
  return print_number (self, "%.10g", value);
}

static const char *
bracket (const DrvForm *self, const char *column)
{
  g_autofree char *quoted = drv_expr_quote_name (column);

  return drv_form_print (self, *quoted == '[' ? "%s" : "[%s]", quoted);
}

/* Right to left, so that earlier offsets stay true. */
static void
bracket_columns (const DrvForm *self, GString *text, const DrvExpr *expr)
{
  for (int i = expr->n_args - 1; i >= 0; i--)
    bracket_columns (self, text, expr->args[i]);
  if (expr->op == DRV_OP_NAME && drv_dataset_lookup (self->dataset, expr->name) != NULL) {
    g_string_erase (text, expr->start, expr->end - expr->start);
    g_string_insert (text, expr->start, bracket (self, expr->name));
  }
}

const char *
drv_form_refer (const DrvForm *self, const char *series)
{
  if (drv_dataset_lookup (self->dataset, series) != NULL)
    return bracket (self, series);

  g_autoptr (DrvExpr) expr = drv_expr_parse (series, NULL, NULL);
  g_autoptr (GString) text = g_string_new (series);

  if (expr != NULL)
    bracket_columns (self, text, expr);
  return drv_form_print (self, "(%s)", text->str);
}

static const char *
quote_series (const DrvForm *self, const char *series)
{
  g_autofree char *quoted = drv_expr_quote_name (series);

  return drv_form_print (self, "%s", drv_dataset_lookup (self->dataset, series) ? quoted : series);
}

/* The name's letters and digits, with its place added if an earlier tag is the same. */
static const char *
make_tag (const DrvForm *self, const char *name, int index)
{
  g_autoptr (GString) tag = g_string_new (NULL);

  for (const char *s = name; *s != '\0' && tag->len < MAX_TAG_LENGTH; s = g_utf8_next_char (s)) {
    gunichar c = g_utf8_get_char (s);

    if (g_unichar_isalpha (c) || g_unichar_isdigit (c))
      g_string_append_unichar (tag, c);
    else if (tag->len > 0 && tag->str[tag->len - 1] != '_')
      g_string_append_c (tag, '_');
  }
  if (tag->len > 0 && tag->str[tag->len - 1] == '_')
    g_string_truncate (tag, tag->len - 1);
  while (tag->len == 0 || g_strv_contains (self->tags, tag->str))
    g_string_append_printf (tag, "_%d", index + 1);
  return drv_form_print (self, "%s", tag->str);
}

static gboolean
check_options (const DrvTemplate *kind, const DrvSpec *spec, GError **error)
{
  if (!(kind->flags & DRV_TEMPLATE_SEVERAL) && drv_spec_count (spec, "y") > 1) {
    drv_set_error (error, "y", _ ("This template models one series."));
    drv_error_offer (
        error, drv_action_new (_ ("Keep the First"), "y", "", "y", drv_spec_get (spec, "y"), NULL));
    return FALSE;
  }
  return MAX (drv_spec_count (spec, "y"), drv_spec_count (spec, "x")) <= MAX_SERIES ||
         drv_fail (error, "y", _ ("A template takes at most %d series."), MAX_SERIES);
}

static DrvForm
make_form (const DrvSpec *spec, const DrvDataset *dataset)
{
  return (DrvForm){ spec, dataset, .text = g_string_new (NULL),
                    .labels = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free),
                    .scratch = g_ptr_array_new_with_free_func (g_free) };
}

gboolean
drv_form_init (DrvForm *self, const DrvTemplate *kind, const DrvJob *job, GError **error)
{
  g_autoptr (DrvResult) scratch = drv_result_new (drv_spec_get_model (job->spec), 0.95);

  *self = make_form (job->spec, job->dataset);
  if (!check_options (kind, job->spec, error))
    return FALSE;
  self->sample = drv_sample_new (job, DRV_SAMPLE_GAPS, scratch, error);
  if (self->sample == NULL || !drv_sample_require (self->sample, 4, error))
    return FALSE;

  const DrvSeriesSet *y = &self->sample->y, *x = &self->sample->x;
  self->series = g_new0 (const char *, y->count);
  self->tags = g_new0 (const char *, y->count + x->count + 1);
  for (int k = 0; k < y->count + x->count; k++)
    self->tags[k] = make_tag (self, k < y->count ? y->names[k] : x->names[k - y->count], k);
  for (int k = 0; k < y->count; k++)
    self->series[k] = quote_series (self, y->names[k]);
  return kind->write (self, error);
}

void
drv_form_clear (DrvForm *self)
{
  if (self->text != NULL)
    g_string_free (g_steal_pointer (&self->text), TRUE);
  g_clear_pointer (&self->sample, drv_sample_free);
  g_clear_pointer (&self->labels, g_hash_table_unref);
  g_clear_pointer (&self->scratch, g_ptr_array_unref);
  g_clear_pointer (&self->series, g_free);
  g_clear_pointer (&self->tags, g_free);
}

char *
drv_template_write_starter (const char *series, const DrvDataset *dataset)
{
  g_auto (DrvForm) form = make_form (NULL, dataset);
  g_autofree double *y = drv_formula_evaluate (series, dataset, dataset->n_rows, NULL, NULL);
  double step = y ? drv_step_variance (y, dataset->n_rows) : NAN;

  if (!(step > 0 && isfinite (step)))
    step = 1;
  drv_form_comment (&form, _ ("A random walk seen through noise."));
  drv_form_variance (&form, "q", NULL, step / 5);
  drv_form_variance (&form, "h", NULL, step / 3);
  drv_form_line (&form, NULL, "shock u variance q");
  drv_form_line (&form, NULL, "shock e variance h");
  drv_form_line (&form, NULL, "state level = level + u");
  drv_form_line (&form, NULL, "observe %s = level + e", quote_series (&form, series));
  return g_strdup (form.text->str);
}

void
drv_form_comment (DrvForm *self, const char *sentence)
{
  g_string_append_printf (self->text, "%s# %s\n", self->text->len > 0 ? "\n" : "", sentence);
}

void
drv_form_line (DrvForm *self, const char *label, const char *format, ...)
{
  va_list args;

  va_start (args, format);
  g_autofree char *line = g_strdup_vprintf (format, args);
  va_end (args);

  int keyword = (int) strcspn (line, " ");
  const char *body = line + keyword + 1;

  g_string_append_printf (self->text, "%-7.*s %s", keyword, line, body);
  if (label != NULL) {
    g_hash_table_insert (self->labels, g_strndup (body, strcspn (body, " ")), g_strdup (label));
    g_string_append_printf (self->text, "  # %s", label);
  }
  g_string_append_c (self->text, '\n');
}

void
drv_form_variance (DrvForm *self, const char *name, const char *label, double start)
{
  drv_form_line (self, label, "param %s = %s in (0, inf)", name, drv_form_rough (self, start));
}

static void
write_wave (DrvForm *self,
            const char *name,
            const char *motion,
            const char *variance,
            const double *start)
{
  if (variance != NULL)
    drv_form_line (self, NULL, "shock w_%s variance %s", name, variance);
  drv_form_line (self, NULL, "state %s = %s%s%s", name, motion, variance ? " + w_" : "",
                 variance ? name : "");
  if (start != NULL)
    drv_form_line (self, NULL, "start %s = %s variance " SEASONAL_START_VARIANCE, name,
                   drv_form_rough (self, *start));
}

const char *
drv_form_seasonal (DrvForm *self,
                   const DrvSeason *season,
                   const char *suffix,
                   const char *variance,
                   const double *starts)
{
  const char *sum = NULL;

  for (int j = 1; j <= season->n_harmonics; j++) {
    const char *wave = drv_form_print (self, "s%d%s", j, suffix);
    const char *twin = drv_form_print (self, "r%d%s", j, suffix);
    const char *angle =
        drv_form_print (self, "(%d*pi/%s)", 2 * j, drv_form_exact (self, season->period));
    const double *start = starts ? starts + 2 * (j - 1) : NULL;

    sum = sum ? drv_form_print (self, "%s + %s", sum, wave) : wave;
    if (2 * j == season->period) {
      write_wave (self, wave, drv_form_print (self, "-%s", wave), variance, start);
      continue;
    }
    write_wave (self, wave, drv_form_print (self, "cos%s*%s + sin%s*%s", angle, wave, angle, twin),
                variance, start);
    write_wave (self, twin, drv_form_print (self, "cos%s*%s - sin%s*%s", angle, twin, angle, wave),
                variance, start ? start + 1 : NULL);
  }
  return sum;
}

gboolean
drv_form_refuse_few (const DrvForm *self, const char *option, const char *message, GError **error)
{
  g_autoptr (GStrvBuilder) edits = g_strv_builder_new ();
  int count = drv_dataset_get_n_variables (self->dataset), unused = 0;

  drv_set_error (error, option, "%s", message);
  for (int i = 0; i < count; i++) {
    const char *name = drv_dataset_get_variable (self->dataset, i)->name;

    if (g_strv_contains (drv_spec_get_list (self->spec, "y"), name) ||
        g_strv_contains (drv_spec_get_list (self->spec, "x"), name))
      continue;
    g_strv_builder_add_many (edits, option, name, NULL);
    unused++;
  }
  if (unused == 0 || count > MAX_SERIES)
    return FALSE;

  DrvAction *action = drv_action_new (_ ("Add the Other Columns"), NULL);
  g_strfreev (action->edits);
  action->edits = g_strv_builder_end (edits);
  drv_error_offer (error, action);
  return FALSE;
}

double *
drv_form_reclaim_simulated (const DrvForm *self, DrvResult *result, int series)
{
  const DrvTable *table = drv_result_find_table (result, "simulation");

  if (table == NULL)
    return NULL;

  DrvColumn *column = table->columns->pdata[1 + series];
  g_free (column->name);
  g_free (column->label);
  column->name = g_strdup (self->sample->y.names[series]);
  column->label = g_strdup (column->name);
  return column->values;
}

const DrvComponent *
drv_custom_get_component (const DrvCustom *self, const DrvResult *result, const char *name)
{
  int path = 0;

  while (!g_str_equal (drv_custom_get_path_name (self, path), name))
    path++;
  return result->components->pdata[path];
}

DrvPanel *
drv_custom_draw_component (const DrvCustom *self, DrvChart *chart, const char *name, gboolean zero)
{
  return drv_report_component_panel (chart, drv_custom_get_component (self, chart->result, name),
                                     DRV_COLOUR_SERIES + (int) chart->panels->len, zero);
}
