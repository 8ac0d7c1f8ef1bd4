#include "import/drv-grid-view.h"

#include "import/drv-numeral.h"
#include "import/drv-words.h"

DrvGridView
drv_grid_view_make (const DrvGrid *grid, int skipped_rows, gboolean turned)
{
  int first = MIN (skipped_rows, grid->n_rows);

  if (turned)
    return (DrvGridView){ grid, TRUE, 0, grid->n_columns, first, grid->n_rows };
  return (DrvGridView){ grid, FALSE, first, grid->n_rows, 0, grid->n_columns };
}

DrvLabel
drv_grid_view_name_cell (const DrvGridView *self, int row, int column)
{
  DrvLabel label;

  g_snprintf (label.text, sizeof label.text, "%s%d",
              drv_grid_name_column (self->turned ? row : column).text,
              (self->turned ? column : row) + 1);
  return label;
}

DrvExcerpt
drv_grid_view_quote (const DrvGridView *self, int row, int column)
{
  DrvLabel buffer;

  return drv_excerpt (drv_cell_to_text (drv_grid_view_get (self, row, column), &buffer));
}

gboolean
drv_cell_is_number (const DrvGridCell *cell)
{
  return cell->kind == DRV_CELL_NUMBER ||
         (cell->kind == DRV_CELL_TEXT && drv_numeral_classify (cell->text) != DRV_NUMERAL_NONE);
}

gboolean
drv_cell_is_label (const DrvGridCell *cell)
{
  return cell->kind == DRV_CELL_TEXT && !drv_cell_is_number (cell) &&
         !drv_words_mean_missing (cell->text);
}

double
drv_cell_get_number (const DrvGridCell *cell)
{
  double value = cell->kind == DRV_CELL_NUMBER ? cell->number : NAN;

  if (cell->kind == DRV_CELL_TEXT && !drv_numeral_read (cell->text, '.', &value))
    drv_numeral_read (cell->text, ',', &value);
  return value;
}

int
drv_cell_get_count (const DrvGridCell *cell)
{
  double value = drv_cell_get_number (cell);

  return value >= 0 && value < 1e8 && value == floor (value) ? (int) value : -1;
}
