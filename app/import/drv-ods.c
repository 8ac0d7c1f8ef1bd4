/* OpenDocument spreadsheets. All the sheets are in one part, so all are read at once. */
#include <string.h>

#include "import/drv-xml.h"

#define MAX_SPACES 1000

typedef struct {
  DrvContainer *file;
  GHashTable *hidden_styles;
  char *style; /* the one being defined */
  gint64 n_earlier_cells;

  DrvGrid *grid;
  int row, column;
  int n_rows, n_columns; /* how often the row and the cell repeat */
  DrvGridCell cell;      /* DRV_CELL_TEXT until its text is known */
  gboolean in_cell;
  int n_ignored; /* open elements inside a comment or a drawing */
} Document;

static gboolean
is_cell (const char *name)
{
  return g_str_equal (name, "table-cell") || g_str_equal (name, "covered-table-cell");
}

static void
start_table (DrvXml *xml, Document *self)
{
  const char *style = drv_xml_get (xml, "style-name");
  gboolean hidden = style != NULL && g_hash_table_contains (self->hidden_styles, style);
  const char *name = drv_xml_get (xml, "name");
  DrvSourceSheet *sheet =
      drv_container_add_sheet (self->file, name ? name : "", hidden, &xml->error);

  if (sheet == NULL)
    return;
  self->n_earlier_cells += self->grid ? self->grid->n_cells + self->grid->n_rows / 4 : 0;
  self->grid = sheet->grid = drv_grid_new ();
  self->row = 0;
}

/* The stored value counts, not the rounded text that is shown. */
static void
start_cell (DrvXml *xml, Document *self)
{
  const char *value;

  self->n_columns = drv_xml_get_int (xml, "number-columns-repeated", 1);
  self->in_cell = TRUE;
  self->cell = (DrvGridCell){ .kind = DRV_CELL_TEXT };
  g_string_truncate (xml->text, 0);
  if (drv_xml_is (xml, "value-type", "string")) {
    value = drv_xml_get (xml, "string-value");
    if (value != NULL && *value != '\0')
      self->cell = drv_grid_make_text (self->grid, value, strlen (value));
  } else if ((value = drv_xml_get (xml, "date-value")) != NULL) {
    self->cell = drv_grid_make_iso_date (self->grid, value);
  } else if ((value = drv_xml_get (xml, "boolean-value")) != NULL) {
    self->cell = drv_cell_from_number (g_str_equal (value, "true"));
  } else if ((value = drv_xml_get (xml, "value")) != NULL) {
    self->cell = drv_xml_read_number (value);
  }
}

static void
start_in_cell (DrvXml *xml, Document *self, const char *name)
{
  if (self->n_ignored > 0 || (!xml->collecting && !g_str_equal (name, "p"))) {
    self->n_ignored++;
  } else if (g_str_equal (name, "p")) {
    xml->collecting = TRUE;
    if (xml->text->len > 0)
      g_string_append_c (xml->text, '\n');
  } else if (g_str_equal (name, "s") || g_str_equal (name, "tab") ||
             g_str_equal (name, "line-break")) {
    for (int n = MIN (drv_xml_get_int (xml, "c", 1), MAX_SPACES);
         n > 0 && xml->text->len < G_MAXUINT16; n--)
      g_string_append_c (xml->text, ' ');
  }
}

static void
start_element (DrvXml *xml, const char *name)
{
  Document *self = xml->data;

  if (self->in_cell) {
    start_in_cell (xml, self, name);
  } else if (self->grid != NULL && is_cell (name)) {
    start_cell (xml, self);
  } else if (g_str_equal (name, "table-row")) {
    self->n_rows = drv_xml_get_int (xml, "number-rows-repeated", 1);
    self->column = 0;
  } else if (g_str_equal (name, "table")) {
    start_table (xml, self);
  } else if (g_str_equal (name, "style")) {
    g_free (self->style);
    self->style = g_strdup (drv_xml_get (xml, "name"));
  } else if (self->style != NULL && g_str_equal (name, "table-properties") &&
             drv_xml_is (xml, "display", "false")) {
    g_hash_table_add (self->hidden_styles, g_steal_pointer (&self->style));
  }
}

static void
end_cell (DrvXml *xml, Document *self)
{
  DrvGridCell cell = self->cell;

  if (cell.kind == DRV_CELL_TEXT && cell.text == NULL)
    cell = drv_grid_make_text (self->grid, xml->text->str, xml->text->len);
  /* A failed formula may be stored as the number 0, and only shown as #DIV/0! or Err:502. */
  if ((xml->text->str[0] == '#' && g_ascii_isalpha (xml->text->str[1]) &&
       cell.kind != DRV_CELL_TEXT) ||
      g_str_has_prefix (xml->text->str, "Err:"))
    cell = (DrvGridCell){ .kind = DRV_CELL_ERROR };
  for (int k = 0; k < self->n_columns && cell.kind != DRV_CELL_EMPTY; k++)
    if (!drv_grid_put (self->grid, self->row, self->column + k, cell, &xml->error))
      return;
  self->column = MIN (self->column + self->n_columns, DRV_MAX_COLUMNS);
  self->in_cell = xml->collecting = FALSE;
}

static void
end_row (DrvXml *xml, Document *self)
{
  DrvGrid *grid = self->grid;
  int length = drv_grid_get_row_length (grid, self->row);
  gint64 n_cells = self->n_earlier_cells + grid->n_cells + (gint64) length * (self->n_rows - 1);

  if (length > 0 && !drv_grid_check_size (self->row + self->n_rows - 1, 0, n_cells, &xml->error))
    return;
  for (int k = 1; k < self->n_rows && length > 0; k++)
    for (int column = 0; column < length; column++)
      if (!drv_grid_put (grid, self->row + k, column, *drv_grid_get (grid, self->row, column),
                         &xml->error))
        return;
  self->row = MIN (self->row + self->n_rows, DRV_MAX_ROWS + 1);
}

static void
end_element (DrvXml *xml, const char *name)
{
  Document *self = xml->data;

  if (self->n_ignored > 0)
    self->n_ignored--;
  else if (self->in_cell && g_str_equal (name, "p"))
    xml->collecting = FALSE;
  else if (self->in_cell && is_cell (name))
    end_cell (xml, self);
  else if (!self->in_cell && self->grid != NULL && g_str_equal (name, "table-row"))
    end_row (xml, self);
}

gboolean
drv_ods_open (DrvContainer *file, GsfInput *content, GError **error)
{
  static const DrvXmlHandlers handlers = { start_element, end_element };
  g_autoptr (GHashTable) hidden = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  Document self = { file, hidden };
  gboolean ok = drv_xml_parse (file, content, &handlers, &self, error);

  g_free (self.style);
  return ok;
}
