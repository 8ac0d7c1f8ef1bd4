/* Binary Excel workbooks, from Excel 5 to 2003 ([MS-XLS]). */
#include <string.h>

#include "import/drv-biff.h"
#include "import/drv-container.h"

enum {
  FORMULA = 0x0006,
  END_OF_FILE = 0x000a,
  DATE_1904 = 0x0022,
  FILE_PASS = 0x002f,
  CODE_PAGE = 0x0042,
  BOUND_SHEET = 0x0085,
  MUL_RK = 0x00bd,
  RICH_STRING = 0x00d6,
  XF = 0x00e0,
  SHARED_STRINGS = 0x00fc,
  LABEL_SHARED = 0x00fd,
  NUMBER = 0x0203,
  LABEL = 0x0204,
  BOOL_OR_ERROR = 0x0205,
  STRING = 0x0207,
  RK = 0x027e,
  FORMAT = 0x041e,
  BEGINNING_OF_FILE = 0x0809,
};

#define BIFF8 0x0600
#define WORKSHEET 0x0010

typedef struct {
  GBytes *stream;
  DrvBiff start; /* the settings for reading any part of the stream */
  gboolean from_1904;
  GHashTable *formats;
  GByteArray *date_styles;
  GPtrArray *strings;
} Workbook;

typedef struct {
  int row, column;
  DrvGridCell cell;
} Entry;

typedef struct {
  const Workbook *workbook;
  DrvBiff biff;
  DrvGrid *grid;
  GArray *entries; /* records need not come in order */
  Entry place;     /* of the last cell record */
} Worksheet;

static void
free_workbook (gpointer data)
{
  Workbook *self = data;

  g_bytes_unref (self->stream);
  g_hash_table_unref (self->formats);
  g_byte_array_unref (self->date_styles);
  g_ptr_array_unref (self->strings);
  g_free (self);
}

static double
from_bits (guint64 bits)
{
  double value;

  memcpy (&value, &bits, sizeof value);
  return value;
}

/* [MS-XLS] 2.5.217: an integer or the top of a double, perhaps in hundredths. */
static double
from_rk (guint64 rk)
{
  guint32 bits = (guint32) rk & ~3U;
  double value = rk & 2 ? (gint32) bits / 4.0 : from_bits ((guint64) bits << 32);

  return rk & 1 ? value / 100 : value;
}

static void
add_cell (Worksheet *self, DrvGridCell cell)
{
  self->place.cell = cell;
  g_array_append_val (self->entries, self->place);
}

static void
add_number (Worksheet *self, guint64 style, double value)
{
  const GByteArray *dates = self->workbook->date_styles;

  add_cell (self, style < dates->len && dates->data[style]
                      ? drv_cell_from_serial (value, self->workbook->from_1904)
                      : drv_cell_from_number (value));
}

static void
add_string (Worksheet *self)
{
  g_autofree char *text = drv_biff_read_string (&self->biff, 2);

  add_cell (self, drv_grid_make_text (self->grid, text, strlen (text)));
}

/* [MS-XLS] 2.5.133. A text result follows in a record of its own. */
static void
add_formula_result (Worksheet *self, guint64 style)
{
  enum {
    BOOLEAN = 1,
    FAILURE = 2
  };
  guint64 bits = drv_biff_read (&self->biff, 8);

  if (bits >> 48 != 0xffff)
    add_number (self, style, from_bits (bits));
  else if ((bits & 0xff) == BOOLEAN)
    add_cell (self, drv_cell_from_number ((bits >> 16 & 0xff) != 0));
  else if ((bits & 0xff) == FAILURE)
    add_cell (self, (DrvGridCell){ .kind = DRV_CELL_ERROR });
}

static void
read_cell (Worksheet *self)
{
  DrvBiff *biff = &self->biff;
  const GPtrArray *strings = self->workbook->strings;

  self->place.row = (int) drv_biff_read (biff, 2);
  self->place.column = (int) drv_biff_read (biff, 2);

  guint64 style = drv_biff_read (biff, 2), value;
  switch (biff->type) {
  case NUMBER:
    add_number (self, style, from_bits (drv_biff_read (biff, 8)));
    break;
  case RK:
  case MUL_RK:
    add_number (self, style, from_rk (drv_biff_read (biff, 4)));
    while (biff->end - biff->position >= 8) {
      self->place.column++;
      style = drv_biff_read (biff, 2);
      add_number (self, style, from_rk (drv_biff_read (biff, 4)));
    }
    break;
  case FORMULA:
    add_formula_result (self, style);
    break;
  case BOOL_OR_ERROR:
    value = drv_biff_read (biff, 2);
    add_cell (self, drv_cell_from_number (value >> 8 ? NAN : value != 0));
    break;
  case LABEL_SHARED:
    value = drv_biff_read (biff, 4);
    if (value < strings->len)
      add_cell (self, drv_grid_borrow_text (self->grid, strings->pdata[value]));
    else
      biff->overrun = TRUE;
    break;
  default:
    add_string (self);
  }
}

static gboolean
is_cell_record (int type)
{
  return type == NUMBER || type == RK || type == MUL_RK || type == FORMULA ||
         type == BOOL_OR_ERROR || type == LABEL_SHARED || type == LABEL || type == RICH_STRING;
}

static int
compare_rows (gconstpointer a, gconstpointer b)
{
  return ((const Entry *) a)->row - ((const Entry *) b)->row;
}

/* A chart inside the sheet has a beginning and an end of its own. */
static gboolean
read_records (Worksheet *self, DrvContainer *file, GError **error)
{
  int depth = 0;

  do {
    if (!drv_biff_next (&self->biff) || (depth == 0 && self->biff.type != BEGINNING_OF_FILE))
      return drv_container_refuse_damaged (error);
    depth += (self->biff.type == BEGINNING_OF_FILE) - (self->biff.type == END_OF_FILE);
    file->n_unpacked += (gint64) (self->biff.end - self->biff.position) + 4;
    if (depth == 1 && is_cell_record (self->biff.type))
      read_cell (self);
    else if (depth == 1 && self->biff.type == STRING)
      add_string (self);
    if (self->biff.overrun)
      return drv_container_refuse_damaged (error);
    if (!drv_grid_check_size (0, 0, self->entries->len, error))
      return FALSE;
  } while (depth > 0);
  return drv_grid_check_unpacked (file->n_unpacked, error);
}

static DrvGrid *
read_sheet (DrvContainer *file, const DrvSourceSheet *sheet, GError **error)
{
  const Workbook *workbook = file->data;
  g_autoptr (DrvGrid) grid = drv_grid_new ();
  g_autoptr (GArray) entries = g_array_new (FALSE, FALSE, sizeof (Entry));
  Worksheet self = { workbook, workbook->start, grid, entries };

  self.biff.end = sheet->offset;
  if (!read_records (&self, file, error))
    return NULL;
  g_array_sort (entries, compare_rows);
  for (guint i = 0; i < entries->len; i++) {
    const Entry *entry = &g_array_index (entries, Entry, i);

    if (!drv_grid_put (grid, entry->row, entry->column, entry->cell, error))
      return NULL;
  }
  return g_steal_pointer (&grid);
}

static gboolean
add_sheet (DrvContainer *file, DrvBiff *biff, GError **error)
{
  gsize offset = drv_biff_read (biff, 4);
  gboolean hidden = (drv_biff_read (biff, 1) & 3) != 0;
  gboolean has_cells = drv_biff_read (biff, 1) == 0;
  g_autofree char *name = drv_biff_read_string (biff, 1);
  DrvSourceSheet *sheet = has_cells ? drv_container_add_sheet (file, name, hidden, error) : NULL;

  if (sheet != NULL)
    sheet->offset = offset;
  return sheet != NULL || !has_cells;
}

static void
read_strings (Workbook *self, DrvBiff *biff)
{
  guint64 n = drv_biff_read (biff, 8) >> 32;

  /* Some writers overstate the count. */
  for (drv_biff_continue (biff); n > 0 && biff->position < biff->end && !biff->overrun; n--) {
    g_ptr_array_add (self->strings, drv_biff_read_string (biff, 2));
    drv_biff_continue (biff);
  }
}

static void
read_setting (Workbook *self, DrvBiff *biff)
{
  int id;

  if (biff->type == DATE_1904) {
    self->from_1904 = drv_biff_read (biff, 2) != 0;
  } else if (biff->type == CODE_PAGE) {
    id = (int) drv_biff_read (biff, 2);
    if (id == 10000 || id == 32768)
      g_strlcpy (biff->encoding, "MACINTOSH", sizeof biff->encoding);
    else if (id > 400 && id < 1260 && id != 1200)
      g_snprintf (biff->encoding, sizeof biff->encoding, "CP%d", id);
  } else if (biff->type == FORMAT) {
    id = (int) drv_biff_read (biff, 2);
    g_hash_table_insert (self->formats, GINT_TO_POINTER (id),
                         drv_biff_read_string (biff, biff->unicode ? 2 : 1));
  } else if (biff->type == XF) {
    id = (int) (drv_biff_read (biff, 4) >> 16);

    guint8 date =
        drv_excel_format_is_date (id, g_hash_table_lookup (self->formats, GINT_TO_POINTER (id)));
    g_byte_array_append (self->date_styles, &date, 1);
  } else if (biff->type == SHARED_STRINGS) {
    read_strings (self, biff);
  }
}

gboolean
drv_xls_open (DrvContainer *file, GBytes *stream, GError **error)
{
  Workbook *self = g_new0 (Workbook, 1);
  DrvBiff *biff = &self->start;

  self->stream = g_bytes_ref (stream);
  self->formats = g_hash_table_new_full (NULL, NULL, NULL, g_free);
  self->date_styles = g_byte_array_new ();
  self->strings = g_ptr_array_new_with_free_func (g_free);
  file->read = read_sheet;
  file->data = self;
  file->free_data = free_workbook;

  *biff = (DrvBiff){ .encoding = "CP1252" };
  biff->data = g_bytes_get_data (stream, &biff->size);
  if (!drv_biff_next (biff) || biff->type != BEGINNING_OF_FILE)
    return drv_container_refuse_damaged (error);
  biff->unicode = drv_biff_read (biff, 2) == BIFF8;
  /* Web servers write a lone sheet, with no workbook around it. */
  if (drv_biff_read (biff, 2) == WORKSHEET)
    return drv_container_add_sheet (file, NULL, FALSE, error) != NULL;

  while (biff->type != END_OF_FILE) {
    if (biff->overrun || !drv_biff_next (biff))
      return drv_container_refuse_damaged (error);
    if (biff->type == FILE_PASS)
      return drv_container_refuse_encrypted (error);
    if (biff->type == BOUND_SHEET && !add_sheet (file, biff, error))
      return FALSE;
    read_setting (self, biff);
  }
  return TRUE;
}
