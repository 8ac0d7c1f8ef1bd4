#include "core/drv-expr.h"

#include <math.h>
#include <string.h>

#include "core/drv-error.h"

static const struct {
  const char *name;
  DrvOp op;
  int min_args, max_args;
} functions[] = {
  { "log", DRV_OP_LOG, 1, 1 },       { "ln", DRV_OP_LOG, 1, 1 },
  { "log10", DRV_OP_LOG10, 1, 1 },   { "exp", DRV_OP_EXP, 1, 1 },
  { "sqrt", DRV_OP_SQRT, 1, 1 },     { "abs", DRV_OP_ABS, 1, 1 },
  { "sin", DRV_OP_SIN, 1, 1 },       { "cos", DRV_OP_COS, 1, 1 },
  { "tan", DRV_OP_TAN, 1, 1 },       { "atan", DRV_OP_ATAN, 1, 1 },
  { "tanh", DRV_OP_TANH, 1, 1 },     { "logistic", DRV_OP_LOGISTIC, 1, 1 },
  { "min", DRV_OP_MIN, 2, 2 },       { "max", DRV_OP_MAX, 2, 2 },
  { "if", DRV_OP_IF, 3, 3 },         { "lag", DRV_OP_LAG, 1, 2 },
  { "lead", DRV_OP_LEAD, 1, 2 },     { "diff", DRV_OP_DIFF, 1, 2 },
  { "pct", DRV_OP_PCT, 1, 2 },       { "movavg", DRV_OP_MOVAVG, 2, 2 },
  { "cumsum", DRV_OP_CUMSUM, 1, 1 }, { "mean", DRV_OP_MEAN, 1, 1 },
  { "sd", DRV_OP_SD, 1, 1 },
};

enum {
  COMPARISON = 1,
  SUM,
  PRODUCT,
  SIGN,
  POWER
};

/* A longer symbol comes before its prefix. */
static const struct {
  const char *symbol;
  DrvOp op;
  int precedence;
} operators[] = {
  { "<=", DRV_OP_LESS_EQUAL, COMPARISON },
  { ">=", DRV_OP_GREATER_EQUAL, COMPARISON },
  { "==", DRV_OP_EQUAL, COMPARISON },
  { "!=", DRV_OP_UNEQUAL, COMPARISON },
  { "<", DRV_OP_LESS, COMPARISON },
  { ">", DRV_OP_GREATER, COMPARISON },
  { "+", DRV_OP_ADD, SUM },
  { "-", DRV_OP_SUBTRACT, SUM },
  { "−", DRV_OP_SUBTRACT, SUM },
  { "**", DRV_OP_POWER, POWER },
  { "^", DRV_OP_POWER, POWER },
  { "*", DRV_OP_MULTIPLY, PRODUCT },
  { "/", DRV_OP_DIVIDE, PRODUCT },
};

typedef struct {
  const char *text;
  int at;
  int nesting;
  GError **error;
} Parser;

static DrvExpr *parse_above (Parser *p, int precedence);

void
drv_expr_free (DrvExpr *self)
{
  if (self == NULL)
    return;
  for (int i = 0; i < self->n_args; i++)
    drv_expr_free (self->args[i]);
  g_free (self->name);
  g_free (self);
}

static gboolean
accept (Parser *p, const char *symbol)
{
  while (g_ascii_isspace (p->text[p->at]))
    p->at++;
  if (strncmp (p->text + p->at, symbol, strlen (symbol)) != 0)
    return FALSE;
  p->at += (int) strlen (symbol);
  return TRUE;
}

static DrvExpr *
unexpected (Parser *p)
{
  const char *rest = p->text + p->at;
  g_autofree char *shown = g_utf8_substring (rest, 0, MIN (g_utf8_strlen (rest, -1), 12));

  if (*rest == '\0')
    drv_set_error (p->error, NULL, _ ("The expression stops too soon."));
  else
    drv_set_error (p->error, NULL, _ ("“%s” was not expected here."), shown);
  return NULL;
}

static DrvExpr *
too_deep (Parser *p)
{
  drv_set_error (p->error, NULL, _ ("The expression is nested more than %d deep."),
                 DRV_EXPR_MAX_DEPTH);
  return NULL;
}

static DrvExpr *
new_node (DrvOp op, int start, int end)
{
  DrvExpr *node = g_new0 (DrvExpr, 1);

  *node = (DrvExpr){ .op = op, .start = start, .end = end, .depth = 1 };
  return node;
}

/* Takes both over, and frees them on failure. */
static DrvExpr *
add_argument (Parser *p, DrvExpr *node, DrvExpr *argument)
{
  if (argument != NULL) {
    node->args[node->n_args++] = argument;
    node->depth = MAX (node->depth, argument->depth + 1);
    node->end = argument->end;
    if (node->depth <= DRV_EXPR_MAX_DEPTH)
      return node;
    too_deep (p);
  }
  drv_expr_free (node);
  return NULL;
}

static gboolean
expect_closing (Parser *p)
{
  if (accept (p, ")"))
    return TRUE;
  if (p->text[p->at] == '\0')
    return drv_fail (p->error, NULL, _ ("A closing parenthesis is missing."));
  unexpected (p);
  return FALSE;
}

static int
measure_word (const char *text)
{
  const char *s = text;

  for (;; s = g_utf8_next_char (s)) {
    gunichar c = g_utf8_get_char (s);
    gboolean continues = g_unichar_isdigit (c) || g_unichar_ismark (c) || c == '.';

    if (!g_unichar_isalpha (c) && c != '_' && !(s > text && continues))
      return (int) (s - text);
  }
}

static DrvExpr *
parse_call (Parser *p, const char *name, int start)
{
  gsize f = 0;

  while (f < G_N_ELEMENTS (functions) && g_ascii_strcasecmp (name, functions[f].name) != 0)
    f++;
  if (f == G_N_ELEMENTS (functions)) {
    p->at = start;
    drv_set_error (p->error, NULL, _ ("There is no function “%s”."), name);
    return NULL;
  }

  g_autoptr (DrvExpr) node = new_node (functions[f].op, start, p->at);
  gboolean more = TRUE;

  while (more && node->n_args < functions[f].max_args) {
    node = add_argument (p, node, parse_above (p, 0));
    if (node == NULL)
      return NULL;
    more = accept (p, ",") || accept (p, ";");
  }
  if (more || node->n_args < functions[f].min_args) {
    drv_set_error (p->error, NULL,
                   more ? _ ("“%s” has too many arguments.") : _ ("“%s” has too few arguments."),
                   name);
    return NULL;
  }
  if (!expect_closing (p))
    return NULL;
  node->end = p->at;
  return g_steal_pointer (&node);
}

/* In brackets, "]]" stands for one "]". */
static DrvExpr *
parse_bracketed (Parser *p, int start)
{
  g_autoptr (GString) name = g_string_new (NULL);

  for (const char *s = p->text + p->at; *s != '\0'; s++) {
    if (*s == ']' && *++s != ']') {
      p->at = (int) (s - p->text);
      DrvExpr *node = new_node (DRV_OP_NAME, start, p->at);
      node->name = g_strdup (name->str);
      return node;
    }
    g_string_append_c (name, *s);
  }
  drv_set_error (p->error, NULL, _ ("A closing bracket is missing."));
  return NULL;
}

static DrvExpr *
parse_operand (Parser *p)
{
  accept (p, "");
  int start = p->at;
  const char *here = p->text + start;

  if (accept (p, "-") || accept (p, "−"))
    return add_argument (p, new_node (DRV_OP_NEGATE, start, start), parse_above (p, SIGN));
  if (accept (p, "+"))
    return parse_above (p, SIGN);
  if (accept (p, "["))
    return parse_bracketed (p, start);
  if (accept (p, "(")) {
    g_autoptr (DrvExpr) inner = parse_above (p, 0);

    if (inner == NULL || !expect_closing (p))
      return NULL;
    inner->start = start;
    inner->end = p->at;
    return g_steal_pointer (&inner);
  }
  if (g_ascii_isdigit (here[0]) || (here[0] == '.' && g_ascii_isdigit (here[1]))) {
    char *end = NULL;
    double number = g_ascii_strtod (here, &end);

    if (!isfinite (number) || g_ascii_tolower (here[1]) == 'x')
      return unexpected (p);
    p->at = (int) (end - p->text);
    DrvExpr *node = new_node (DRV_OP_NUMBER, start, p->at);
    node->number = number;
    return node;
  }

  int length = measure_word (here);
  if (length == 0)
    return unexpected (p);

  g_autofree char *name = g_strndup (here, length);
  p->at += length;
  if (accept (p, "("))
    return parse_call (p, name, start);

  DrvExpr *node = new_node (DRV_OP_NAME, start, start + length);
  node->name = g_steal_pointer (&name);
  return node;
}

/* An operand, and every following operator that binds more tightly than `precedence`. */
static DrvExpr *
parse_above (Parser *p, int precedence)
{
  if (p->nesting >= DRV_EXPR_MAX_DEPTH)
    return too_deep (p);
  p->nesting++;

  DrvExpr *left = parse_operand (p);
  while (left != NULL) {
    int before = p->at;
    gsize i = 0;

    while (i < G_N_ELEMENTS (operators) && !accept (p, operators[i].symbol))
      i++;
    if (i == G_N_ELEMENTS (operators) || operators[i].precedence <= precedence) {
      p->at = before;
      break;
    }
    left = add_argument (p, new_node (operators[i].op, left->start, left->end), left);
    /* Powers group to the right. */
    if (left != NULL)
      left = add_argument (p, left, parse_above (p, MIN (operators[i].precedence, SIGN)));
  }
  p->nesting--;
  return left;
}

DrvExpr *
drv_expr_parse (const char *text, int *end, GError **error)
{
  Parser p = { .text = text, .error = error };
  g_autoptr (DrvExpr) expr = NULL;

  if (g_utf8_validate (text, -1, NULL))
    expr = parse_above (&p, 0);
  else
    drv_set_error (error, NULL, _ ("The expression is not valid UTF-8 text."));
  accept (&p, "");
  if (end != NULL)
    *end = p.at;
  else if (expr != NULL && text[p.at] != '\0')
    return unexpected (&p);
  return g_steal_pointer (&expr);
}

double
drv_op_apply (DrvOp op, double a, double b, double c)
{
  switch (op) {
  case DRV_OP_NEGATE:
    return -a;
  case DRV_OP_ADD:
    return a + b;
  case DRV_OP_SUBTRACT:
    return a - b;
  case DRV_OP_MULTIPLY:
    return a * b;
  case DRV_OP_DIVIDE:
    return a / b;
  case DRV_OP_POWER:
    return pow (a, b);
  case DRV_OP_LESS:
    return a < b;
  case DRV_OP_LESS_EQUAL:
    return a <= b;
  case DRV_OP_GREATER:
    return a > b;
  case DRV_OP_GREATER_EQUAL:
    return a >= b;
  case DRV_OP_EQUAL:
    return a == b;
  case DRV_OP_UNEQUAL:
    return a != b;
  case DRV_OP_LOG:
    return log (a);
  case DRV_OP_LOG10:
    return log10 (a);
  case DRV_OP_EXP:
    return exp (a);
  case DRV_OP_SQRT:
    return sqrt (a);
  case DRV_OP_ABS:
    return fabs (a);
  case DRV_OP_SIN:
    return sin (a);
  case DRV_OP_COS:
    return cos (a);
  case DRV_OP_TAN:
    return tan (a);
  case DRV_OP_ATAN:
    return atan (a);
  case DRV_OP_TANH:
    return tanh (a);
  case DRV_OP_LOGISTIC:
    return 1 / (1 + exp (-a));
  case DRV_OP_MIN:
    return a < b ? a : b;
  case DRV_OP_MAX:
    return a > b ? a : b;
  case DRV_OP_IF:
    return a != 0 ? b : c;
  default:
    g_return_val_if_reached (NAN);
  }
}

const char *
drv_expr_get_function_name (int index)
{
  return index < (int) G_N_ELEMENTS (functions) ? functions[index].name : NULL;
}

char *
drv_expr_quote_name (const char *name)
{
  if (*name != '\0' && name[measure_word (name)] == '\0')
    return g_strdup (name);

  GString *quoted = g_string_new (name);
  g_string_replace (quoted, "]", "]]", 0);
  g_string_prepend_c (quoted, '[');
  return g_string_free (g_string_append_c (quoted, ']'), FALSE);
}
