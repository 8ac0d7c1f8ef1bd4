#include "models/custom/drv-statement.h"

#include <string.h>

/* What has been read is blanked out of `rest`, so that offsets in it are offsets in the line. */
typedef struct {
  DrvStatement *statement;
  char *rest;
  int at;
  DrvFault *fault;
  GError **error;
} Reader;

static const struct {
  const char *name, *example;
} kinds[DRV_N_STATEMENT_KINDS] = {
  { "param", "param q = 0.1 in (0, inf)" },
  { "shock", "shock u variance q" },
  { "cov", "cov u v = 0.5" },
  { "state", "state a = a + u" },
  { "start", "start a = 0 variance 1" },
  { "observe", "observe y = a + e" },
  { "show", "show level = exp(a)" },
};

const char *
drv_statement_kind_get_name (DrvStatementKind kind)
{
  return kinds[kind].name;
}

char *
drv_statement_dup_source (const DrvStatement *self, const DrvExpr *expr)
{
  return expr->op == DRV_OP_NAME ? g_strdup (expr->name)
                                 : g_strndup (self->text + expr->start, expr->end - expr->start);
}

gboolean
drv_statement_fail (const DrvStatement *self,
                    const DrvExpr *where,
                    DrvFault *fault,
                    GError **error,
                    const char *format,
                    ...)
{
  va_list args;

  va_start (args, format);
  g_autofree char *reason = g_strdup_vprintf (format, args);
  va_end (args);

  if (fault != NULL)
    *fault = (DrvFault){ self->line, where ? (int) g_utf8_strlen (self->text, where->start) : 0,
                         (int) g_utf8_strlen (self->text, where ? where->end : -1) };
  return drv_fail (error, "equations", _ ("In line %d: %s"), self->line, reason);
}

static void
free_statement (gpointer data)
{
  DrvStatement *self = data;
  DrvExpr *parts[] = { self->subject,  self->partner, self->value,
                       self->variance, self->lower,   self->upper };

  for (gsize i = 0; i < G_N_ELEMENTS (parts); i++)
    drv_expr_free (parts[i]);
  g_free (self->text);
  g_free (self);
}

static void
move_to (Reader *r, int offset)
{
  memset (r->rest, ' ', offset);
  r->at = offset;
  while (g_ascii_isspace (r->rest[r->at]))
    r->at++;
}

/* Blames the word at the reader's place, or at the end of the line its last character. */
static gboolean
fail_here (const Reader *r, const char *reason)
{
  const char *text = r->statement->text;
  DrvExpr where = { .start = r->at, .end = r->at + (int) strcspn (text + r->at, " \t") };

  if (where.start == where.end && where.start > 0)
    where.start = (int) (g_utf8_prev_char (text + where.start) - text);
  return drv_statement_fail (r->statement, &where, r->fault, r->error, "%s", reason);
}

static gboolean
fail_form (const Reader *r)
{
  g_autofree char *reason =
      g_strdup_printf (_ ("Write this line like “%s”."), kinds[r->statement->kind].example);

  return fail_here (r, reason);
}

static gboolean
accept (Reader *r, const char *token)
{
  int end = r->at + (int) strlen (token);

  if (!g_str_has_prefix (r->rest + r->at, token) ||
      (g_ascii_isalpha (*token) && (g_ascii_isalnum (r->rest[end]) || r->rest[end] == '_')))
    return FALSE;
  move_to (r, end);
  return TRUE;
}

static gboolean
expect (Reader *r, const char *token)
{
  return accept (r, token) || fail_form (r);
}

static gboolean
read_expr (Reader *r, DrvExpr **expr)
{
  g_autoptr (GError) syntax = NULL;
  int end = 0;

  *expr = drv_expr_parse (r->rest, &end, &syntax);
  move_to (r, end);
  return *expr != NULL || fail_here (r, syntax->message);
}

static gboolean
read_name (Reader *r, DrvExpr **name)
{
  int end = 0;

  *name = drv_expr_parse (r->rest, &end, NULL);
  if (*name == NULL || (*name)->op != DRV_OP_NAME || strchr ("[(", r->rest[r->at]) != NULL)
    return fail_form (r);
  move_to (r, end);
  return TRUE;
}

static gboolean
read_bounds (Reader *r)
{
  DrvStatement *s = r->statement;

  s->closed = accept (r, "[");
  if (!(s->closed || expect (r, "(")) || !read_expr (r, &s->lower) ||
      !(accept (r, ";") || expect (r, ",")) || !read_expr (r, &s->upper))
    return FALSE;
  if (!accept (r, "]"))
    return expect (r, ")");
  s->closed = TRUE;
  return TRUE;
}

static gboolean
read_value (Reader *r)
{
  return expect (r, "=") && read_expr (r, &r->statement->value);
}

static gboolean
read_start (Reader *r)
{
  DrvStatement *s = r->statement;

  s->start = accept (r, "diffuse")      ? DRV_START_DIFFUSE
             : accept (r, "stationary") ? DRV_START_STATIONARY
                                        : DRV_START_GIVEN;
  return s->start != DRV_START_GIVEN ||
         (read_value (r) && (!accept (r, "variance") || read_expr (r, &s->variance)));
}

static gboolean
read_body (Reader *r)
{
  DrvStatement *s = r->statement;

  if (!(s->kind == DRV_STATEMENT_OBSERVE ? read_expr (r, &s->subject) : read_name (r, &s->subject)))
    return FALSE;
  switch (s->kind) {
  case DRV_STATEMENT_PARAM:
    return read_value (r) && (!accept (r, "in") || read_bounds (r));
  case DRV_STATEMENT_SHOCK:
    return expect (r, "variance") && read_expr (r, &s->variance);
  case DRV_STATEMENT_COV:
    return read_name (r, &s->partner) && read_value (r);
  case DRV_STATEMENT_START:
    return read_start (r);
  default:
    return read_value (r);
  }
}

static gboolean
read_statement (DrvStatement *s, DrvFault *fault, GError **error)
{
  g_autofree char *rest = g_strdup (s->text);
  Reader r = { s, rest, 0, fault, error };

  move_to (&r, 0);
  while (s->kind < DRV_N_STATEMENT_KINDS && !accept (&r, kinds[s->kind].name))
    s->kind++;
  if (s->kind == DRV_N_STATEMENT_KINDS)
    return fail_here (&r,
                      _ ("A line starts with param, shock, cov, state, start, observe or show."));
  if (!read_body (&r))
    return FALSE;
  if (rest[r.at] == '\0')
    return TRUE;

  g_autofree char *word = g_strndup (rest + r.at, strcspn (rest + r.at, " \t"));
  g_autofree char *reason = *word == ',' && g_ascii_isdigit (word[1])
                                ? g_strdup (_ ("Write numbers with a decimal point, as in 0.5."))
                                : g_strdup_printf (_ ("“%s” was not expected here."), word);
  return fail_here (&r, reason);
}

/* A # inside a column's brackets is part of its name. */
static void
strip_comment (char *line)
{
  for (char *s = line; *s != '\0'; s++) {
    char *closing = *s == '[' ? strchr (s, ']') : NULL;

    if (closing != NULL)
      s = closing;
    if (*s == '#') {
      *s = '\0';
      break;
    }
  }
  g_strchomp (line);
}

GPtrArray *
drv_statements_parse (const char *text, DrvFault *fault, GError **error)
{
  g_autoptr (GPtrArray) statements = g_ptr_array_new_with_free_func (free_statement);
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  g_auto (GStrv) lines = g_strsplit (valid, "\n", -1);

  for (int i = 0; lines[i] != NULL; i++) {
    strip_comment (lines[i]);
    if (*lines[i] == '\0')
      continue;

    DrvStatement *statement = g_new0 (DrvStatement, 1);
    statement->line = i + 1;
    statement->text = g_strdup (lines[i]);
    g_ptr_array_add (statements, statement);
    if (!read_statement (statement, fault, error))
      return NULL;
  }
  return g_steal_pointer (&statements);
}

gboolean
drv_expr_equal (const DrvExpr *a, const DrvExpr *b)
{
  gboolean same = a->op == b->op && a->number == b->number && a->n_args == b->n_args &&
                  g_strcmp0 (a->name, b->name) == 0;

  for (int i = 0; i < a->n_args && same; i++)
    same = drv_expr_equal (a->args[i], b->args[i]);
  return same;
}

static void
replace_expr (GString *line, const DrvExpr *expr, const char *replacement)
{
  g_string_erase (line, expr->start, expr->end - expr->start);
  g_string_insert (line, expr->start, replacement);
}

/* Right to left, so that earlier offsets stay true. */
static void
replace_lags (GString *line, const DrvExpr *expr, const DrvExpr *series, const char *replacement)
{
  if (expr != NULL && expr->op == DRV_OP_LAG && drv_expr_equal (expr->args[0], series))
    replace_expr (line, expr->args[0], replacement);
  else
    for (int i = expr ? expr->n_args : 0; i-- > 0;)
      replace_lags (line, expr->args[i], series, replacement);
}

char *
drv_statements_observe_instead (const char *text, int index, const char *column)
{
  g_autoptr (GPtrArray) statements = drv_statements_parse (text, NULL, NULL);
  const DrvStatement *observe = NULL;

  for (guint i = 0; statements != NULL && i < statements->len && observe == NULL; i++)
    if (((DrvStatement *) statements->pdata[i])->kind == DRV_STATEMENT_OBSERVE && index-- == 0)
      observe = statements->pdata[i];
  if (observe == NULL)
    return NULL;

  g_auto (GStrv) lines = g_strsplit (text, "\n", -1);
  g_autofree char *quoted = drv_expr_quote_name (column);

  for (guint i = 0; i < statements->len; i++) {
    const DrvStatement *s = statements->pdata[i];
    GString *line = g_string_new (lines[s->line - 1]);

    replace_lags (line, s->variance, observe->subject, quoted);
    replace_lags (line, s->value, observe->subject, quoted);
    if (s == observe)
      replace_expr (line, s->subject, quoted);
    g_free (lines[s->line - 1]);
    lines[s->line - 1] = g_string_free (line, FALSE);
  }
  return g_strjoinv ("\n", lines);
}
