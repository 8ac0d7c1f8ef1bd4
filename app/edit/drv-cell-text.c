#include "edit/drv-cell-text.h"

#include <locale.h>

#include "core/drv-formula.h"
#include "edit/drv-column-format.h"
#include "import/drv-import.h"
#include "import/drv-paste.h"

#define MAX_QUOTED_CHARS 40

static char
get_decimal_mark (void)
{
  return *localeconv ()->decimal_point == ',' ? ',' : '.';
}

static const DrvVariable *
find_variable (const DrvDataset *data, int column)
{
  return column < drv_dataset_get_n_variables (data) ? drv_dataset_get_variable (data, column)
                                                     : NULL;
}

char *
drv_cell_text_dup (const DrvDataset *data, DrvAddress cell)
{
  const DrvVariable *variable = find_variable (data, cell.column);

  if (variable != NULL && variable->formula != NULL)
    return g_strconcat ("=", variable->formula, NULL);
  return g_strdup (drv_column_format_exact (
                       variable && cell.row < data->n_rows ? variable->values[cell.row] : NAN)
                       .text);
}

static gboolean
set_cell (DrvProject *project, DrvAddress cell, double value, GError **error)
{
  DrvRange range = { cell.row, cell.column, 1, 1 };

  return isnan (value) ? drv_edit_fill (project, range, NAN, error)
                       : drv_edit_set_cells (project, range, &value, NULL, error);
}

static gboolean
holds_data (const DrvVariable *variable, int n_rows)
{
  return variable->formula == NULL &&
         drv_column_format_choose (variable->values, n_rows).n_values > 0;
}

static gboolean
enter_formula (DrvProject *project, DrvAddress cell, const char *formula, GError **error)
{
  const DrvDataset *data = drv_project_get_dataset (project);
  const DrvVariable *variable = find_variable (data, cell.column);

  if (*formula == '\0')
    return drv_fail (error, NULL, _ ("Write a formula after the equals sign."));
  if (variable == NULL)
    return drv_edit_add_column (project, cell.column, NULL, formula, error);
  if (!holds_data (variable, data->n_rows))
    return drv_edit_define_column (project, cell.column, variable->name, formula, error);

  const char *reason = NULL;
  g_autofree double *values =
      drv_formula_evaluate (formula, data, MAX (data->n_rows, cell.row + 1), &reason, error);

  if (values == NULL)
    return FALSE;
  if (!isfinite (values[cell.row]))
    return drv_fail (error, NULL, _ ("This cannot be computed: %s."),
                     isinf (values[cell.row]) ? reason : _ ("a value that it needs is missing"));
  return set_cell (project, cell, values[cell.row], error);
}

static char *
shorten (const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);

  return g_utf8_substring (valid, 0, MIN (g_utf8_strlen (valid, -1), MAX_QUOTED_CHARS));
}

gboolean
drv_cell_text_enter (DrvProject *project, DrvAddress cell, const char *text, GError **error)
{
  g_autofree char *bare = g_strstrip (g_strdup (text));
  g_autofree char *shown = shorten (bare);
  double value;

  if (*bare == '=')
    return enter_formula (project, cell, g_strchug (bare + 1), error);
  if (!drv_paste_read_number (bare, get_decimal_mark (), &value))
    return drv_fail (error, NULL, _ ("“%s” is not a number. A formula starts with “=”."), shown);
  return set_cell (project, cell, value, error);
}

/* A space keeps a spreadsheet from running a name as a formula. */
static void
append_name (GString *out, const char *name)
{
  g_autoptr (GString) cell = g_string_new (name);

  if (strchr ("=+-@", *name) != NULL)
    g_string_prepend_c (cell, ' ');
  if (strpbrk (name, "\"\t\r\n,;") != NULL) {
    g_string_replace (cell, "\"", "\"\"", 0);
    g_string_append_c (g_string_prepend_c (cell, '"'), '"');
  }
  g_string_append (out, cell->str);
}

static void
append_names (GString *out, const DrvDataset *data, const GArray *columns, gboolean dated)
{
  if (dated)
    g_string_append (out, data->frequency == DRV_FREQUENCY_UNDATED ? _ ("Row") : _ ("Date"));
  for (guint i = 0; i < columns->len; i++) {
    if (i > 0 || dated)
      g_string_append_c (out, '\t');
    append_name (out, drv_dataset_get_variable (data, g_array_index (columns, int, i))->name);
  }
  g_string_append_c (out, '\n');
}

static int
compare_ints (gconstpointer a, gconstpointer b)
{
  return *(const int *) a - *(const int *) b;
}

char *
drv_cell_text_copy (const DrvDataset *data, const DrvSelection *selection, gboolean labelled)
{
  g_autoptr (GArray) columns = drv_selection_dup_columns (selection, data);
  DrvRange range = drv_selection_get_range (selection, data);
  GString *out = g_string_new (NULL);

  g_array_sort (columns, compare_ints);
  if (labelled || selection->kind == DRV_SELECTION_COLUMNS)
    append_names (out, data, columns, labelled);
  for (int t = range.row; t < range.row + range.n_rows; t++) {
    if (labelled)
      g_string_append (out, drv_date_format (data->frequency, drv_dataset_get_tick (data, t)).text);
    for (guint i = 0; i < columns->len; i++) {
      const double *x = drv_dataset_get_variable (data, g_array_index (columns, int, i))->values;

      if (i > 0 || labelled)
        g_string_append_c (out, '\t');
      g_string_append (out, drv_column_format_exact (t < data->n_rows ? x[t] : NAN).text);
    }
    g_string_append_c (out, '\n');
  }
  return g_string_free (out, FALSE);
}

/* Words, and no number. */
static gboolean
is_heading (GStrv cells)
{
  gboolean has_words = FALSE;

  for (double value = NAN; *cells != NULL; cells++) {
    gboolean readable = drv_paste_read_number (*cells, '.', &value);

    if (readable && !isnan (value))
      return FALSE;
    has_words |= !readable;
  }
  return has_words;
}

/* Column by column, from row `first` on. */
static double *
read_values (const GPtrArray *rows, int first, char decimal, GError **error)
{
  gsize n_rows = rows->len - first;
  g_autofree double *values = drv_doubles_new (n_rows * g_strv_length (rows->pdata[0]), NAN);

  for (gsize t = 0; t < n_rows; t++) {
    GStrv cells = rows->pdata[first + t];

    for (int i = 0; cells[i] != NULL; i++) {
      if (drv_paste_read_number (cells[i], decimal, &values[i * n_rows + t]))
        continue;

      g_autofree char *shown = shorten (cells[i]);
      drv_set_error (error, NULL,
                     _ ("Nothing was pasted: “%s”, in row %d and column %d of the copied cells, "
                        "is not a number."),
                     shown, first + (int) t + 1, i + 1);
      return NULL;
    }
  }
  return g_steal_pointer (&values);
}

/* The text as a table with dates of its own, or NULL. */
static DrvImport *
read_dated (const char *text, char decimal)
{
  g_autoptr (GBytes) bytes = g_bytes_new_static (text, strlen (text));
  g_autoptr (DrvSpec) reading = drv_spec_new_for_model (&drv_import_model);

  drv_spec_set (reading, "decimal", decimal == ',' ? "comma" : "point", NULL);

  g_autoptr (DrvImport) import = drv_import_bytes (bytes, "", reading, NULL, NULL);
  return import && import->dataset->frequency != DRV_FREQUENCY_UNDATED ? g_steal_pointer (&import)
                                                                       : NULL;
}

static gboolean
paste_dated (DrvProject *project, DrvRange *range, const DrvImport *import, GError **error)
{
  const DrvDataset *data = drv_project_get_dataset (project);
  int n_before = drv_dataset_get_n_variables (data);

  /* Both need a choice, and a paste is no place to ask for one. */
  if (import->ambiguous || drv_resample_is_lower (import->dataset->frequency, data->frequency))
    return drv_fail (error, NULL,
                     _ ("The copied dates do not clearly match the sheet’s. Use “Series from the "
                        "Clipboard” to say how to read them."));
  if (!drv_edit_merge (project, import->dataset, DRV_AGGREGATE_MEAN, error))
    return FALSE;
  data = drv_project_get_dataset (project);
  *range = (DrvRange){ 0, n_before, data->n_rows, drv_dataset_get_n_variables (data) - n_before };
  return TRUE;
}

gboolean
drv_cell_text_paste (DrvProject *project, DrvRange *range, const char *text, GError **error)
{
  g_autoptr (GPtrArray) rows = drv_paste_split (text, error);

  if (rows == NULL)
    return FALSE;

  char decimal = drv_paste_guess_decimal (rows, get_decimal_mark ());
  int n_columns = (int) g_strv_length (rows->pdata[0]);
  int first = rows->len > 1 && is_heading (rows->pdata[0]);
  g_autoptr (GError) failure = NULL;
  g_autofree double *values = read_values (rows, first, decimal, &failure);
  g_autoptr (DrvImport) dated =
      n_columns > 1 && (first > 0 || values == NULL) ? read_dated (text, decimal) : NULL;
  int n_series = drv_dataset_get_n_variables (drv_project_get_dataset (project));

  if (dated != NULL)
    return paste_dated (project, range, dated, error);
  if (values == NULL) {
    g_propagate_error (error, g_steal_pointer (&failure));
    return FALSE;
  }
  if (rows->len == 1 && n_columns == 1 && range->column < n_series)
    return drv_edit_fill (project, *range, values[0], error);

  range->n_rows = (int) rows->len - first;
  range->n_columns = n_columns;
  for (GStrv name = rows->pdata[0]; *name != NULL; name++)
    g_strstrip (g_strdelimit (*name, "\t\r\n", ' '));
  return drv_edit_set_cells (project, *range, values, first ? rows->pdata[0] : NULL, error);
}
