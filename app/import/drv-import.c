#include "import/drv-import.h"

#include <string.h>

#include "import/drv-container.h"
#include "import/drv-grid-view.h"
#include "import/drv-interpret.h"
#include "import/drv-words.h"

/* A sheet with fewer rows than this is read only if no other has more: it may be a summary. */
#define ENOUGH_ROWS 8
#define MAX_LINES_SIZE (1 << 25)

/* What came of reading one sheet. */
typedef struct {
  guint index;
  DrvReader *reader;
  DrvDataset *dataset;
  GError *error;
  int n_cells;
  gboolean small;
  gboolean preface; /* named as notes or contents are, and not a plain table of numbers */
} Attempt;

static void
attempt_clear (Attempt *self)
{
  g_clear_pointer (&self->reader, drv_reader_free);
  g_clear_pointer (&self->dataset, drv_dataset_unref);
  g_clear_error (&self->error);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Attempt, attempt_clear)

static void
report_uncomputed (Attempt *self, int n_formulas)
{
  g_autofree char *message =
      g_strdup_printf (_ ("Formulas that were saved without their results: %d. Open the file in a "
                          "spreadsheet program and save it again."),
                       n_formulas);

  drv_reader_warn (self->reader, "%s", message);
  if (self->reader->no_data) {
    g_clear_error (&self->error);
    drv_set_error (&self->error, NULL, "%s", message);
  }
}

/* A spreadsheet that expects another separator leaves each line of a CSV file whole in one cell. */
static gboolean
holds_lines (const DrvGrid *grid, const DrvSpec *choices)
{
  gint64 n_bytes = 0;
  int n_lines = 0;

  if (grid->n_columns != 1 || drv_spec_is_set (choices, "separator") ||
      drv_spec_is_set (choices, "encoding"))
    return FALSE;
  for (int row = 0; row < grid->n_rows && n_bytes < MAX_LINES_SIZE; row++) {
    const DrvGridCell *cell = drv_grid_get (grid, row, 0);

    if (cell->kind != DRV_CELL_TEXT)
      continue;
    n_bytes += (gint64) strlen (cell->text);
    n_lines += strpbrk (cell->text, ",;\t") != NULL &&
               strpbrk (cell->text, G_CSET_DIGITS) != NULL && !drv_cell_is_number (cell);
  }
  return n_bytes < MAX_LINES_SIZE && n_lines > 1 && 2 * n_lines > grid->n_rows;
}

/* Reads such lines as text, and keeps that reading if it finds dates. */
static void
split_lines (Attempt *self, const DrvGrid *grid)
{
  g_autoptr (DrvReader) reader = drv_reader_new (self->reader->choices, self->reader->cancellable);
  GString *text = g_string_new (NULL);
  DrvLabel buffer;

  for (int row = 0; row < grid->n_rows; row++)
    g_string_append_c (
        g_string_append (text, drv_cell_to_text (drv_grid_get (grid, row, 0), &buffer)), '\n');

  g_autoptr (GBytes) bytes = g_string_free_to_bytes (text);
  g_autoptr (DrvGrid) split = drv_text_read (bytes, reader, NULL);
  g_autoptr (DrvDataset) dataset = split ? drv_interpret (split, reader, NULL) : NULL;

  if (dataset == NULL || dataset->frequency == DRV_FREQUENCY_UNDATED)
    return;
  attempt_clear (self);
  self->reader = g_steal_pointer (&reader);
  self->dataset = g_steal_pointer (&dataset);
}

static gboolean
is_named_as_preface (const char *name)
{
  return name != NULL &&
         drv_words_mention (
             name, " index indice contents content contenido conteudo sumario sommaire inhalt "
                   "inhaltsverzeichnis notes notas hinweise readme metadata metadados metadatos ");
}

static Attempt
read_sheet (DrvContainer *file, guint index)
{
  DrvReader *shared = file->reader;
  Attempt self = { index, drv_reader_new (shared->choices, shared->cancellable) };

  file->reader = self.reader;
  g_autoptr (DrvGrid) grid = drv_container_take_grid (file, index, &self.error);
  file->reader = shared;
  if (grid == NULL)
    return self;

  self.n_cells = grid->n_cells + grid->n_rows;
  self.small = MAX (grid->n_rows, grid->n_columns) < ENOUGH_ROWS;
  if (grid->n_cells == 0 && file->sheets->len == 1) {
    self.reader->no_data = TRUE;
    drv_set_error (&self.error, NULL, _ ("The file is empty."));
  } else {
    self.dataset = drv_interpret (grid, self.reader, &self.error);
  }
  if (self.reader->no_data && holds_lines (grid, shared->choices))
    split_lines (&self, grid);
  self.preface = is_named_as_preface (drv_container_get_sheet (file, index)->name) &&
                 (self.dataset == NULL || self.reader->wordy);
  if (grid->n_uncomputed > 0)
    report_uncomputed (&self, grid->n_uncomputed);
  return self;
}

/* Whether to look no further. A real table that cannot be read is reported, not passed over. */
static gboolean
is_decisive (const Attempt *self)
{
  if (self->preface)
    return FALSE;
  if (self->dataset == NULL)
    return !self->reader->no_data && !self->small && drv_error_get_option (self->error) == NULL;
  return self->dataset->n_rows >= ENOUGH_ROWS &&
         (self->dataset->frequency != DRV_FREQUENCY_UNDATED || !self->reader->wordy);
}

static gint64
rate (const Attempt *self)
{
  if (self->dataset == NULL)
    return self->reader == NULL ? 0 : self->reader->no_data ? 1 : 2;

  gboolean dated = self->dataset->frequency != DRV_FREQUENCY_UNDATED && self->dataset->n_rows > 2 &&
                   !self->preface;
  return 2 + (gint64) dated * DRV_MAX_CELLS +
         (gint64) self->dataset->n_rows * drv_dataset_get_n_variables (self->dataset);
}

/* The first visible sheet that holds data, and not notes or a list of contents. */
static Attempt
read_best_sheet (DrvContainer *file)
{
  Attempt best = { 0 };
  gint64 n_cells = 0;

  for (guint i = 0; i < file->sheets->len && n_cells <= DRV_MAX_CELLS; i++) {
    if (drv_container_get_sheet (file, i)->hidden)
      continue;

    Attempt attempt = read_sheet (file, i);
    gboolean decisive = is_decisive (&attempt);

    n_cells += attempt.n_cells;
    if (decisive || rate (&attempt) > rate (&best)) {
      attempt_clear (&best);
      best = attempt;
    } else {
      attempt_clear (&attempt);
    }
    if (decisive)
      break;
  }
  return best.reader != NULL ? best : read_sheet (file, 0);
}

static GStrv
list_sheets (const DrvContainer *file)
{
  g_autoptr (GStrvBuilder) names = g_strv_builder_new ();

  if (drv_container_get_sheet (file, 0)->name == NULL)
    return NULL;
  for (guint i = 0; i < file->sheets->len; i++)
    if (!drv_container_get_sheet (file, i)->has_project)
      g_strv_builder_add (names, drv_container_get_sheet (file, i)->name);
  return g_strv_builder_end (names);
}

static char *
fold_name (const char *name)
{
  g_autofree char *normal = g_utf8_normalize (name, -1, G_NORMALIZE_NFC);

  return g_strstrip (g_utf8_casefold (normal, -1));
}

/* By its name, or else its name in any case, or else its number from 1. */
static int
find_sheet (const DrvContainer *file, const char *wanted, GError **error)
{
  g_autofree char *folded = fold_name (wanted);
  g_autoptr (GPtrArray) names = g_ptr_array_new ();
  int found = -1;
  guint64 number;

  for (guint i = 0; i < file->sheets->len; i++) {
    char *name = drv_container_get_sheet (file, i)->name;
    g_autofree char *other = fold_name (name);

    if (g_str_equal (name, wanted) || (found < 0 && g_str_equal (other, folded)))
      found = (int) i;
    g_ptr_array_add (names, name);
  }
  if (found < 0 && g_ascii_string_to_unsigned (wanted, 10, 1, names->len, &number, NULL))
    found = (int) number - 1;

  g_autofree char *list = drv_excerpt_list (names, 20);
  if (found < 0)
    drv_set_error (error, "sheet", _ ("There is no sheet “%s”. The sheets are: %s."), wanted, list);
  return found;
}

/* The project in a workbook that Deriva exported, in pieces down the first column. */
static char *
read_project (DrvContainer *file)
{
  for (guint i = 0; i < file->sheets->len; i++) {
    g_autoptr (DrvGrid) grid = drv_container_get_sheet (file, i)->has_project
                                   ? drv_container_take_grid (file, i, NULL)
                                   : NULL;

    if (grid == NULL || grid->n_rows == 0)
      continue;

    GString *json = g_string_new (NULL);
    DrvLabel buffer;

    for (int row = 0; row < grid->n_rows && json->len < DRV_MAX_UNPACKED / 2; row++)
      g_string_append (json, drv_cell_to_text (drv_grid_get (grid, row, 0), &buffer));
    return g_string_free (json, FALSE);
  }
  return NULL;
}

/* In such a workbook, the data are on the last visible sheet but one; −1 if there is none. */
static int
find_exported_data (const DrvContainer *file)
{
  for (int i = (int) file->sheets->len - 1, n_visible = 0; i >= 0; i--)
    if (!drv_container_get_sheet (file, i)->hidden &&
        !drv_container_get_sheet (file, i)->has_project && ++n_visible == 2)
      return i;
  return -1;
}

static char *
describe (const DrvImport *self, GPtrArray *remarks)
{
  const DrvDataset *data = self->dataset;
  g_autofree char *range =
      drv_date_describe_range (data->frequency, data->ticks[0], data->ticks[data->n_rows - 1]);

  if (self->sheet != NULL)
    g_ptr_array_insert (remarks, 0,
                        g_strdup_printf (_ ("The data are on the sheet “%s”."), self->sheet));
  g_ptr_array_insert (remarks, 0, g_strdup_printf ("%s.", range));
  return g_strjoinv (" ", (char **) remarks->pdata);
}

static DrvImport *
read_container (DrvContainer *file, GError **error)
{
  g_autoptr (DrvImport) self = g_new0 (DrvImport, 1);
  const char *wanted = drv_spec_get (file->reader->choices, "sheet");

  self->sheets = list_sheets (file);
  self->project = read_project (file);

  int index = self->project != NULL ? find_exported_data (file) : -1;
  if (wanted != NULL && self->sheets != NULL && (index = find_sheet (file, wanted, error)) < 0)
    return NULL;

  g_auto (Attempt) attempt = index >= 0 ? read_sheet (file, index) : read_best_sheet (file);
  self->sheet = g_strdup (drv_container_get_sheet (file, attempt.index)->name);
  if (attempt.dataset == NULL) {
    if (file->sheets->len > 1 && (index >= 0 || !attempt.reader->no_data))
      g_prefix_error (&attempt.error, _ ("Sheet “%s”: "), self->sheet);
    g_propagate_error (error, g_steal_pointer (&attempt.error));
    return NULL;
  }
  if (wanted != NULL && self->sheets == NULL)
    drv_reader_warn (attempt.reader, _ ("The file has no sheets, so “%s” was ignored."), wanted);

  self->dataset = g_steal_pointer (&attempt.dataset);
  self->description = describe (self, attempt.reader->remarks);
  self->warnings = g_strdupv ((char **) attempt.reader->warnings->pdata);
  self->ambiguous = attempt.reader->ambiguous;
  return g_steal_pointer (&self);
}

static void
name_file (GError **error, const char *name)
{
  g_autofree char *base = g_filename_display_basename (name);

  if (error != NULL && !g_error_matches (*error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    g_prefix_error (error, "%s: ", base);
}

DrvImport *
drv_import_bytes (GBytes *bytes,
                  const char *name,
                  const DrvSpec *reading,
                  GCancellable *cancellable,
                  GError **error)
{
  g_autoptr (DrvSpec) automatic = drv_spec_new_for_model (&drv_import_model);
  g_autoptr (DrvReader) reader = drv_reader_new (reading ? reading : automatic, cancellable);
  g_autoptr (DrvContainer) file = drv_container_open (bytes, reader, error);
  DrvImport *self = file ? read_container (file, error) : NULL;

  if (self == NULL)
    name_file (error, name);
  return self;
}

/* Reads no more than the limit, even from a pipe or a device. */
static GBytes *
load (const char *path, GCancellable *cancellable, GError **error)
{
  g_autoptr (GFile) file = g_file_new_for_path (path);
  g_autoptr (GFileInputStream) stream = g_file_read (file, cancellable, error);

  if (stream == NULL)
    return NULL;

  g_autoptr (GFileInfo) info =
      g_file_input_stream_query_info (stream, G_FILE_ATTRIBUTE_STANDARD_SIZE, cancellable, NULL);
  gint64 expected = info ? g_file_info_get_size (info) : 0;
  g_autofree char *data = NULL;
  gsize size = 0, n;

  for (gsize room = expected + 1; drv_grid_check_unpacked (MAX (expected, (gint64) size), error);
       room = MIN (2 * room + 4096, DRV_MAX_UNPACKED + 1)) {
    data = g_realloc (data, room);
    if (!g_input_stream_read_all (G_INPUT_STREAM (stream), data + size, room - size, &n,
                                  cancellable, error))
      return NULL;
    size += n;
    if (size < room)
      return g_bytes_new_take (g_steal_pointer (&data), size);
  }
  name_file (error, path);
  return NULL;
}

DrvImport *
drv_import_file (const char *path,
                 const DrvSpec *reading,
                 GCancellable *cancellable,
                 GError **error)
{
  g_autoptr (GBytes) bytes = load (path, cancellable, error);

  return bytes ? drv_import_bytes (bytes, path, reading, cancellable, error) : NULL;
}

GStrv
drv_import_list_sheets (const char *path)
{
  g_autoptr (DrvSpec) automatic = drv_spec_new_for_model (&drv_import_model);
  g_autoptr (DrvReader) reader = drv_reader_new (automatic, NULL);
  g_autoptr (GBytes) bytes = load (path, NULL, NULL);
  g_autoptr (DrvContainer) file = bytes ? drv_container_open (bytes, reader, NULL) : NULL;

  return file ? list_sheets (file) : NULL;
}

void
drv_import_free (DrvImport *self)
{
  if (self == NULL)
    return;
  drv_dataset_unref (self->dataset);
  g_free (self->description);
  g_strfreev (self->warnings);
  g_strfreev (self->sheets);
  g_free (self->sheet);
  g_free (self->project);
  g_free (self);
}
