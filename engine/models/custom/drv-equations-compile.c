/* From statements to nodes: what each name means, and where it may appear. */
#include <string.h>

#include "core/drv-formula.h"
#include "models/custom/drv-equations.h"
#include "statespace/drv-ssm.h"

#define MAX_PARAMS 200

typedef struct {
  const DrvStatement *statement;
  int index;        /* among its kind; a shock's is among those of its side */
  DrvMapping *side; /* where a shock is used, or NULL */
  int node;         /* of a `show` line, or −1 until that is compiled */
} Symbol;

typedef struct {
  DrvEquations *out;
  const DrvDataset *dataset;
  GHashTable *symbols;
  GHashTable *terms; /* from their text to their node */
  const DrvStatement *statement;
  DrvMapping *side; /* whose shocks the expression may use, or NULL */
  gboolean silent;  /* shocks read as zero */
  DrvFault *fault;
  GError **error;
} Compiler;

#define FAIL(c, where, ...)                                                                        \
  drv_statement_fail ((c)->statement, where, (c)->fault, (c)->error, __VA_ARGS__)

static gboolean compile (Compiler *c, const DrvExpr *expr, int *node);

/* A declared name hides a column's, unless it is written in brackets. */
static Symbol *
find_symbol (const Compiler *c, const DrvExpr *expr)
{
  const char *source = c->statement->text + expr->start;

  if (expr->op != DRV_OP_NAME || source[strspn (source, "( \t")] == '[')
    return NULL;
  return g_hash_table_lookup (c->symbols, expr->name);
}

static gboolean
is_constant_name (const Compiler *c, const DrvExpr *expr, const char *name)
{
  return expr->op == DRV_OP_NAME && g_str_equal (expr->name, name) &&
         drv_dataset_lookup (c->dataset, name) == NULL;
}

/* Refuses, at its place, whatever a column formula could not be made of. */
static gboolean
check_formula (const Compiler *c, const DrvExpr *expr)
{
  g_autoptr (GError) failure = NULL;

  for (int i = 0; i < expr->n_args; i++)
    if (!check_formula (c, expr->args[i]))
      return FALSE;
  if (expr->op != DRV_OP_NAME && expr->op < DRV_OP_LAG)
    return TRUE;
  g_free (drv_formula_evaluate_expr (expr, c->dataset, 1, NULL, &failure));
  if (failure == NULL)
    return TRUE;
  if (expr->op != DRV_OP_NAME)
    return FAIL (c, expr, "%s", failure->message);
  if (find_symbol (c, expr) != NULL)
    return FAIL (c, expr,
                 _ ("Only the data’s columns can appear here, and “%s” is not one. For a state’s "
                    "past value, add a state that copies it."),
                 expr->name);
  return FAIL (c, expr, _ ("“%s” is not a column of the data, nor a parameter, state or shock."),
               expr->name);
}

/* How many periods back, if this is a lag of an observed series; otherwise 0. */
static int
find_own_lag (const Compiler *c, const DrvExpr *expr, int *series)
{
  const GArray *rows = c->out->observation.rows;

  if (expr->op != DRV_OP_LAG || (expr->n_args > 1 && expr->args[1]->op != DRV_OP_NUMBER))
    return 0;
  for (*series = 0; *series < (int) rows->len; (*series)++)
    if (drv_expr_equal (expr->args[0], drv_cells_get (rows, *series)->statement->subject))
      return expr->n_args > 1 ? (int) fmin (expr->args[1]->number, DRV_MAX_ROWS) : 1;
  return 0;
}

typedef enum {
  HAS_COLUMNS = 1 << 0,
  HAS_MODEL = 1 << 1, /* declared names, or the observed series' own past */
} Content;

static Content
survey (const Compiler *c, const DrvExpr *expr)
{
  Content content = 0;
  int series;

  if (find_symbol (c, expr) != NULL || find_own_lag (c, expr, &series) > 0)
    return HAS_MODEL;
  if (expr->op == DRV_OP_MEAN || expr->op == DRV_OP_SD || is_constant_name (c, expr, "pi"))
    return 0;
  if (expr->op == DRV_OP_NAME || expr->op >= DRV_OP_LAG)
    return HAS_COLUMNS;
  for (int i = 0; i < expr->n_args; i++)
    content |= survey (c, expr->args[i]);
  return content;
}

static gboolean
compile_term (Compiler *c, const DrvExpr *expr, int *node)
{
  if (!check_formula (c, expr))
    return FALSE;

  g_autofree char *text = drv_statement_dup_source (c->statement, expr);
  *node = GPOINTER_TO_INT (g_hash_table_lookup (c->terms, text));
  if (*node != DRV_NODE_ZERO)
    return TRUE;

  DrvDataTerm term = { g_steal_pointer (&text) };
  term.lag = find_own_lag (c, expr, &term.series);
  *node = drv_graph_input (c->out->graph, DRV_USES_DATA, (int) c->out->terms->len);
  g_array_append_val (c->out->terms, term);
  g_hash_table_insert (c->terms, term.text, GINT_TO_POINTER (*node));
  return TRUE;
}

/* mean() and sd() of the data are plain numbers. */
static gboolean
compile_summary (Compiler *c, const DrvExpr *expr, int *node)
{
  if (!check_formula (c, expr))
    return FALSE;

  g_autofree double *values =
      drv_formula_evaluate_expr (expr, c->dataset, c->dataset->n_rows, NULL, NULL);
  *node = drv_graph_number (c->out->graph, values[0]);
  return TRUE;
}

static gboolean
compile_shock (Compiler *c, const DrvExpr *expr, Symbol *shock, int *node)
{
  *node = DRV_NODE_ZERO;
  if (c->side == NULL)
    return FAIL (c, expr, _ ("“%s” is a shock, which only state and observe lines can use."),
                 expr->name);
  if (shock->side != NULL && shock->side != c->side)
    return FAIL (c, expr,
                 _ ("The shock “%s” is in both a state and an observe line. To share it, make it "
                    "a state of its own."),
                 expr->name);
  if (shock->side == NULL) {
    DrvCell variance = { c->side->n_shocks, c->side->n_shocks, DRV_NODE_ZERO, shock->statement };

    shock->side = c->side;
    shock->index = c->side->n_shocks++;
    g_array_append_val (c->side->noise, variance);
  }
  if (!c->silent)
    *node = drv_graph_input (c->out->graph, DRV_USES_SHOCKS, c->out->n_states + shock->index);
  return TRUE;
}

static gboolean
compile_symbol (Compiler *c, const DrvExpr *expr, Symbol *symbol, int *node)
{
  switch (symbol->statement->kind) {
  case DRV_STATEMENT_PARAM:
    g_array_index (c->out->params, DrvDeclaredParam, symbol->index).used |=
        c->statement->kind != DRV_STATEMENT_SHOW;
    *node = drv_graph_input (c->out->graph, DRV_USES_PARAMS, symbol->index);
    return TRUE;
  case DRV_STATEMENT_STATE:
    *node = drv_graph_input (c->out->graph, DRV_USES_STATES, symbol->index);
    return TRUE;
  case DRV_STATEMENT_SHOCK:
    return compile_shock (c, expr, symbol, node);
  default:
    *node = symbol->node;
    return (symbol->node >= 0 && c->statement->kind == DRV_STATEMENT_SHOW) ||
           FAIL (c, expr, _ ("“%s” is a show line, which only later show lines can use."),
                 expr->name);
  }
}

static gboolean
compile_operation (Compiler *c, const DrvExpr *expr, int *node)
{
  int args[3] = { DRV_NODE_ZERO, DRV_NODE_ZERO, DRV_NODE_ZERO };

  for (int i = 0; i < expr->n_args; i++)
    if (!compile (c, expr->args[i], &args[i]))
      return FALSE;
  *node = drv_graph_apply (c->out->graph, expr->op, args[0], args[1], args[2]);
  return TRUE;
}

static gboolean
compile (Compiler *c, const DrvExpr *expr, int *node)
{
  Symbol *symbol = find_symbol (c, expr);

  if (symbol != NULL)
    return compile_symbol (c, expr, symbol, node);
  if (expr->op == DRV_OP_NUMBER || is_constant_name (c, expr, "pi")) {
    *node = drv_graph_number (c->out->graph, expr->op == DRV_OP_NUMBER ? expr->number : G_PI);
    return TRUE;
  }
  if (expr->op == DRV_OP_MEAN || expr->op == DRV_OP_SD)
    return compile_summary (c, expr, node);
  if (expr->op >= DRV_OP_LAG || survey (c, expr) == HAS_COLUMNS)
    return compile_term (c, expr, node);
  return compile_operation (c, expr, node) &&
         (isfinite (drv_graph_get (c->out->graph, *node)->number) ||
          FAIL (c, expr, _ ("This does not come to a finite number.")));
}

static gboolean
compile_within (Compiler *c, const DrvExpr *expr, DrvUses allowed, int *node)
{
  if (!compile (c, expr, node))
    return FALSE;
  if (!(drv_graph_get (c->out->graph, *node)->uses & ~allowed))
    return TRUE;
  if (allowed & DRV_USES_DATA)
    return FAIL (c, expr,
                 _ ("A shock’s variance can use parameters and columns, but not states. Multiply "
                    "the shock instead, as in exp(h/2)*e."));
  return FAIL (c, expr, "%s",
               allowed ? _ ("A start can use only numbers and parameters.")
                       : _ ("This must be a number."));
}

static gboolean
compile_variance (Compiler *c, DrvUses allowed, int *node)
{
  const DrvExpr *expr = c->statement->variance;

  return compile_within (c, expr, allowed, node) &&
         (drv_graph_get (c->out->graph, *node)->number >= 0 ||
          FAIL (c, expr, _ ("The variance is negative.")));
}

static gboolean
compile_number (Compiler *c, const DrvExpr *expr, double *number)
{
  gboolean negated = expr->op == DRV_OP_NEGATE;
  const DrvExpr *inner = negated ? expr->args[0] : expr;
  int node;

  if (inner->op == DRV_OP_NAME && g_ascii_strcasecmp (inner->name, "inf") == 0)
    *number = negated ? -INFINITY : INFINITY;
  else if (compile_within (c, expr, 0, &node))
    *number = drv_graph_get (c->out->graph, node)->number;
  else
    return FALSE;
  return TRUE;
}

static gboolean
compile_param (Compiler *c, const Symbol *symbol)
{
  const DrvStatement *s = c->statement;
  DrvDeclaredParam *param = &g_array_index (c->out->params, DrvDeclaredParam, symbol->index);

  if (!compile_number (c, s->value, &param->start) ||
      (s->lower != NULL && (!compile_number (c, s->lower, &param->lower) ||
                            !compile_number (c, s->upper, &param->upper))))
    return FALSE;
  if (!isfinite (param->start))
    return FAIL (c, s->value, _ ("This does not come to a finite number."));
  if (!(param->lower < param->upper))
    return FAIL (c, s->upper, _ ("The upper bound must be above the lower one."));
  return (param->start >= param->lower && param->start <= param->upper) ||
         FAIL (c, s->value, _ ("The starting value is outside the bounds."));
}

static gboolean
compile_row (Compiler *c, DrvMapping *side, int row)
{
  c->side = side;
  return compile (c, c->statement->value, &g_array_index (side->rows, DrvCell, row).node);
}

static gboolean
compile_state (Compiler *c, const Symbol *symbol)
{
  return compile_row (c, &c->out->transition, symbol->index);
}

static gboolean
compile_observe (Compiler *c, const Symbol *symbol)
{
  const DrvExpr *subject = c->statement->subject;
  g_autofree char *name = drv_statement_dup_source (c->statement, subject);

  if (!check_formula (c, subject))
    return FALSE;
  if (g_ptr_array_find_with_equal_func (c->out->series, name, g_str_equal, NULL))
    return FAIL (c, subject, _ ("“%s” is given twice."), name);
  g_ptr_array_add (c->out->series, g_steal_pointer (&name));
  return compile_row (c, &c->out->observation, (int) c->out->series->len - 1);
}

static gboolean
compile_shock_variance (Compiler *c, const Symbol *shock)
{
  int node;

  if (!compile_variance (c, DRV_USES_PARAMS | DRV_USES_DATA, &node))
    return FALSE;
  if (shock->side != NULL)
    g_array_index (shock->side->noise, DrvCell, shock->index).node = node;

  const DrvNode *variance = drv_graph_get (c->out->graph, node);
  if (variance->op == DRV_OP_NAME && variance->uses == DRV_USES_PARAMS)
    g_array_index (c->out->params, DrvDeclaredParam, variance->args[0]).is_variance = TRUE;
  return TRUE;
}

static gboolean
compile_cov (Compiler *c, const Symbol *first)
{
  const DrvStatement *s = c->statement;
  const Symbol *second = find_symbol (c, s->partner);
  const Symbol *pair[] = { first, second };

  for (int i = 0; i < 2; i++)
    if (pair[i] == NULL || pair[i]->statement->kind != DRV_STATEMENT_SHOCK)
      return FAIL (c, i ? s->partner : s->subject, _ ("There is no shock named “%s”."),
                   (i ? s->partner : s->subject)->name);
  if (first == second || first->side != second->side || first->side == NULL)
    return FAIL (c, s->partner,
                 _ ("A covariance joins two shocks of state lines, or two of observe lines."));

  GArray *noise = first->side->noise;
  DrvCell cell = { MAX (first->index, second->index), MIN (first->index, second->index), 0, s };

  for (int i = 0; i < (int) noise->len; i++)
    if (drv_cells_get (noise, i)->row == cell.row &&
        drv_cells_get (noise, i)->column == cell.column)
      return FAIL (c, NULL, _ ("Line %d already gives this."),
                   drv_cells_get (noise, i)->statement->line);
  if (!compile_within (c, s->value, DRV_USES_PARAMS | DRV_USES_DATA, &cell.node))
    return FALSE;
  g_array_append_val (noise, cell);
  return TRUE;
}

static gboolean
compile_start (Compiler *c, const Symbol *state)
{
  const DrvStatement *s = c->statement;

  if (state == NULL || state->statement->kind != DRV_STATEMENT_STATE)
    return FAIL (c, s->subject, _ ("There is no state named “%s”."), s->subject->name);

  DrvStart *start = &g_array_index (c->out->starts, DrvStart, state->index);
  if (start->statement->kind == DRV_STATEMENT_START)
    return FAIL (c, NULL, _ ("Line %d already gives this."), start->statement->line);
  *start = (DrvStart){ s->start, DRV_NODE_ZERO, DRV_NODE_ZERO, s };
  return (s->value == NULL || compile_within (c, s->value, DRV_USES_PARAMS, &start->mean)) &&
         (s->variance == NULL || compile_variance (c, DRV_USES_PARAMS, &start->variance));
}

static gboolean
add_shown (Compiler *c, int *node)
{
  DrvCell cell = { (int) c->out->shown.rows->len, .statement = c->statement };

  if (!compile (c, c->statement->value, &cell.node))
    return FALSE;
  g_array_append_val (c->out->shown.rows, cell);
  *node = cell.node;
  return TRUE;
}

static gboolean
compile_show (Compiler *c, const Symbol *symbol)
{
  c->out->n_shows++;
  return add_shown (c, &find_symbol (c, c->statement->subject)->node);
}

static gboolean
compile_signal (Compiler *c, const Symbol *symbol)
{
  int node;

  c->side = &c->out->observation;
  c->silent = TRUE;
  return add_shown (c, &node);
}

static void
add_slot (DrvEquations *out, const DrvStatement *s, int index)
{
  DrvCell row = { index, .statement = s };

  if (s->kind == DRV_STATEMENT_PARAM) {
    g_array_append_vals (out->params, &(DrvDeclaredParam){ s, 0, -INFINITY, INFINITY }, 1);
  } else if (s->kind == DRV_STATEMENT_STATE) {
    g_array_append_vals (out->starts, &(DrvStart){ .statement = s }, 1);
    g_array_append_val (out->transition.rows, row);
    out->n_states++;
  } else if (s->kind == DRV_STATEMENT_OBSERVE) {
    g_array_append_val (out->observation.rows, row);
  }
}

static gboolean
declare (Compiler *c, int index)
{
  static const int limits[DRV_N_STATEMENT_KINDS] = {
    [DRV_STATEMENT_PARAM] = MAX_PARAMS,         [DRV_STATEMENT_SHOCK] = 2 * DRV_MAX_STATES,
    [DRV_STATEMENT_COV] = 25 * DRV_MAX_STATES,  [DRV_STATEMENT_STATE] = DRV_MAX_STATES,
    [DRV_STATEMENT_START] = 2 * DRV_MAX_STATES, [DRV_STATEMENT_OBSERVE] = DRV_MAX_STATES,
    [DRV_STATEMENT_SHOW] = DRV_MAX_STATES,
  };
  const DrvStatement *s = c->statement;

  if (index >= limits[s->kind])
    return FAIL (c, NULL, _ ("A model can have at most %d “%s” lines."), limits[s->kind],
                 drv_statement_kind_get_name (s->kind));
  add_slot (c->out, s, index);
  if (s->kind == DRV_STATEMENT_COV || s->kind == DRV_STATEMENT_START ||
      s->kind == DRV_STATEMENT_OBSERVE)
    return TRUE;

  const Symbol *earlier = find_symbol (c, s->subject);
  if (earlier != NULL)
    return FAIL (c, s->subject, _ ("The name “%s” is already taken, by line %d."), s->subject->name,
                 earlier->statement->line);
  g_hash_table_insert (c->symbols, s->subject->name,
                       g_memdup2 (&(Symbol){ s, index, NULL, -1 }, sizeof (Symbol)));
  return TRUE;
}

gboolean
drv_equations_compile (DrvEquations *self,
                       const DrvDataset *dataset,
                       DrvFault *fault,
                       GError **error)
{
  /* A shock's variance waits until the states and observations have shown whose shock it is. */
  static const struct {
    DrvStatementKind kind;
    gboolean (*compile) (Compiler *c, const Symbol *subject);
  } passes[] = {
    { DRV_STATEMENT_PARAM, compile_param },     { DRV_STATEMENT_STATE, compile_state },
    { DRV_STATEMENT_OBSERVE, compile_observe }, { DRV_STATEMENT_SHOCK, compile_shock_variance },
    { DRV_STATEMENT_COV, compile_cov },         { DRV_STATEMENT_START, compile_start },
    { DRV_STATEMENT_SHOW, compile_show },       { DRV_STATEMENT_OBSERVE, compile_signal },
  };
  g_autoptr (GHashTable) symbols = g_hash_table_new_full (g_str_hash, g_str_equal, NULL, g_free);
  g_autoptr (GHashTable) terms = g_hash_table_new (g_str_hash, g_str_equal);
  Compiler c = { self, dataset, symbols, terms, .fault = fault, .error = error };
  int counts[DRV_N_STATEMENT_KINDS] = { 0 };

  for (guint i = 0; i < self->statements->len; i++) {
    c.statement = self->statements->pdata[i];
    if (!declare (&c, counts[c.statement->kind]++))
      return FALSE;
  }
  for (gsize p = 0; p < G_N_ELEMENTS (passes); p++) {
    for (guint i = 0; i < self->statements->len; i++) {
      c.statement = self->statements->pdata[i];
      c.side = NULL;
      if (c.statement->kind == passes[p].kind &&
          !passes[p].compile (&c, find_symbol (&c, c.statement->subject)))
        return FALSE;
    }
  }
  if (self->series->len == 0)
    return drv_fail (error, "equations",
                     _ ("The equations need an observe line, such as “observe y = a + e”."));
  return self->n_states > 0 ||
         drv_fail (error, "equations",
                   _ ("The equations need a state line, such as “state a = a + u”."));
}
