#include "import/drv-paste.h"

#include <string.h>

#include "import/drv-delimited.h"
#include "import/drv-numeral.h"
#include "import/drv-words.h"

static char
choose_separator (const char *text)
{
  gboolean doubtful;

  if (strchr (text, '\t') != NULL)
    return '\t';

  /* One cell or one column of a spreadsheet has no tabs, but may have decimal commas. */
  g_autoptr (DrvGrid) lines = drv_delimited_read (text, strlen (text), '\t', NULL, NULL);
  for (int i = 0; lines != NULL && i < lines->n_cells; i++) {
    const char *line = lines->cells[i].text; /* one column, so none is empty */

    if (drv_numeral_classify (line) == DRV_NUMERAL_NONE && strpbrk (line, ",;") != NULL &&
        strpbrk (line, "0123456789") != NULL)
      return drv_delimited_guess_separator (text, strlen (text), &doubtful);
  }
  return '\t';
}

/* The grid leaves out empty cells at the edges, but pasting them clears what was there. */
static void
measure_edges (const char *text, char separator, int *n_rows, int *n_columns)
{
  gboolean quoted = FALSE;
  int row = 0, column = 0;

  for (const char *p = text; *p != '\0'; p++) {
    *n_rows = MAX (*n_rows, row + 1);
    if (*p == '"') {
      quoted = !quoted;
    } else if (!quoted && *p == '\n') {
      row++;
      column = 0;
    } else if (!quoted && *p == '\t' && separator == '\t') {
      column++;
      *n_columns = MAX (*n_columns, column + 1);
    }
  }
}

GPtrArray *
drv_paste_split (const char *text, GError **error)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  char separator = choose_separator (valid);
  g_autoptr (DrvGrid) grid = drv_delimited_read (valid, strlen (valid), separator, NULL, error);

  if (grid == NULL)
    return NULL;

  int n_rows = MAX (grid->n_rows, 1), n_columns = MAX (grid->n_columns, 1);
  measure_edges (valid, separator, &n_rows, &n_columns);
  if (!drv_grid_check_size (n_rows, n_columns, (gint64) n_rows * n_columns, error))
    return NULL;

  GPtrArray *rows = g_ptr_array_new_full (n_rows, (GDestroyNotify) g_strfreev);
  for (int row = 0; row < n_rows; row++) {
    GStrv cells = g_new0 (char *, n_columns + 1);
    DrvLabel buffer;

    for (int column = 0; column < n_columns; column++)
      cells[column] = g_strdup (drv_cell_to_text (drv_grid_get (grid, row, column), &buffer));
    g_ptr_array_add (rows, cells);
  }
  return rows;
}

char
drv_paste_guess_decimal (const GPtrArray *rows, char otherwise)
{
  int votes[DRV_N_NUMERALS] = { 0 };

  for (guint row = 0; row < rows->len; row++)
    for (GStrv cell = rows->pdata[row]; *cell != NULL; cell++)
      votes[drv_numeral_classify (*cell)]++;
  if (votes[DRV_NUMERAL_POINT] == votes[DRV_NUMERAL_COMMA])
    return otherwise;
  return votes[DRV_NUMERAL_POINT] > votes[DRV_NUMERAL_COMMA] ? '.' : ',';
}

gboolean
drv_paste_read_number (const char *text, char decimal, double *value)
{
  if (drv_numeral_read (text, decimal, value) ||
      drv_numeral_read (text, decimal == '.' ? ',' : '.', value))
    return TRUE;
  *value = NAN;
  return g_utf8_validate (text, -1, NULL) && drv_words_mean_missing (text);
}
