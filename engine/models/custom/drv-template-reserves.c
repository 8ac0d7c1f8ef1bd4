/* Outstanding claims from a run-off triangle, whose rows are periods of origin and whose columns
 * are periods of development. The log of a cell's payments is the row's level, a random walk, plus
 * the column's effect: the log-linear chain ladder, with each row informed by its neighbours
 * (Verrall 1989). The reserve is the expected sum of the cells after each row's last. */
#include "models/custom/drv-template.h"
#include "numeric/drv-ols.h"

#define MAX_ROWS 200

static double
get_payment (const DrvForm *form, int t, int column)
{
  double *const *y = form->sample->y.values;
  gboolean cumulative = column > 0 && drv_spec_get_flag (form->spec, "cumulative");

  return y[column][t] - (cumulative ? y[column - 1][t] : 0);
}

static int
count_unusable (const DrvForm *form, int column)
{
  int count = 0;

  for (int t = 0; t < form->sample->n; t++)
    count += get_payment (form, t, column) <= 0;
  return count;
}

/* A payment with no logarithm is read as missing, by way of a lag that reaches before the data. */
static const char *
write_logarithm (const DrvForm *form, int column)
{
  const char *payment = form->series[column];

  if (column > 0 && drv_spec_get_flag (form->spec, "cumulative"))
    payment = drv_form_print (form, "%s - %s", payment,
                              drv_dataset_lookup (form->dataset, form->sample->y.names[column - 1])
                                  ? form->series[column - 1]
                                  : drv_form_print (form, "(%s)", form->series[column - 1]));
  if (count_unusable (form, column) == 0)
    return drv_form_print (form, "log(%s)", payment);
  return drv_form_print (form, "if(%s > 0, log(%s), lag(t, %d))", payment, payment, DRV_MAX_ROWS);
}

static gboolean
check_triangle (const DrvForm *form, GError **error)
{
  const DrvSample *sample = form->sample;

  if (sample->y.count < 2)
    return drv_form_refuse_few (
        form, "y", _ ("Choose the triangle’s columns, in order of development."), error);
  if (sample->n > MAX_ROWS)
    return drv_fail (error, "y", _ ("A run-off triangle can have at most %d rows."), MAX_ROWS);
  for (int j = 0; j < sample->y.count; j++) {
    int usable = 0;

    for (int t = 0; t < sample->n; t++)
      usable += get_payment (form, t, j) > 0;
    if (usable == 0)
      return drv_fail (error, "y", _ ("“%s” has no positive payment. Leave the column out."),
                       sample->y.names[j]);
  }
  return TRUE;
}

static gboolean
write_equations (DrvForm *form, GError **error)
{
  if (!check_triangle (form, error))
    return FALSE;
  drv_form_comment (form, _ ("A run-off triangle: log payments are the row’s level plus the "
                             "column’s effect."));
  drv_form_variance (form, "var_level", _ ("Variance of the level"), 0.01);
  drv_form_variance (form, "var_irregular", _ ("Variance of the irregular"), 0.05);
  drv_form_line (form, NULL, "shock u variance var_level");
  drv_form_line (form, _ ("Level"), "state level = level + u");
  for (int j = 0; j < form->sample->y.count; j++) {
    const char *effect = drv_form_print (form, "effect%d", j + 1);

    if (j > 0)
      drv_form_line (form, drv_form_print (form, _ ("Effect of %s"), form->sample->y.names[j]),
                     "state %s = %s", effect, effect);
    drv_form_line (form, NULL, "shock e%d variance var_irregular", j + 1);
    drv_form_line (form, NULL, "observe %s = level%s%s + e%d", write_logarithm (form, j),
                   j > 0 ? " + " : "", j > 0 ? effect : "", j + 1);
  }
  return TRUE;
}

typedef struct {
  int row,
      column; /* as indices of coefficients: each row's level, then each later column's effect */
  double mean;
} Cell;

typedef struct {
  int n, p;
  double noise;
  DrvOls *fit;
} Triangle;

/* The smoother gives no covariances across rows. They come from the same model as weighted least
 * squares, in which each step of the level is an observation of zero. */
static DrvOls *
regress (const DrvForm *form, double level_variance, double noise)
{
  int n = form->sample->n, p = form->sample->y.count, k = n + p - 1, count = n * p + n - 1;
  g_autofree double *memory = drv_doubles_new ((gsize) k * count, 0);
  g_autofree double *y = drv_doubles_new (count, 0);
  g_autofree double *weights = drv_doubles_new (count, 1 / noise);
  g_autofree double **x = g_new (double *, k);

  for (int i = 0; i < k; i++)
    x[i] = memory + (gsize) i * count;
  for (int cell = 0; cell < n * p; cell++) {
    double payment = get_payment (form, cell / p, cell % p);

    y[cell] = payment > 0 ? log (payment) : NAN;
    memory[(gsize) (cell / p) * count + cell] = 1;
    if (cell % p > 0)
      memory[(gsize) (n + cell % p - 1) * count + cell] = 1;
  }
  for (int t = 1; t < n; t++) {
    int step = n * p + t - 1;

    memory[(gsize) t * count + step] = 1;
    memory[(gsize) (t - 1) * count + step] = -1;
    weights[step] = 1 / fmax (level_variance, 1e-9 * noise);
  }
  return drv_ols_new (y, x, k, count, weights, NULL, NULL);
}

/* Of two future cells' logs. */
static double
covary (const Triangle *triangle, const Cell *a, const Cell *b)
{
  const double *v = triangle->fit->inverse;
  int k = triangle->fit->k;

  return v[a->row * k + b->row] + v[a->row * k + b->column] + v[a->column * k + b->row] +
         v[a->column * k + b->column] + (a == b ? triangle->noise : 0);
}

/* The cells still to come, and what each row has paid. */
static GArray *
find_future (const DrvForm *form, const Triangle *triangle, double *paid)
{
  GArray *cells = g_array_new (FALSE, FALSE, sizeof (Cell));
  gboolean cumulative = drv_spec_get_flag (form->spec, "cumulative");

  for (int t = 0; t < triangle->n; t++) {
    int last = 0;

    for (int j = 0; j < triangle->p; j++) {
      double value = form->sample->y.values[j][t];

      if (isnan (value))
        continue;
      paid[t] = value + (cumulative ? 0 : paid[t]);
      last = j;
    }
    for (int j = last + 1; j < triangle->p; j++) {
      Cell cell = { t, triangle->n + j - 1 };

      cell.mean = exp (triangle->fit->coef[cell.row] + triangle->fit->coef[cell.column] +
                       covary (triangle, &cell, &cell) / 2);
      g_array_append_val (cells, cell);
    }
  }
  return cells;
}

/* Lognormal moments, by row. Returns the total's variance. */
static double
add_up (const Triangle *triangle, const GArray *future, double *reserves, double *variances)
{
  const Cell *cells = (const Cell *) future->data;
  double total = 0;

  for (guint a = 0; a < future->len; a++) {
    reserves[cells[a].row] += cells[a].mean;
    for (guint b = 0; b <= a; b++) {
      double shared = (a == b ? 1 : 2) * cells[a].mean * cells[b].mean *
                      expm1 (covary (triangle, &cells[a], &cells[b]));

      total += shared;
      if (cells[a].row == cells[b].row)
        variances[cells[a].row] += shared;
    }
  }
  return total;
}

static void
draw_pattern (const Triangle *triangle, DrvResult *result)
{
  g_autofree double *periods = drv_doubles_new (triangle->p, 0);
  g_autofree double *shares = drv_doubles_new (triangle->p, 0);
  DrvPanel *panel = drv_chart_add_panel (
      drv_result_add_chart (result, "development", _ ("Development"), DRV_PAGE_CHARTS, 1),
      _ ("Per cent of the claims paid in each period"));
  double total = 0;

  for (int j = 0; j < triangle->p; j++) {
    periods[j] = j + 1;
    total += shares[j] = j > 0 ? exp (triangle->fit->coef[triangle->n + j - 1]) : 1;
  }
  for (int j = 0; j < triangle->p; j++)
    shares[j] *= 100 / total;
  drv_panel_set_x_label (panel, _ ("Period of development"));
  drv_panel_add (
      panel, DRV_LAYER_BARS, drv_result_add_plotted (result, panel->x_label, periods, triangle->p),
      drv_result_add_plotted (result, panel->title, shares, triangle->p), DRV_COLOUR_SERIES, NULL);
}

static void
report_reserves (const DrvForm *form, const Triangle *triangle, DrvResult *result)
{
  int n = triangle->n;
  g_autofree double *paid = drv_doubles_new (4 * n, 0);
  double *reserves = paid + n, *se = reserves + n, *ultimate = se + n, total = 0;
  g_autoptr (GArray) future = find_future (form, triangle, paid);
  double total_se = sqrt (add_up (triangle, future, reserves, se));

  for (int t = 0; t < n; t++) {
    se[t] = sqrt (se[t]);
    ultimate[t] = paid[t] + reserves[t];
    total += reserves[t];
  }
  drv_result_add_stat (result, "reserve", _ ("Total reserve"), total);
  drv_result_add_stat (result, "reserve_se", _ ("Total reserve, s.e."), total_se);
  drv_result_add_note (result, future->len ? DRV_NOTE_FINDING : DRV_NOTE_WARNING, DRV_PAGE_CHARTS,
                       "%s",
                       future->len ? drv_form_print (form,
                                                     _ ("The claims still to be paid come to %s, "
                                                        "with a standard error of %s."),
                                                     drv_number_display (total, 4).text,
                                                     drv_number_display (total_se, 3).text)
                                   : _ ("Every row is complete, so there is nothing to reserve. "
                                        "Leave the triangle’s future cells empty."));

  DrvTable *table =
      drv_result_add_table (result, "reserves", _ ("Reserves"), DRV_PAGE_ESTIMATES, n);
  DrvPanel *panel = drv_chart_add_panel (
      drv_result_add_chart (result, "reserves", _ ("Reserves"), DRV_PAGE_CHARTS, 1),
      _ ("Claims by period of origin"));
  const DrvColumn *dates = drv_table_add_dates (table, "date", _ ("Date"), form->sample->ticks);

  drv_panel_add (panel, DRV_LAYER_STACK, dates,
                 drv_table_add_numbers (table, "paid", _ ("Paid"), paid), DRV_COLOUR_SERIES,
                 _ ("Paid"));
  drv_panel_add (panel, DRV_LAYER_STACK, dates,
                 drv_table_add_numbers (table, "reserve", _ ("Reserve"), reserves),
                 DRV_COLOUR_SERIES + 1, _ ("Reserve"));
  drv_table_add_numbers (table, "se", _ ("Standard error"), se);
  drv_table_add_numbers (table, "ultimate", _ ("Paid and reserved"), ultimate);
}

static void
warn_of_cells (const DrvForm *form, DrvResult *result)
{
  int unusable = 0, rises = 0, falls = 0;

  for (int j = 0; j < form->sample->y.count; j++) {
    unusable += count_unusable (form, j);
    for (int t = 0; t < form->sample->n && j > 0; t++) {
      rises += get_payment (form, t, j) >= get_payment (form, t, j - 1);
      falls += get_payment (form, t, j) < get_payment (form, t, j - 1);
    }
  }
  if (unusable > 0)
    drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_CHARTS,
                         _ ("Payments that are zero or negative (%d here) are left out of the fit, "
                            "which overstates the reserve."),
                         unusable);
  if (rises > 9 * falls && !drv_spec_get_flag (form->spec, "cumulative"))
    drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_CHARTS,
                         _ ("The rows keep rising, so the triangle looks cumulative."))
        ->action = drv_action_new (_ ("Read as Cumulative"), "cumulative", "true", NULL);
}

/* A triangle of the same shape and kind as the data, in place of the square of logs. */
static void
simulate_triangle (const DrvForm *form, const DrvCustom *model, DrvResult *result)
{
  gboolean cumulative = drv_spec_get_flag (form->spec, "cumulative");
  int offset = model->sample->first_row - form->sample->first_row;
  int n = MIN (result->n, form->sample->n - offset);
  g_autofree double *totals = drv_doubles_new (result->n, 0);

  for (int j = 0; j < form->sample->y.count; j++) {
    double *cells = drv_form_reclaim_simulated (form, result, j);

    for (int t = 0; t < result->n && cells != NULL; t++) {
      totals[t] = exp (cells[t]) + (cumulative ? totals[t] : 0);
      cells[t] = t < n && !isnan (form->sample->y.values[j][offset + t]) ? totals[t] : NAN;
    }
  }
}

static void
report (const DrvForm *form, const DrvCustom *model, DrvResult *result)
{
  double noise = fmax (drv_result_get_param (result, "var_irregular", NULL), 1e-12);
  g_autoptr (DrvOls) fit = regress (form, drv_result_get_param (result, "var_level", NULL), noise);
  Triangle triangle = { form->sample->n, form->sample->y.count, noise, fit };

  g_free (result->subject);
  result->subject =
      g_strconcat (form->sample->y.names[0], " … ", form->sample->y.names[triangle.p - 1], NULL);
  simulate_triangle (form, model, result);
  warn_of_cells (form, result);
  if (fit != NULL) {
    report_reserves (form, &triangle, result);
    draw_pattern (&triangle, result);
  } else {
    drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_CHARTS,
                         _ ("The triangle has too few cells to give a reserve."));
  }
  drv_custom_draw_component (
      model, drv_result_add_chart (result, "level", _ ("Level"), DRV_PAGE_CHARTS, 1), "level",
      FALSE);
}

const DrvTemplate drv_template_reserves = { "reserves",
                                            DRV_TEMPLATE_SEVERAL | DRV_TEMPLATE_NO_LOGS |
                                                DRV_TEMPLATE_NO_FORECAST,
                                            write_equations, report };
