/* Office Open XML workbooks (ECMA-376), transitional and strict. */
#include <string.h>

#include "import/drv-xml.h"

typedef struct {
  DrvContainer *file;
  GsfInfile *archive;
  gboolean from_1904;

  /* From the relationships last read. */
  char *folder;        /* that their targets are relative to */
  GHashTable *targets; /* by id, and by the last word of the type */

  GHashTable *formats;     /* the custom ones, by id */
  GByteArray *date_styles; /* for each cell style, whether it shows a date */
  gboolean in_cell_styles;

  GStringChunk *texts;
  GPtrArray *strings;
  gboolean in_phonetic;
} Workbook;

typedef struct {
  Workbook *workbook;
  DrvGrid *grid;
  int row, column;
  int style;
  char type; /* n, s, b, e, d, or t for text of the cell's own */
  gboolean has_formula;
} Worksheet;

static void
free_workbook (gpointer data)
{
  Workbook *self = data;

  g_object_unref (self->archive);
  g_free (self->folder);
  g_hash_table_unref (self->targets);
  g_hash_table_unref (self->formats);
  g_byte_array_unref (self->date_styles);
  g_string_chunk_free (self->texts);
  g_ptr_array_unref (self->strings);
  g_free (self);
}

static gboolean
parse_part (Workbook *self,
            const char *path,
            const DrvXmlHandlers *handlers,
            gpointer data,
            GError **error)
{
  g_autoptr (GsfInput) part = path ? drv_container_open_part (self->archive, path) : NULL;

  return drv_xml_parse (self->file, part, handlers, data, error);
}

static void
start_relation (DrvXml *xml, const char *name)
{
  Workbook *self = xml->data;
  const char *target = drv_xml_get (xml, "Target");

  if (target == NULL || g_hash_table_size (self->targets) > 4 * DRV_MAX_SHEETS)
    return;

  g_autofree char *path = g_strconcat (*target == '/' ? "" : self->folder, "/", target, NULL);
  const char *type = drv_xml_get (xml, "Type");
  if (type != NULL && strrchr (type, '/') != NULL)
    g_hash_table_insert (self->targets, g_strdup (strrchr (type, '/')), g_strdup (path));
  if (drv_xml_get (xml, "Id") != NULL)
    g_hash_table_insert (self->targets, g_strdup (drv_xml_get (xml, "Id")), g_strdup (path));
}

/* Of the part at `path`, or with "/" of the whole package. */
static gboolean
read_relations (Workbook *self, const char *path, GError **error)
{
  static const DrvXmlHandlers handlers = { start_relation };
  const char *slash = strrchr (path, '/');

  g_free (self->folder);
  self->folder = g_strndup (path, slash - path);

  g_autofree char *relations = g_strconcat (self->folder, "/_rels", slash, ".rels", NULL);
  g_hash_table_remove_all (self->targets);
  return parse_part (self, relations, &handlers, self, error);
}

static void
start_in_workbook (DrvXml *xml, const char *name)
{
  Workbook *self = xml->data;

  if (g_str_equal (name, "workbookPr") && drv_xml_get (xml, "date1904") != NULL)
    self->from_1904 = drv_xml_is (xml, "date1904", "1") || drv_xml_is (xml, "date1904", "true");
  if (!g_str_equal (name, "sheet") || drv_xml_get (xml, "id") == NULL)
    return;

  const char *part = g_hash_table_lookup (self->targets, drv_xml_get (xml, "id"));
  gboolean hidden = drv_xml_get (xml, "state") != NULL && !drv_xml_is (xml, "state", "visible");
  const char *title = drv_xml_get (xml, "name");
  DrvSourceSheet *sheet =
      drv_container_add_sheet (self->file, title ? title : "", hidden, &xml->error);

  if (sheet != NULL)
    sheet->part = g_strdup (part);
}

static void
start_in_styles (DrvXml *xml, const char *name)
{
  Workbook *self = xml->data;
  int id = drv_xml_get_int (xml, "numFmtId", 0);

  if (g_str_equal (name, "cellXfs")) {
    self->in_cell_styles = TRUE;
  } else if (g_str_equal (name, "numFmt") && id <= G_MAXUINT16) {
    g_hash_table_insert (self->formats, GINT_TO_POINTER (id),
                         g_strdup (drv_xml_get (xml, "formatCode")));
  } else if (g_str_equal (name, "xf") && self->in_cell_styles) {
    guint8 date =
        drv_excel_format_is_date (id, g_hash_table_lookup (self->formats, GINT_TO_POINTER (id)));
    g_byte_array_append (self->date_styles, &date, 1);
  }
}

static void
end_in_styles (DrvXml *xml, const char *name)
{
  if (g_str_equal (name, "cellXfs"))
    ((Workbook *) xml->data)->in_cell_styles = FALSE;
}

/* Control characters are written as _x000D_, and a real "_x" as _x005F_x. */
static void
unescape (GString *text)
{
  char *out = strstr (text->str, "_x");

  if (out == NULL)
    return;
  for (const char *p = out; *p != '\0';) {
    gboolean escape = g_str_has_prefix (p, "_x00") && p[4] >= '0' && p[4] <= '7' &&
                      g_ascii_isxdigit (p[5]) && p[6] == '_';
    int code = escape ? 16 * (p[4] - '0') + g_ascii_xdigit_value (p[5]) : 0;

    *out++ = code > 0 ? (char) code : *p;
    p += code > 0 ? 7 : 1;
  }
  g_string_truncate (text, out - text->str);
}

/* A string is the text of all its runs, but for the phonetic ones. */
static void
start_in_string (DrvXml *xml, Workbook *self, const char *name)
{
  if (g_str_equal (name, "t"))
    xml->collecting = !self->in_phonetic;
  else if (g_str_equal (name, "rPh"))
    self->in_phonetic = TRUE;
}

static void
end_in_string (DrvXml *xml, Workbook *self, const char *name)
{
  xml->collecting = FALSE;
  if (self->in_phonetic && g_str_equal (name, "rPh"))
    self->in_phonetic = FALSE;
}

static void
start_in_strings (DrvXml *xml, const char *name)
{
  start_in_string (xml, xml->data, name);
}

static void
end_in_strings (DrvXml *xml, const char *name)
{
  Workbook *self = xml->data;

  end_in_string (xml, self, name);
  if (!g_str_equal (name, "si") || !drv_grid_check_size (0, 0, self->strings->len, &xml->error))
    return;
  unescape (xml->text);
  g_ptr_array_add (self->strings, g_string_chunk_insert (self->texts, xml->text->str));
  g_string_truncate (xml->text, 0);
}

/* The column of a reference such as "AB12". */
static int
parse_column (const char *reference)
{
  int column = 0;

  for (const char *p = reference; g_ascii_isalpha (*p) && column <= DRV_MAX_COLUMNS; p++)
    column = 26 * column + (*p | 0x20) - 'a' + 1;
  return column - 1;
}

static void
start_cell (DrvXml *xml, Worksheet *self)
{
  const char *reference = drv_xml_get (xml, "r");

  self->column = reference ? parse_column (reference) : MIN (self->column, DRV_MAX_COLUMNS) + 1;
  self->style = drv_xml_get_int (xml, "s", 0);
  self->has_formula = FALSE;

  const char *type = drv_xml_get (xml, "t");
  self->type = type == NULL || *type == '\0' ? 'n' : type[1] == '\0' ? *type : 't';
  g_string_truncate (xml->text, 0);
}

static void
start_in_sheet (DrvXml *xml, const char *name)
{
  Worksheet *self = xml->data;
  int letter = name[1] == '\0' ? name[0] : 0;

  if (letter == 'c') {
    start_cell (xml, self);
  } else if (letter == 'v') {
    xml->collecting = TRUE;
  } else if (letter == 'f') {
    self->has_formula = TRUE;
  } else if (g_str_equal (name, "row")) {
    self->row = drv_xml_get_int (xml, "r", MIN (self->row, DRV_MAX_ROWS) + 2) - 1;
    self->column = -1;
  } else {
    start_in_string (xml, self->workbook, name);
  }
}

static DrvGridCell
read_cell (DrvXml *xml, Worksheet *self)
{
  const Workbook *workbook = self->workbook;
  GString *text = xml->text;

  if (text->len == 0) {
    self->grid->n_uncomputed += self->has_formula && self->type == 'n';
    return (DrvGridCell){ .kind = DRV_CELL_EMPTY };
  }
  if (self->type == 'e')
    return (DrvGridCell){ .kind = DRV_CELL_ERROR };
  if (self->type == 'd')
    return drv_grid_make_iso_date (self->grid, text->str);
  if (self->type == 't') {
    unescape (text);
    return drv_grid_make_text (self->grid, text->str, text->len);
  }

  DrvGridCell cell = drv_xml_read_number (text->str);
  if (self->type == 's') {
    if (cell.kind == DRV_CELL_NUMBER && cell.number >= 0 && cell.number < workbook->strings->len)
      return drv_grid_borrow_text (self->grid, workbook->strings->pdata[(int) cell.number]);
    drv_container_refuse_damaged (&xml->error);
    return (DrvGridCell){ .kind = DRV_CELL_EMPTY };
  }
  if (cell.kind == DRV_CELL_NUMBER && self->style < (int) workbook->date_styles->len &&
      workbook->date_styles->data[self->style])
    return drv_cell_from_serial (cell.number, workbook->from_1904);
  return cell;
}

static void
end_in_sheet (DrvXml *xml, const char *name)
{
  Worksheet *self = xml->data;

  end_in_string (xml, self->workbook, name);
  if (name[0] == 'c' && name[1] == '\0')
    drv_grid_put (self->grid, self->row, self->column, read_cell (xml, self), &xml->error);
}

static DrvGrid *
read_sheet (DrvContainer *file, const DrvSourceSheet *sheet, GError **error)
{
  static const DrvXmlHandlers handlers = { start_in_sheet, end_in_sheet };
  g_autoptr (DrvGrid) grid = drv_grid_new ();
  Worksheet self = { file->data, grid, -1, -1 };

  return parse_part (file->data, sheet->part, &handlers, &self, error) ? g_steal_pointer (&grid)
                                                                       : NULL;
}

gboolean
drv_xlsx_open (DrvContainer *file, GsfInfile *archive, GError **error)
{
  static const DrvXmlHandlers for_workbook = { start_in_workbook };
  static const DrvXmlHandlers for_styles = { start_in_styles, end_in_styles };
  static const DrvXmlHandlers for_strings = { start_in_strings, end_in_strings };
  Workbook *self = g_new0 (Workbook, 1);

  self->file = file;
  self->archive = g_object_ref (archive);
  self->targets = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  self->formats = g_hash_table_new_full (NULL, NULL, NULL, g_free);
  self->date_styles = g_byte_array_new ();
  self->texts = g_string_chunk_new (1 << 16);
  self->strings = g_ptr_array_new ();
  file->read = read_sheet;
  file->data = self;
  file->free_data = free_workbook;

  read_relations (self, "/", NULL);
  const char *found = g_hash_table_lookup (self->targets, "/officeDocument");
  g_autofree char *path = g_strdup (found ? found : "/xl/workbook.xml");
  if (!read_relations (self, path, error) || !parse_part (self, path, &for_workbook, self, error))
    return FALSE;

  const char *styles = g_hash_table_lookup (self->targets, "/styles");
  const char *strings = g_hash_table_lookup (self->targets, "/sharedStrings");
  g_autoptr (GsfInput) table = strings ? drv_container_open_part (archive, strings) : NULL;
  return (styles == NULL || parse_part (self, styles, &for_styles, self, error)) &&
         (table == NULL || drv_xml_parse (file, table, &for_strings, self, error));
}
