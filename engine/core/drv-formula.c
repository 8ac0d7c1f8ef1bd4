#include "core/drv-formula.h"

#include <string.h>

#include "core/drv-error.h"
#include "numeric/drv-stats.h"

typedef struct {
  const DrvDataset *dataset;
  int n;
  const char *fault;
  GError **error;
} Evaluation;

static double *evaluate (Evaluation *e, const DrvExpr *expr);

static double
fault (Evaluation *e, DrvOp op)
{
  if (e->fault != NULL)
    return INFINITY;
  if (op == DRV_OP_LOG || op == DRV_OP_LOG10)
    e->fault = _ ("logs need positive values");
  else if (op == DRV_OP_DIVIDE)
    e->fault = _ ("it divides by zero");
  else if (op == DRV_OP_SQRT)
    e->fault = _ ("a negative number has no square root");
  else
    e->fault = _ ("the result is not a finite number");
  return INFINITY;
}

/* Faults and gaps pass through every operation, so that 1/log(0) is not quietly 0. */
static double
apply (Evaluation *e, DrvOp op, double a, double b, double c)
{
  if (op == DRV_OP_IF && isfinite (a))
    return a != 0 ? b : c;
  if (isnan (a) || isnan (b))
    return NAN;
  if (isinf (a) || isinf (b))
    return INFINITY;

  double value = drv_op_apply (op, a, b, c);
  return isfinite (value) ? value : fault (e, op);
}

static double *
evaluate_calendar (Evaluation *e, const char *name)
{
  DrvFrequency frequency = e->dataset->frequency;
  double *out = drv_doubles_new (e->n, G_PI);

  for (int t = 0; t < e->n && !g_str_equal (name, "pi"); t++) {
    int tick = drv_dataset_get_tick (e->dataset, t);
    int year, month, day;

    drv_date_to_ymd (frequency, tick, &year, &month, &day);
    if (g_str_equal (name, "t"))
      out[t] = t + 1;
    else if (g_str_equal (name, "year"))
      out[t] = year;
    else if (frequency >= DRV_FREQUENCY_DAILY)
      out[t] = (tick + 6) % 7 + 1;
    else
      out[t] = frequency == DRV_FREQUENCY_QUARTERLY ? tick % 4 + 1 : month;
  }
  return out;
}

static double *
evaluate_name (Evaluation *e, const char *name)
{
  static const char *const calendar_names[] = { "year", "season", "t", "pi", NULL };
  const DrvVariable *variable = drv_dataset_lookup (e->dataset, name);

  if (variable != NULL) {
    double *out = drv_doubles_new (e->n, NAN);

    memcpy (out, variable->values, MIN (e->n, e->dataset->n_rows) * sizeof (double));
    return out;
  }
  if (g_strv_contains (calendar_names + (e->dataset->frequency == DRV_FREQUENCY_UNDATED ? 2 : 0),
                       name))
    return evaluate_calendar (e, name);

  g_autoptr (GString) known = g_string_new (NULL);
  int count = drv_dataset_get_n_variables (e->dataset);

  for (int i = 0; i < MIN (count, 12); i++)
    g_string_append_printf (known, "%s%s", i ? ", " : "",
                            drv_dataset_get_variable (e->dataset, i)->name);
  drv_set_error (e->error, NULL, _ ("There is no series named “%s”. The data has: %s%s"), name,
                 known->str, count > 12 ? "…" : ".");
  return NULL;
}

static gboolean
read_span (Evaluation *e, const DrvExpr *expr, int *span)
{
  *span = 1;
  if (expr->n_args < 2)
    return TRUE;

  const DrvExpr *arg = expr->args[1];
  int sign = arg->op == DRV_OP_NEGATE ? -1 : 1;
  gboolean shifts = expr->op == DRV_OP_LAG || expr->op == DRV_OP_LEAD;

  if (sign < 0)
    arg = arg->args[0];
  if (arg->op != DRV_OP_NUMBER || arg->number != floor (arg->number) ||
      arg->number > DRV_MAX_ROWS || (!shifts && sign * arg->number < 1))
    return drv_fail (e->error, NULL,
                     _ ("The number of periods must be a positive whole number, as in lag(x, 4)."));
  *span = sign * (int) arg->number;
  return TRUE;
}

static void
moving_average (const double *x, int n, int span, double *out)
{
  long double sum = 0;
  int last_gap = -1, last_fault = -1 - span;

  for (int t = 0; t < n; t++) {
    if (isnan (x[t]))
      last_gap = t;
    else if (isinf (x[t]))
      last_fault = t;
    else
      sum += x[t];
    if (t >= span && isfinite (x[t - span]))
      sum -= x[t - span];
    if (t - last_gap >= span)
      out[t] = t - last_fault < span ? INFINITY : (double) (sum / span);
  }
}

static double *
evaluate_across_rows (Evaluation *e, const DrvExpr *expr)
{
  g_autofree double *x = evaluate (e, expr->args[0]);
  int span;

  if (x == NULL || !read_span (e, expr, &span))
    return NULL;
  if (expr->op == DRV_OP_MEAN || expr->op == DRV_OP_SD) {
    int n = MIN (e->n, e->dataset->n_rows);
    double value = expr->op == DRV_OP_MEAN ? drv_mean (x, n) : sqrt (drv_variance (x, n));

    return drv_doubles_new (e->n, isfinite (value) ? value : fault (e, expr->op));
  }

  double *out = drv_doubles_new (e->n, NAN);
  double total = 0;

  if (expr->op == DRV_OP_MOVAVG) {
    moving_average (x, e->n, span, out);
    return out;
  }
  for (int t = 0; t < e->n; t++) {
    int other = expr->op == DRV_OP_LEAD ? t + span : t - span;
    double before = other >= 0 && other < e->n ? x[other] : NAN;

    if (expr->op == DRV_OP_DIFF)
      out[t] = apply (e, DRV_OP_SUBTRACT, x[t], before, 0);
    else if (expr->op == DRV_OP_PCT)
      out[t] = 100 * (apply (e, DRV_OP_DIVIDE, x[t], before, 0) - 1);
    else if (expr->op != DRV_OP_CUMSUM)
      out[t] = before;
    else if (!isnan (x[t]))
      out[t] = total = apply (e, DRV_OP_ADD, total, x[t], 0);
  }
  return out;
}

static double *
evaluate (Evaluation *e, const DrvExpr *expr)
{
  if (expr->op == DRV_OP_NUMBER)
    return drv_doubles_new (e->n, expr->number);
  if (expr->op == DRV_OP_NAME)
    return evaluate_name (e, expr->name);
  if (expr->op >= DRV_OP_LAG)
    return evaluate_across_rows (e, expr);

  g_autofree double *a = evaluate (e, expr->args[0]);
  g_autofree double *b = a && expr->n_args > 1 ? evaluate (e, expr->args[1]) : NULL;
  g_autofree double *c = b && expr->n_args > 2 ? evaluate (e, expr->args[2]) : NULL;

  if (a == NULL || (expr->n_args > 1 && b == NULL) || (expr->n_args > 2 && c == NULL))
    return NULL;
  for (int t = 0; t < e->n; t++)
    a[t] = apply (e, expr->op, a[t], b ? b[t] : 0, c ? c[t] : 0);
  return g_steal_pointer (&a);
}

double *
drv_formula_evaluate_expr (const DrvExpr *expr,
                           const DrvDataset *dataset,
                           int n_rows,
                           const char **reason,
                           GError **error)
{
  Evaluation e = { .dataset = dataset, .n = n_rows, .error = error };
  double *values = evaluate (&e, expr);

  if (reason != NULL) {
    fault (&e, DRV_OP_NAME);
    *reason = e.fault;
  }
  return values;
}

double *
drv_formula_evaluate (const char *text,
                      const DrvDataset *dataset,
                      int n_rows,
                      const char **reason,
                      GError **error)
{
  const DrvVariable *variable = drv_dataset_lookup (dataset, text);
  const DrvExpr name = { .op = DRV_OP_NAME, .name = (char *) text };
  g_autoptr (GError) syntax = NULL;
  g_autoptr (DrvExpr) expr = variable ? NULL : drv_expr_parse (text, NULL, &syntax);

  /* Without an operator in it, the text was meant as a name, and is refused as one. */
  if (syntax != NULL && strpbrk (text, "([+*/^") != NULL) {
    drv_set_error (error, NULL, _ ("“%s” is neither a series nor a formula. %s"), text,
                   syntax->message);
    return NULL;
  }
  return drv_formula_evaluate_expr (expr ? expr : &name, dataset, n_rows, reason, error);
}

/* Right to left, so that earlier offsets stay true. */
static void
rename_in (GString *text, const DrvExpr *expr, const char *from, const char *quoted)
{
  for (int i = expr->n_args - 1; i >= 0; i--)
    rename_in (text, expr->args[i], from, quoted);
  if (expr->op == DRV_OP_NAME && g_str_equal (expr->name, from)) {
    g_string_erase (text, expr->start, expr->end - expr->start);
    g_string_insert (text, expr->start, quoted);
  }
}

char *
drv_formula_rename (const char *text, const char *from, const char *to)
{
  if (g_str_equal (text, from))
    return g_strdup (to);

  g_autoptr (DrvExpr) expr = drv_expr_parse (text, NULL, NULL);
  g_autofree char *quoted = drv_expr_quote_name (to);
  GString *renamed = g_string_new (text);

  if (expr != NULL)
    rename_in (renamed, expr, from, quoted);
  return g_string_free (renamed, FALSE);
}
