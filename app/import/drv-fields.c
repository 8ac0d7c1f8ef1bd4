#include "import/drv-fields.h"

#include <string.h>

#include "import/drv-numeral.h"

#define MAX_NOTES 100
#define MAX_CODES 16

typedef struct {
  int numerals[DRV_N_NUMERALS];
  int n_numbers; /* in any form */
  int n_others;  /* words and dates */
  const DrvGridCell *other;
  gboolean varied;   /* the others differ from each other */
  int either_row;    /* the first with a number such as "1.234" */
  gboolean hundreds; /* there is a number such as "987" */
} Census;

static gboolean
is_code (const DrvFields *self, const DrvGridCell *cell)
{
  return cell->kind == DRV_CELL_TEXT &&
         (drv_words_mean_missing (cell->text) ||
          g_strv_contains ((const char *const *) self->codes, cell->text));
}

static void
count_cell (const DrvFields *self, const DrvGridCell *cell, int row, Census *census)
{
  DrvNumeral numeral =
      cell->kind == DRV_CELL_TEXT ? drv_numeral_classify (cell->text) : DRV_NUMERAL_NONE;

  if (census->numerals[numeral]++ == 0 && numeral == DRV_NUMERAL_EITHER)
    census->either_row = row;
  if (numeral == DRV_NUMERAL_PLAIN && !census->hundreds)
    census->hundreds = strlen (cell->text + (*cell->text == '-')) == 3;

  if (numeral != DRV_NUMERAL_NONE || cell->kind == DRV_CELL_NUMBER ||
      (cell->kind == DRV_CELL_TEXT && drv_words_get_truth (cell->text) >= 0)) {
    census->n_numbers++;
  } else if (cell->kind != DRV_CELL_ERROR && !is_code (self, cell)) {
    census->varied |= census->n_others++ > 0 && !drv_cell_equal (cell, census->other);
    census->other = cell;
  }
}

static DrvFieldRole
choose_role (const Census *census)
{
  /* One word over and over, among numbers, is some office's sign for a missing value. */
  if (census->n_numbers > 0 &&
      (census->n_numbers >= census->n_others || (!census->varied && census->n_numbers > 2)))
    return DRV_FIELD_SERIES;
  return census->n_others > 0 ? DRV_FIELD_TEXT : DRV_FIELD_EMPTY;
}

/* '.', ',', or 0 for a draw. */
static char
elect (int for_point, int for_comma)
{
  return for_point == for_comma ? 0 : for_point > for_comma ? '.' : ',';
}

/* With nothing else to go by, "1.234" beside "987" is a thousand and more, a file that needs
 * semicolons has decimal commas, and otherwise the mark is taken for the decimal one. */
static char
guess_decimal (const DrvGridView *view,
               const DrvGridCell *cell,
               const Census *census,
               gboolean *sure)
{
  char mark = strchr (cell->text, ',') != NULL ? ',' : '.';

  *sure = view->grid->separator == ',' && !cell->quoted;
  if (*sure || (view->grid->separator == ',' && mark == ','))
    return '.';
  if (view->grid->separator == ';')
    return mark == ',' && census->hundreds ? '.' : ',';
  return census->hundreds == (mark == ',') ? '.' : ',';
}

static void
choose_decimals (DrvFields *self, const Census *censuses, DrvReader *reader)
{
  const DrvGridView *view = &self->table->view;
  const char *chosen = drv_spec_get (reader->choices, "decimal");
  int votes[2] = { 0 }, uses[2] = { 0 };

  for (int j = 0; j < view->right - view->left; j++) {
    if (self->all[j].role == DRV_FIELD_SERIES) {
      votes[0] += censuses[j].numerals[DRV_NUMERAL_POINT];
      votes[1] += censuses[j].numerals[DRV_NUMERAL_COMMA];
    }
  }
  for (int j = 0; j < view->right - view->left; j++) {
    const int *numerals = censuses[j].numerals;
    DrvField *column = &self->all[j];
    gboolean sure = TRUE;

    column->decimal = chosen != NULL
                          ? (*chosen == 'p' ? '.' : ',')
                          : elect (numerals[DRV_NUMERAL_POINT], numerals[DRV_NUMERAL_COMMA]);
    if (column->decimal == 0)
      column->decimal = elect (votes[0], votes[1]);
    if (column->decimal == 0 && numerals[DRV_NUMERAL_EITHER] > 0)
      column->decimal =
          guess_decimal (view, drv_grid_view_get (view, censuses[j].either_row, view->left + j),
                         &censuses[j], &sure);
    if (column->decimal == 0)
      column->decimal = '.';
    column->doubtful_row = sure ? -1 : censuses[j].either_row;
    if (column->role == DRV_FIELD_SERIES)
      uses[column->decimal == ','] +=
          numerals[DRV_NUMERAL_POINT] + numerals[DRV_NUMERAL_COMMA] + numerals[DRV_NUMERAL_EITHER];
  }
  if (uses[0] > 0 || uses[1] > 0)
    drv_reader_remark (reader, "%s",
                       uses[1] == 0   ? _ ("Numbers have a decimal point.")
                       : uses[0] == 0 ? _ ("Numbers have a decimal comma.")
                                      : _ ("Some series have a decimal point, others a comma."));
}

static void
add_code (DrvFields *self, const char *text)
{
  double value;

  if (self->code_values->len < MAX_CODES &&
      (drv_numeral_read (text, '.', &value) || drv_numeral_read (text, ',', &value)))
    g_array_append_val (self->code_values, value);
}

/* A note such as "Missing values are coded -99.99". Only runs of nines are believed. */
static void
read_note (DrvFields *self, const char *note, DrvReader *reader)
{
  if (!drv_words_mention (note, " missing unavailable ausente ausentes faltante faltantes faltando "
                                "perdidos manquant manquants manquante manquantes fehlend "
                                "fehlende fehlender "))
    return;

  g_auto (GStrv) words = g_strsplit_set (note, " =:;()\"'", -1);
  for (GStrv word = words; *word != NULL; word++) {
    gsize n = strlen (*word);

    if (n > 0 && strchr (".,", (*word)[n - 1]) != NULL)
      (*word)[--n] = '\0';
    if (strstr (*word, "99") != NULL && n > 2 && strspn (*word, "-.,90") == n &&
        (*word)[**word == '-'] == '9') {
      add_code (self, *word);
      drv_reader_remark (reader, _ ("%s means a missing value, as the file says."),
                         drv_excerpt (*word).text);
    }
  }
}

static void
find_codes (DrvFields *self, DrvReader *reader)
{
  const DrvGrid *grid = self->table->view.grid;
  const char *chosen = drv_spec_get (reader->choices, "missing");

  self->codes = g_strsplit (chosen ? chosen : "", " ", -1);
  self->code_values = g_array_new (FALSE, FALSE, sizeof (double));
  for (GStrv code = self->codes; *code != NULL; code++)
    add_code (self, *code);

  /* Notes are at the head or the foot of the file, in its first columns. */
  for (int row = 0; chosen == NULL && row < grid->n_rows; row++) {
    if (row == MAX_NOTES)
      row = MAX (row, grid->n_rows - MAX_NOTES);
    for (int column = 0; column < 2; column++)
      if (drv_grid_get (grid, row, column)->kind == DRV_CELL_TEXT)
        read_note (self, drv_grid_get (grid, row, column)->text, reader);
  }
}

/* Whether the column is the axis, or a copy of it. */
static gboolean
holds_dates (const DrvRecords *table, int column)
{
  if (drv_date_axis_uses (&table->axis, column))
    return TRUE;
  if (table->frequency == DRV_FREQUENCY_UNDATED || table->axis.column == DRV_NO_COLUMN)
    return FALSE;
  for (int i = 0; i < table->n; i++)
    if (!drv_cell_equal (drv_grid_view_get (&table->view, table->rows[i], column),
                         drv_grid_view_get (&table->view, table->rows[i], table->axis.column)))
      return FALSE;
  return TRUE;
}

/* Where dates run across, a lone number above them is part of the title: "Base year, 2015". */
static gboolean
is_in_title (const DrvRecords *table, int column, const DrvField *about)
{
  return table->view.turned && column < table->axis.column && about->n_filled == 1 && table->n > 2;
}

DrvFields *
drv_fields_new (const DrvRecords *table, DrvReader *reader)
{
  const DrvGridView *view = &table->view;
  DrvFields *self = g_new0 (DrvFields, 1);
  g_autofree Census *censuses = g_new0 (Census, view->right - view->left + 1);

  self->table = table;
  self->all = g_new0 (DrvField, view->right - view->left + 1);
  find_codes (self, reader);
  for (int i = 0; i < table->n; i++) {
    int row = table->rows[i], end = drv_grid_view_get_row_end (view, row);

    for (int column = view->left; column < end; column++) {
      const DrvGridCell *cell = drv_grid_view_get (view, row, column);

      if (cell->kind == DRV_CELL_EMPTY || drv_date_axis_uses (&table->axis, column))
        continue;
      self->all[column - view->left].n_filled++;
      count_cell (self, cell, row, &censuses[column - view->left]);
    }
  }
  for (int j = 0; j < view->right - view->left; j++) {
    self->all[j].n_numbers = censuses[j].n_numbers;
    self->all[j].role =
        holds_dates (table, view->left + j) ? DRV_FIELD_DATES : choose_role (&censuses[j]);
    if (is_in_title (table, view->left + j, &self->all[j]))
      self->all[j] = (DrvField){ DRV_FIELD_EMPTY };
  }
  choose_decimals (self, censuses, reader);
  return self;
}

void
drv_fields_free (DrvFields *self)
{
  if (self == NULL)
    return;
  g_free (self->all);
  g_strfreev (self->codes);
  g_array_unref (self->code_values);
  g_free (self);
}

static gboolean
read_word (const DrvFields *self, const DrvGridCell *cell, double *value)
{
  int truth = drv_words_get_truth (cell->text);

  if (truth >= 0)
    *value = truth;
  return truth >= 0 || is_code (self, cell);
}

gboolean
drv_fields_read (const DrvFields *self, int row, int column, double *value)
{
  const DrvGridCell *cell = drv_grid_view_get (&self->table->view, row, column);

  *value = NAN;
  if (cell->kind == DRV_CELL_NUMBER)
    *value = cell->number;
  else if (cell->kind != DRV_CELL_TEXT)
    return cell->kind != DRV_CELL_DATE;
  else if (!drv_numeral_read (cell->text, drv_fields_get (self, column)->decimal, value))
    return read_word (self, cell, value);
  for (guint i = 0; i < self->code_values->len; i++)
    if (*value == g_array_index (self->code_values, double, i))
      *value = NAN;
  return TRUE;
}
