#include "import/drv-delimited.h"

#include <string.h>

#include "core/drv-error.h"
#include "import/drv-numeral.h"
#include "import/drv-ruler.h"
#include "import/drv-stamp.h"
#include "import/drv-words.h"

#define SAMPLE_BYTES (1 << 16)
/* A text this long is measured first, so that one beyond the limits is refused in little memory. */
#define LONG_TEXT (1 << 27)

typedef struct {
  const char *p, *end;
  char separator;
  gboolean stops[256]; /* the bytes that end a field */
  GString *unquoted;
  const char *line; /* where the row starts */
  int row, column;
} Scanner;

typedef struct {
  const char *text;
  gsize length;
  gboolean quoted;
} Field;

/* From just inside the opening quote. Returns FALSE if there is no closing one. */
static gboolean
scan_quoted (Scanner *self, Field *field)
{
  g_string_truncate (self->unquoted, 0);
  for (;;) {
    const char *quote = memchr (self->p, '"', self->end - self->p);

    if (quote == NULL)
      return FALSE;
    g_string_append_len (self->unquoted, self->p, quote - self->p);
    self->p = quote + 1;
    if (self->p == self->end || *self->p != '"')
      break;
    g_string_append_c (self->unquoted, *self->p++);
  }
  while (self->p < self->end && !self->stops[(guchar) *self->p])
    g_string_append_c (self->unquoted, *self->p++);
  *field = (Field){ self->unquoted->str, self->unquoted->len, TRUE };
  return TRUE;
}

static gboolean
scan_field (Scanner *self, Field *field)
{
  const char *p = self->p;

  while (p < self->end && (*p == ' ' || (*p == '\t' && self->separator == ' ')))
    p++;
  /* Among spaces, the sign of a comment before the names is no column. */
  if (self->separator == ' ' && self->column == 0 && self->end - p >= 2 && p[0] == '#' &&
      p[1] == ' ')
    for (p++; p < self->end && *p == ' ';)
      p++;
  /* ="0012" is how exports keep a spreadsheet from retyping a cell. */
  if (self->end - p >= 2 && p[0] == '=' && p[1] == '"')
    p++;
  if (p < self->end && *p == '"') {
    self->p = p + 1;
    return scan_quoted (self, field);
  }
  field->text = p;
  while (p < self->end && !self->stops[(guchar) *p])
    p++;
  field->length = p - field->text;
  /* A spreadsheet that expects semicolons pads the lines with them when it saves the file again. */
  while (self->separator == ',' && field->length > 0 && field->text[field->length - 1] == ';' &&
         (p == self->end || *p != ','))
    field->length--;
  field->quoted = FALSE;
  self->p = p;
  return TRUE;
}

/* Steps over the separator or the line's end. */
static void
advance (Scanner *self)
{
  char stop = self->p < self->end ? *self->p++ : '\n';

  self->column++;
  if (stop != '\r' && stop != '\n')
    return;
  if (stop == '\r' && self->end - self->p >= 2 && self->p[0] == '\r' && self->p[1] == '\n')
    self->p++;
  if (stop == '\r' && self->p < self->end && *self->p == '\n')
    self->p++;
  self->line = self->p;
  self->row++;
  self->column = 0;
}

/* Excel's "sep=;". */
static gboolean
declares_separator (const char *text, gsize length)
{
  return length > 5 && g_ascii_strncasecmp (text, "sep=", 4) == 0 && strchr (",;|\t", text[4]);
}

/* With `grid` NULL, only checks the text. The first row starts at `first_column`. */
static gboolean
scan (const char *text,
      gsize length,
      char separator,
      int first_column,
      DrvGrid *grid,
      GCancellable *cancellable,
      GError **error)
{
  g_autoptr (GString) unquoted = g_string_new (NULL);
  Scanner self = { text,         text + length,         separator, .unquoted = unquoted,
                   .line = text, .column = first_column };
  DrvRuler ruler = drv_ruler_measure (text, separator == ' ' ? MIN (length, SAMPLE_BYTES) : 0);
  gint64 n_cells = 0;
  Field field;

  self.stops['\r'] = self.stops['\n'] = self.stops[(guchar) separator] = TRUE;
  self.stops['\t'] |= separator == ' ';
  if (declares_separator (text, length))
    self.p += strlen ("sep=;");
  for (; self.p < self.end; advance (&self)) {
    if (self.column == 0 && self.row % 1024 == 0 &&
        g_cancellable_set_error_if_cancelled (cancellable, error))
      return FALSE;
    if (!scan_field (&self, &field))
      return drv_fail (error, NULL,
                       _ ("A quotation mark in row %d is never closed. The file may have been cut "
                          "short: get it again."),
                       self.row + 1);
    if (field.length == 0)
      continue;
    if (ruler.n > 0 && !field.quoted)
      self.column =
          drv_ruler_place (&ruler, self.column, field.text - self.line, self.p - self.line);
    if (grid == NULL) {
      if (!drv_grid_check_size (self.row, self.column + 1, ++n_cells, error))
        return FALSE;
      continue;
    }

    DrvGridCell cell = drv_grid_make_text (grid, field.text, field.length);
    cell.quoted = field.quoted;
    if (!drv_grid_put (grid, self.row, self.column, cell, error))
      return FALSE;
  }
  return TRUE;
}

/* The cells of the text's beginning, as far as they can be read. */
static DrvGrid *
read_sample (const char *text, gsize length, char separator)
{
  DrvGrid *grid = drv_grid_new ();
  gsize n = MIN (length, SAMPLE_BYTES);

  /* To the end of a line, and of the second one at least, which may be the first with numbers. */
  for (int i = 0; i < 2 && n < length; i++)
    for (n++; n < length && text[n] != '\n' && text[n] != '\r';)
      n++;
  n = MIN (n, 64 * SAMPLE_BYTES);
  while (n < length && (text[n] & 0xc0) == 0x80)
    n++;
  scan (text, n, separator, 0, grid, NULL, NULL);
  return grid;
}

static gboolean
is_data (const DrvGridCell *cell)
{
  return cell->kind == DRV_CELL_TEXT && (drv_numeral_classify (cell->text) != DRV_NUMERAL_NONE ||
                                         drv_stamp_parse (cell->text).kind != DRV_STAMP_NONE);
}

/* R writes no heading over the names of the rows, so its header is one cell short. */
static gboolean
lacks_corner (const char *text, gsize length, char separator)
{
  g_autoptr (DrvGrid) grid = read_sample (text, length, separator);
  int n = drv_grid_get_row_length (grid, 0);
  const DrvGridCell *first = drv_grid_get (grid, 0, 0);

  if (first->kind != DRV_CELL_TEXT || g_ascii_isdigit (*first->text) || n + 1 != grid->n_columns ||
      drv_grid_get_row_length (grid, 1) != n + 1 || !is_data (drv_grid_get (grid, 1, n)) ||
      drv_words_classify_heading (first->text) != DRV_HEADING_OTHER)
    return FALSE;
  return separator == ' ' ||
         (first->quoted && drv_grid_get (grid, 1, 0)->quoted && !drv_grid_get (grid, 1, n)->quoted);
}

DrvGrid *
drv_delimited_read (const char *text,
                    gsize length,
                    char separator,
                    GCancellable *cancellable,
                    GError **error)
{
  g_autoptr (DrvGrid) grid = drv_grid_new ();

  if (length > LONG_TEXT && !scan (text, length, separator, 0, NULL, cancellable, error))
    return NULL;
  grid->separator = separator;
  return scan (text, length, separator, lacks_corner (text, length, separator), grid, cancellable,
               error)
             ? g_steal_pointer (&grid)
             : NULL;
}

/* The bytes in numbers and dates, each with its separator. */
static gsize
score_separator (const char *text, gsize length, char separator)
{
  g_autoptr (DrvGrid) grid = read_sample (text, length, separator);
  gsize score = 0;

  for (int i = 0; i < grid->n_cells; i++)
    if (is_data (&grid->cells[i]))
      score += strlen (grid->cells[i].text) + 1;
  return score;
}

/* Lines such as "12,5" are one number or two. The header tells; without one, a first column that
 * counts up does. */
static gboolean
commas_separate (const char *text, gsize length, gboolean *doubtful)
{
  g_autoptr (DrvGrid) grid = read_sample (text, length, ',');
  g_autoptr (DrvGrid) lines = read_sample (text, length, DRV_NO_SEPARATOR);
  int first = 0;
  double a, b;

  while (first < grid->n_rows && !is_data (drv_grid_get (grid, first, 0)))
    first++;
  for (int row = first; row < lines->n_rows; row++)
    if (is_data (drv_grid_get (lines, row, 0)) &&
        strchr (drv_grid_get (lines, row, 0)->text, ',') == NULL)
      return FALSE;
  for (int row = MIN (first, lines->n_rows) - 1; row >= 0; row--)
    if (drv_grid_get_row_length (lines, row) > 0 && drv_grid_get_row_length (grid, row) > 0)
      return drv_grid_get_row_length (grid, row) > 1 &&
             strstr (drv_grid_get (lines, row, 0)->text, ", ") == NULL;

  for (int row = first + 1; row < grid->n_rows; row++) {
    const DrvGridCell *above = drv_grid_get (grid, row - 1, 0), *cell = drv_grid_get (grid, row, 0);

    if (!is_data (above) || !is_data (cell))
      continue;
    if (!drv_numeral_read (above->text, '.', &a) || !drv_numeral_read (cell->text, '.', &b))
      return TRUE;
    if (b != a + 1) {
      *doubtful = grid->n_columns > 1;
      return FALSE;
    }
  }
  return TRUE;
}

char
drv_delimited_guess_separator (const char *text, gsize length, gboolean *doubtful)
{
  static const char candidates[] = { DRV_NO_SEPARATOR, '\t', ';', '|' };
  char best = DRV_NO_SEPARATOR;
  gsize best_score = 0;

  *doubtful = FALSE;
  if (declares_separator (text, length))
    return text[4];
  for (gsize i = 0; i < sizeof candidates; i++) {
    gsize score = score_separator (text, length, candidates[i]);

    if (score > best_score) {
      best = candidates[i];
      best_score = score;
    }
  }

  gsize score = score_separator (text, length, ',');
  gboolean close =
      best == DRV_NO_SEPARATOR && 10 * score <= 11 * best_score && 2 * score >= best_score;

  if (close ? commas_separate (text, length, doubtful) : score > best_score) {
    best = ',';
    best_score = score;
  }
  /* Titles and notes have numbers between spaces too, so spaces must win by far. */
  if (best == DRV_NO_SEPARATOR || best == ',') {
    gsize margin = best == ',' ? 3 * best_score : 3 * best_score / 2;

    if (score_separator (text, length, ' ') > margin)
      return ' ';
  }
  return best;
}
