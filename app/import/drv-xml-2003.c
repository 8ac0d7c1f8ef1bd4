/* SpreadsheetML, the single XML document of Excel 2003. */
#include "import/drv-xml.h"

typedef struct {
  DrvContainer *file;
  DrvGrid *grid;
  gint64 n_earlier_cells;
  int row, column;
  int n_merged; /* further columns that the cell covers */
  char type;    /* the first letter of Number, Boolean, DateTime, Error or String */
  gboolean in_comment;
} Document;

static void
start_element (DrvXml *xml, const char *name)
{
  Document *self = xml->data;

  if (g_str_equal (name, "Worksheet")) {
    const char *title = drv_xml_get (xml, "Name");
    DrvSourceSheet *sheet =
        drv_container_add_sheet (self->file, title ? title : "", FALSE, &xml->error);

    self->n_earlier_cells += self->grid ? self->grid->n_cells + self->grid->n_rows / 4 : 0;
    self->row = -1;
    if (sheet != NULL)
      self->grid = sheet->grid = drv_grid_new ();
  } else if (g_str_equal (name, "Row")) {
    self->row = drv_xml_get_int (xml, "Index", MIN (self->row, DRV_MAX_ROWS) + 2) - 1;
    self->column = -1;
    self->n_merged = 0;
  } else if (g_str_equal (name, "Cell")) {
    int next = MIN (self->column + self->n_merged, DRV_MAX_COLUMNS) + 1;

    self->column = drv_xml_get_int (xml, "Index", next + 1) - 1;
    self->n_merged = drv_xml_get_int (xml, "MergeAcross", 0);
  } else if (g_str_equal (name, "Comment")) {
    self->in_comment = TRUE;
  } else if (g_str_equal (name, "Data") && !self->in_comment) {
    self->type = drv_xml_get (xml, "Type") != NULL ? *drv_xml_get (xml, "Type") : 'S';
    xml->collecting = TRUE;
    g_string_truncate (xml->text, 0);
  }
}

static DrvGridCell
read_cell (const Document *self, const GString *text)
{
  switch (self->type) {
  case 'N':
  case 'B':
    return drv_xml_read_number (text->str);
  case 'D':
    return drv_grid_make_iso_date (self->grid, text->str);
  case 'E':
    return (DrvGridCell){ .kind = DRV_CELL_ERROR };
  default:
    return drv_grid_make_text (self->grid, text->str, text->len);
  }
}

static void
end_element (DrvXml *xml, const char *name)
{
  Document *self = xml->data;

  if (g_str_equal (name, "Comment"))
    self->in_comment = FALSE;
  if (!g_str_equal (name, "Data") || !xml->collecting || self->grid == NULL)
    return;
  xml->collecting = FALSE;
  if (drv_grid_put (self->grid, self->row, self->column, read_cell (self, xml->text), &xml->error))
    drv_grid_check_size (0, 0, self->n_earlier_cells + self->grid->n_cells, &xml->error);
}

gboolean
drv_xml_2003_open (DrvContainer *file, GsfInput *document, GError **error)
{
  static const DrvXmlHandlers handlers = { start_element, end_element };
  Document self = { file };

  return drv_xml_parse (file, document, &handlers, &self, error);
}
