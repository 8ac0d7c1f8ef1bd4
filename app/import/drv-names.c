#include "import/drv-names.h"

#include <string.h>

#define MAX_HEADER_ROWS 50
#define MAX_LABEL 300

/* A row of the header, as it stands over the series. */
typedef struct {
  int row;
  int n_filled, n_numbers;
  gboolean varied;
  gboolean cornered; /* it has something over the dates */
  gboolean anchor;   /* and that is a word such as "date" */
  gboolean spans;    /* each label serves the blanks to its right */
  gboolean used;
} Line;

typedef struct {
  const DrvFields *columns;
  const DrvGridView *view;
  int n_series;
  Line lines[MAX_HEADER_ROWS]; /* from the bottom up */
  int n_lines;
} Header;

static gboolean
is_series (const Header *self, int column)
{
  return drv_fields_get (self->columns, column)->role == DRV_FIELD_SERIES;
}

static Line
survey_line (const Header *self, int row)
{
  const DrvDateAxis *axis = &self->columns->table->axis;
  const DrvGridCell *first = NULL;
  Line line = { row };

  for (int column = self->view->left; column < drv_grid_view_get_row_end (self->view, row);
       column++) {
    const DrvGridCell *cell = drv_grid_view_get (self->view, row, column);

    if (cell->kind != DRV_CELL_EMPTY && drv_date_axis_uses (axis, column)) {
      line.cornered = TRUE;
      line.anchor |= cell->kind == DRV_CELL_TEXT && strpbrk (cell->text, ":0123456789") == NULL &&
                     drv_words_classify_heading (cell->text) != DRV_HEADING_OTHER;
    } else if (cell->kind != DRV_CELL_EMPTY && is_series (self, column)) {
      line.n_filled++;
      line.n_numbers += drv_cell_is_number (cell);
      line.varied |= first != NULL && !drv_cell_equal (cell, first);
      first = cell;
    }
  }
  line.spans = line.n_filled > 0 && 3 * line.n_filled <= 2 * self->n_series;
  return line;
}

/* Whether the rows so far are of the kind "Unit, dollars", among which some may be blank. */
static gboolean
lists_properties (const Header *self)
{
  for (int k = 0; k < self->n_lines; k++)
    if (!self->lines[k].cornered || self->lines[k].anchor)
      return FALSE;
  return self->n_lines > 1;
}

/* The rows with labels that stand together just above the data. Where dates run across these are
 * columns, and empty ones among them mean nothing. */
static void
find_lines (Header *self, int wanted)
{
  const DrvRecords *table = self->columns->table;
  int first_row = table->first_row;
  int top = MAX (self->view->top, first_row - MAX_HEADER_ROWS);

  for (int row = first_row - 1; row >= top && self->n_lines != wanted; row--) {
    Line line = survey_line (self, row);
    gboolean only_numbers = TRUE;

    for (int k = 0; k < self->n_lines; k++)
      only_numbers &= self->lines[k].n_numbers == self->lines[k].n_filled && !self->lines[k].anchor;
    /* "No. obs" among a series' properties is not the word over the dates. */
    line.anchor &= only_numbers || line.n_numbers < line.n_filled;
    line.used = wanted > 0;
    if (line.n_filled > 0 || (wanted > 0 && self->n_lines > 0))
      self->lines[self->n_lines++] = line;
    else if (!only_numbers && !self->view->turned && !(line.cornered && lists_properties (self)))
      break;
  }
  /* Labels may follow the last date instead. */
  for (int row = table->rows[table->n - 1] + 1;
       self->view->turned && self->n_lines == 0 && wanted < 0 && row < self->view->bottom; row++) {
    self->lines[0] = survey_line (self, row);
    self->n_lines = self->lines[0].n_filled > 2 * self->lines[0].n_numbers;
  }
  if (self->n_lines > 0 && !self->view->turned)
    self->lines[0].spans = FALSE;
}

/* With single spaces for line breaks and runs of spaces. */
static void
append_label (GString *name, const char *separator, const DrvGridCell *cell)
{
  DrvLabel buffer;
  const char *text = drv_cell_to_text (cell, &buffer);

  if (*text != '\0' && name->len > 0)
    g_string_append (name, separator);
  for (int n = 0; *text != '\0' && n < MAX_LABEL; text = g_utf8_next_char (text), n++) {
    gunichar c = g_utf8_get_char (text);

    if (c > ' ' && c != 0xa0)
      g_string_append_unichar (name, c);
    else if (name->len > 0 && name->str[name->len - 1] != ' ')
      g_string_append_c (name, ' ');
  }
}

static GStrv
compose (const Header *self)
{
  const DrvGridView *view = self->view;
  GStrv names = g_new0 (char *, view->right - view->left + 1);
  const DrvGridCell *labels[MAX_HEADER_ROWS] = { NULL };
  g_autoptr (GString) name = g_string_new (NULL);

  for (int column = view->left; column < view->right; column++) {
    gboolean dates = drv_date_axis_uses (&self->columns->table->axis, column);
    gboolean new_span = FALSE;

    g_string_truncate (name, 0);
    for (int k = self->n_lines - 1; k >= 0; k--) {
      const DrvGridCell *cell = drv_grid_view_get (view, self->lines[k].row, column);

      if (!self->lines[k].used)
        continue;
      if (cell->kind != DRV_CELL_EMPTY || !self->lines[k].spans || new_span || labels[k] == NULL)
        labels[k] = cell;
      new_span |= self->lines[k].spans && cell->kind != DRV_CELL_EMPTY;
      append_label (name, view->turned ? " - " : " ", labels[k]);
      if (dates)
        labels[k] = NULL;
    }
    names[column - view->left] = g_utf8_normalize (name->str, -1, G_NORMALIZE_NFC);
  }
  return names;
}

static int
count_distinct (const Header *self, GStrv names)
{
  g_autoptr (GHashTable) seen = g_hash_table_new (g_str_hash, g_str_equal);

  for (int column = self->view->left; column < self->view->right; column++)
    if (is_series (self, column) && *names[column - self->view->left] != '\0')
      g_hash_table_add (seen, names[column - self->view->left]);
  return (int) g_hash_table_size (seen);
}

static int
count_distinct_names (const Header *self)
{
  g_auto (GStrv) names = compose (self);

  return count_distinct (self, names);
}

static int
rate_line (const Header *self, const Line *line)
{
  gboolean words = 2 * line->n_numbers <= line->n_filled;
  gboolean full = 2 * line->n_filled > self->n_series;
  gboolean telling = line->varied || self->n_series == 1;

  return 8 * (line->anchor && (words || !self->view->turned)) + 4 * words + 2 * full + telling;
}

/* The row beside the word "date", or else the first that names each series. With one series, a
 * title cannot be told from a name by its width, so two rows of words mean a title and a name. */
static int
choose_main_line (const Header *self)
{
  int best = 0;

  for (int k = 1; k < self->n_lines; k++) {
    int gain = rate_line (self, &self->lines[k]) - rate_line (self, &self->lines[best]);

    if (gain > 0 || (gain == 0 && !self->lines[best].anchor &&
                     (self->view->turned || self->n_lines > 2 || self->n_series > 1)))
      best = k;
  }
  return best;
}

/* Adds to the main row the headings that group its columns, and then whatever else is needed to
 * tell the series apart. */
static void
choose_lines (Header *self)
{
  int chief = choose_main_line (self);

  self->lines[chief].used = TRUE;
  for (int k = chief + 1; k < self->n_lines && !self->view->turned; k++) {
    if ((self->lines[k].cornered && !self->lines[k].anchor) || !self->lines[k].varied ||
        self->lines[k].n_numbers > 0)
      break;
    self->lines[k].used = TRUE;
  }

  int n_distinct = count_distinct_names (self);
  for (int numeric = 0; numeric < 2; numeric++) {
    /* Down from the main row, and then up from it. */
    for (int k = 0; k < self->n_lines && n_distinct < self->n_series; k++) {
      Line *line = &self->lines[k <= chief ? chief - k : k];

      if (line->used || (2 * line->n_numbers > line->n_filled) != numeric)
        continue;
      line->used = TRUE;

      int n = count_distinct_names (self);
      line->used = n > n_distinct;
      n_distinct = MAX (n, n_distinct);
    }
  }
}

/* Where dates run across, a label with nothing beside it heads the series below it. */
static void
prefix_sections (const Header *self, GStrv names)
{
  const DrvGridView *view = self->view;
  g_autoptr (GString) section = g_string_new (NULL);
  int row = self->lines[self->n_lines - 1].row;

  for (int column = view->left; column < view->right; column++) {
    const DrvGridCell *cell = drv_grid_view_get (view, row, column);
    char **name = &names[column - view->left];

    if (drv_fields_get (self->columns, column)->n_filled == 0 && drv_cell_is_label (cell) &&
        drv_fields_get (self->columns, column)->role != DRV_FIELD_DATES) {
      append_label (g_string_truncate (section, 0), "", cell);
    } else if (is_series (self, column) && section->len > 0) {
      g_autofree char *plain = *name;

      *name = g_strjoin (" - ", section->str, *plain != '\0' ? plain : NULL, NULL);
    }
  }
}

/* The names, with their sections if these are needed to tell the series apart. */
static GStrv
compose_with_sections (const Header *self)
{
  g_auto (GStrv) plain = compose (self);
  g_auto (GStrv) longer = g_strdupv (plain);

  prefix_sections (self, longer);
  return count_distinct (self, longer) > count_distinct (self, plain) ? g_steal_pointer (&longer)
                                                                      : g_steal_pointer (&plain);
}

GStrv
drv_names_read (const DrvFields *columns, const DrvSpec *choices)
{
  Header header = { columns, &columns->table->view };
  int wanted = drv_spec_get_int (choices, "header-rows", -1);

  for (int column = header.view->left; column < header.view->right; column++)
    header.n_series += is_series (&header, column);
  find_lines (&header, wanted);
  if (wanted >= 0 || header.n_lines == 0)
    return compose (&header);
  choose_lines (&header);
  return header.view->turned ? compose_with_sections (&header) : compose (&header);
}

GHashTable *
drv_names_counts_new (void)
{
  return g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
}

gboolean
drv_names_append (DrvDataset *dataset,
                  GHashTable *counts,
                  const char *name,
                  double *values,
                  GError **error)
{
  g_autofree char *unique = g_strdup (name);
  int count = MAX (1, GPOINTER_TO_INT (g_hash_table_lookup (counts, name)));

  while (drv_dataset_lookup (dataset, unique) != NULL) {
    g_free (unique);
    unique = g_strdup_printf ("%s (%d)", name, ++count);
  }
  if (count > 1)
    g_hash_table_insert (counts, g_strdup (name), GINT_TO_POINTER (count));
  return drv_dataset_append (dataset, drv_variable_new (unique, NULL, values), error);
}
