#include "edit/drv-follow.h"

#include "core/drv-formula.h"

/* An option's new value. `spec` is the analysis as it was. */
typedef char *(*Rewrite) (const DrvSpec *spec,
                          const DrvOption *option,
                          const char *value,
                          gconstpointer data);

static void
rewrite_analyses (DrvDocument *document, Rewrite rewrite, gconstpointer data)
{
  for (guint i = 0; i < document->analyses->len; i++) {
    DrvAnalysis *analysis = document->analyses->pdata[i];
    g_autoptr (DrvSpec) old = drv_spec_copy (analysis->spec);

    for (const DrvOption *option = drv_spec_get_model (old)->options; option->name; option++) {
      g_autoptr (GPtrArray) values = g_ptr_array_new_with_free_func (g_free);

      for (const char *const *value = drv_spec_get_list (old, option->name); *value; value++) {
        g_autofree char *text = rewrite (old, option, *value, data);

        /* Two months' outliers may have become one year's. */
        if (text != NULL && !g_ptr_array_find_with_equal_func (values, text, g_str_equal, NULL))
          g_ptr_array_add (values, g_steal_pointer (&text));
      }
      g_ptr_array_add (values, NULL);
      drv_spec_set_list (analysis->spec, option->name, (const char *const *) values->pdata, NULL);
    }
  }
}

typedef struct {
  const char *from, *to;
} Renaming;

/* Parameters are named X, var_X, X[1], X:Z or Y:X.l1. `before` lists what may precede a series. */
static void
rename_series_in_param (GString *text, const char *series, const char *before, const Renaming *r)
{
  g_autofree char *renamed = drv_formula_rename (series, r->from, r->to);
  gsize length = strlen (series);

  for (gsize at = 0; at + length < text->len; at++) {
    if (strncmp (text->str + at, series, length) != 0 ||
        (at > 0 && strchr (before, text->str[at - 1]) == NULL) ||
        strchr ("=[:.", text->str[at + length]) == NULL)
      continue;
    g_string_insert (g_string_erase (text, at, length), at, renamed);
    at += strlen (renamed);
  }
}

static char *
rename_in_assignment (const DrvSpec *spec, const char *value, const Renaming *r)
{
  static const char *const options[] = { "y", "x", "z" };
  GString *text = g_string_new (value);

  for (gsize i = 0; i < G_N_ELEMENTS (options); i++)
    for (const char *const *series = drv_spec_get_list (spec, options[i]); *series; series++)
      rename_series_in_param (text, *series, i == 0 ? ":" : ":_", r);
  return g_string_free (text, FALSE);
}

/* Equations hold expressions among keywords, so they are read a word at a time. A word that opens a
 * line or a call is no series; and one that the equations declare hides the column. */
static char *
rename_in_equations (const char *text, const Renaming *r)
{
  g_autofree char *word = g_regex_escape_string (r->from, -1);
  g_autofree char *declared = g_strdup_printf ("^\\h*(param|shock|state|show)\\h+%s(?!\\w)", word);
  g_autoptr (GRegex) tokens = g_regex_new (
      "#.*|^\\h*\\w+|\\d[\\w.]*|\\w+\\h*\\(|\\b(?:variance|in|diffuse|stationary|inf)\\b|"
      "(\\[(?:[^]\\n]|]])*+]|\\w+)",
      G_REGEX_MULTILINE, 0, NULL);
  g_autofree char *quoted = drv_expr_quote_name (r->to);
  g_autoptr (GMatchInfo) match = NULL;
  GString *out = g_string_new (NULL);
  int done = 0, start, end;

  if (g_regex_match_simple (declared, text, G_REGEX_MULTILINE, 0))
    return g_string_free (g_string_append (out, text), FALSE);
  for (g_regex_match (tokens, text, 0, &match); g_match_info_matches (match);
       g_match_info_next (match, NULL)) {
    g_autofree char *token = g_match_info_fetch (match, 1);
    g_autoptr (DrvExpr) expr = token && *token ? drv_expr_parse (token, NULL, NULL) : NULL;

    if (expr == NULL || expr->op != DRV_OP_NAME || !g_str_equal (expr->name, r->from))
      continue;
    g_match_info_fetch_pos (match, 1, &start, &end);
    g_string_append (g_string_append_len (out, text + done, start - done), quoted);
    done = end;
  }
  return g_string_free (g_string_append (out, text + done), FALSE);
}

static char *
rename_value (const DrvSpec *spec, const DrvOption *option, const char *value, gconstpointer data)
{
  const Renaming *r = data;

  switch (option->type) {
  case DRV_OPTION_SERIES:
  case DRV_OPTION_REGRESSORS:
    return drv_formula_rename (value, r->from, r->to);
  case DRV_OPTION_ASSIGNMENTS:
    return rename_in_assignment (spec, value, r);
  case DRV_OPTION_EQUATIONS:
    return rename_in_equations (value, r);
  default:
    return g_strdup (value);
  }
}

void
drv_follow_rename (DrvDocument *document, const char *from, const char *to)
{
  rewrite_analyses (document, rename_value, &(Renaming){ from, to });
}

typedef struct {
  DrvFrequency from, to;
  DrvTickMap map;
  gconstpointer data;
} Redating;

/* What is no date of the old calendar, such as a year alone, stays as it is. */
static char *
redate (const char *text, const Redating *r)
{
  int tick;

  return g_strdup (drv_date_parse (r->from, text, &tick)
                       ? drv_date_format (r->to, r->map (tick, r->data)).text
                       : text);
}

/* Interventions, and the parameters named after them, have their date after an "@". */
static char *
redate_after_mark (const char *value, const Redating *r)
{
  const char *mark = strchr (value, '@');

  if (mark == NULL)
    return g_strdup (value);

  gsize length = strcspn (++mark, ":#=");
  g_autofree char *old = g_strstrip (g_strndup (mark, length));
  g_autofree char *date = redate (old, r);
  return g_strdup_printf ("%.*s%s%s", (int) (mark - value), value, date, mark + length);
}

static gboolean
counts_old_seasons (const char *option, const Redating *r)
{
  static const char *const lengths[] = { "period", "harmonics", NULL };

  if (r->from == r->to || r->from == DRV_FREQUENCY_UNDATED)
    return FALSE;
  return g_strv_contains (lengths, option) ||
         (drv_frequency_get_period (r->to) == 1 && g_str_has_prefix (option, "seasonal"));
}

static char *
redate_value (const DrvSpec *spec, const DrvOption *option, const char *value, gconstpointer data)
{
  if (counts_old_seasons (option->name, data))
    return NULL;

  switch (option->type) {
  case DRV_OPTION_DATE:
    return redate (value, data);
  case DRV_OPTION_INTERVENTIONS:
  case DRV_OPTION_ASSIGNMENTS:
    return redate_after_mark (value, data);
  default:
    return g_strdup (value);
  }
}

void
drv_follow_dates (DrvDocument *document, DrvFrequency frequency, DrvTickMap map, gconstpointer data)
{
  rewrite_analyses (document, redate_value,
                    &(Redating){ document->dataset->frequency, frequency, map, data });
}

static char *
scale_value (const DrvSpec *spec, const DrvOption *option, const char *value, gconstpointer data)
{
  static const char *const spans[] = { "horizon", "holdout", NULL };
  double periods;

  if (!g_strv_contains (spans, option->name) || !drv_number_parse (value, &periods))
    return g_strdup (value);
  return g_strdup (drv_number_to_text (fabs (ceil (periods * *(const double *) data - 1e-9))).text);
}

void
drv_follow_spans (DrvDocument *document, double factor)
{
  rewrite_analyses (document, scale_value, &factor);
}
