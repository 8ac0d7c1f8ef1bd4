#include "import/drv-container.h"

#include <libxml/parser.h>
#include <string.h>

#define SNIFF_BYTES 4096

gboolean
drv_container_refuse_damaged (GError **error)
{
  return drv_fail (error, NULL,
                   _ ("The file is damaged or was cut short. Get it again, or open it in a "
                      "spreadsheet program and save a copy."));
}

gboolean
drv_container_refuse_encrypted (GError **error)
{
  return drv_fail (error, NULL,
                   _ ("The file is encrypted. Open it with its password, and save a copy without "
                      "one."));
}

gboolean
drv_container_refuse_format (GError **error)
{
  return drv_fail (error, NULL,
                   _ ("The file is not in a format that Deriva reads. Save the table as CSV, XLSX, "
                      "XLS or ODS."));
}

DrvSourceSheet *
drv_container_get_sheet (const DrvContainer *self, guint index)
{
  return &g_array_index (self->sheets, DrvSourceSheet, index);
}

DrvSourceSheet *
drv_container_add_sheet (DrvContainer *self, const char *name, gboolean hidden, GError **error)
{
  if (self->sheets->len == DRV_MAX_SHEETS) {
    drv_set_error (error, NULL, _ ("The workbook has more than %d sheets, which is the limit."),
                   DRV_MAX_SHEETS);
    return NULL;
  }

  DrvSourceSheet sheet = { name ? g_utf8_make_valid (name, -1) : NULL, hidden,
                           g_strcmp0 (name, "_deriva") == 0 };
  g_array_append_val (self->sheets, sheet);
  return drv_container_get_sheet (self, self->sheets->len - 1);
}

DrvGrid *
drv_container_take_grid (DrvContainer *self, guint index, GError **error)
{
  DrvSourceSheet *sheet = drv_container_get_sheet (self, index);

  if (self->read != NULL)
    return self->read (self, sheet, error);
  return sheet->grid != NULL ? g_steal_pointer (&sheet->grid) : drv_grid_new ();
}

static GsfInput *
open_child (GsfInput *folder, const char *name)
{
  GsfInfile *infile = GSF_IS_INFILE (folder) ? GSF_INFILE (folder) : NULL;

  for (int i = 0, n = infile ? gsf_infile_num_children (infile) : 0; i < n; i++) {
    const char *found = gsf_infile_name_by_index (infile, i);

    if (found != NULL && g_ascii_strcasecmp (found, name) == 0)
      return gsf_infile_child_by_index (infile, i);
  }
  return NULL;
}

GsfInput *
drv_container_open_part (GsfInfile *archive, const char *path)
{
  g_auto (GStrv) names = g_strsplit (path, "/", 16);
  GsfInput *input = g_object_ref (GSF_INPUT (archive));

  for (GStrv name = names; *name != NULL && input != NULL; name++) {
    g_autoptr (GsfInput) folder = input;

    input = **name != '\0' ? open_child (folder, *name) : g_object_ref (folder);
  }
  return input;
}

GBytes *
drv_container_read_part (DrvContainer *self, GsfInput *part, GError **error)
{
  g_autoptr (GByteArray) bytes = g_byte_array_new ();
  gsf_off_t size = gsf_input_size (part);

  if (!drv_grid_check_unpacked (size, error) ||
      !drv_grid_check_unpacked (self->n_unpacked += size, error))
    return NULL;
  /* In pieces, since the size is only what the file claims. */
  for (gsf_off_t n; (n = MIN (gsf_input_remaining (part), 1 << 20)) > 0;) {
    const guint8 *piece = gsf_input_read (part, n, NULL);

    if (piece == NULL) {
      drv_container_refuse_damaged (error);
      return NULL;
    }
    g_byte_array_append (bytes, piece, (guint) n);
  }
  return g_byte_array_free_to_bytes (g_steal_pointer (&bytes));
}

gboolean
drv_excel_format_is_date (int id, const char *code)
{
  gboolean month = FALSE, clock = FALSE;

  /* ECMA-376 part 1, 18.8.30, with the East Asian dates. */
  if (code == NULL)
    return (id >= 14 && id <= 17) || id == 22 || (id >= 27 && id <= 31) || (id >= 34 && id <= 36) ||
           (id >= 50 && id <= 58);
  for (const char *p = code; *p != '\0' && *p != ';'; p++) {
    char letter = g_ascii_tolower (*p);

    if (letter == 'y' || letter == 'd')
      return TRUE;
    if (letter == '0' || letter == '#')
      return FALSE;
    month |= letter == 'm';
    clock |= letter == 'h' || letter == 's' || letter == ':';
    if (*p == '"' || *p == '[')
      p = strchr (p + 1, *p == '[' ? ']' : '"');
    else if (strchr ("\\_*", *p) != NULL)
      p++;
    if (p == NULL || *p == '\0')
      break;
  }
  return month && !clock;
}

static DrvGrid *
read_text (DrvContainer *self, const DrvSourceSheet *sheet, GError **error)
{
  return drv_text_read (self->data, self->reader, error);
}

static DrvGrid *
read_zipped_text (DrvContainer *self, const DrvSourceSheet *sheet, GError **error)
{
  g_autoptr (GsfInput) part = drv_container_open_part (self->data, sheet->name);
  g_autoptr (GBytes) bytes = part ? drv_container_read_part (self, part, error) : NULL;

  if (part == NULL)
    drv_container_refuse_damaged (error);
  return bytes ? drv_text_read (bytes, self->reader, error) : NULL;
}

/* Offices often send their CSV files zipped, and each stands for a sheet. */
static gboolean
open_zipped_texts (DrvContainer *self, GsfInfile *archive, GError **error)
{
  for (int i = 0; i < gsf_infile_num_children (archive); i++) {
    const char *name = gsf_infile_name_by_index (archive, i);

    if (name != NULL &&
        g_regex_match_simple ("\\.(csv|tsv|txt)$", name, G_REGEX_CASELESS | G_REGEX_RAW, 0) &&
        drv_container_add_sheet (self, name, FALSE, error) == NULL)
      return FALSE;
  }
  self->read = read_zipped_text;
  self->data = g_object_ref (archive);
  self->free_data = g_object_unref;
  return self->sheets->len > 0 || drv_container_refuse_format (error);
}

static gboolean
contains (GBytes *bytes, gsize limit, const char *part)
{
  gsize size;
  const char *text = g_bytes_get_data (bytes, &size);

  return size > 0 && g_strstr_len (text, (gssize) MIN (size, limit), part) != NULL;
}

static gboolean
open_zip (DrvContainer *self, GsfInput *input, gboolean encrypted, GError **error)
{
  g_autoptr (GsfInfile) archive = gsf_infile_zip_new (input, NULL);

  if (encrypted)
    return drv_container_refuse_encrypted (error);
  if (archive == NULL)
    return drv_container_refuse_damaged (error);

  g_autoptr (GsfInput) manifest = drv_container_open_part (archive, "META-INF/manifest.xml");
  g_autoptr (GBytes) listing = manifest ? drv_container_read_part (self, manifest, NULL) : NULL;
  if (listing != NULL && contains (listing, G_MAXINT, "encryption-data"))
    return drv_container_refuse_encrypted (error);

  g_autoptr (GsfInput) content = drv_container_open_part (archive, "content.xml");
  if (content != NULL)
    return drv_ods_open (self, content, error);

  g_autoptr (GsfInput) binary = drv_container_open_part (archive, "xl/workbook.bin");
  g_autoptr (GsfInput) letter = drv_container_open_part (archive, "word");
  if (binary != NULL || letter != NULL)
    return drv_container_refuse_format (error);

  g_autoptr (GsfInput) relations = drv_container_open_part (archive, "_rels");
  g_autoptr (GsfInput) folder = drv_container_open_part (archive, "xl");
  return relations != NULL || folder != NULL ? drv_xlsx_open (self, archive, error)
                                             : open_zipped_texts (self, archive, error);
}

static gboolean
open_ole (DrvContainer *self, GsfInput *input, GError **error)
{
  g_autoptr (GsfInfile) archive = gsf_infile_msole_new (input, NULL);

  if (archive == NULL)
    return drv_container_refuse_damaged (error);
  for (int i = 0; i < gsf_infile_num_children (archive); i++)
    if (g_strcmp0 (gsf_infile_name_by_index (archive, i), "EncryptedPackage") == 0)
      return drv_container_refuse_encrypted (error);

  g_autoptr (GsfInput) part = drv_container_open_part (archive, "Workbook");
  if (part == NULL)
    part = drv_container_open_part (archive, "Book");
  if (part == NULL) {
    g_autoptr (GsfInput) letter = drv_container_open_part (archive, "WordDocument");
    return letter != NULL ? drv_container_refuse_format (error)
                          : drv_container_refuse_damaged (error);
  }

  g_autoptr (GBytes) stream = drv_container_read_part (self, part, error);
  return stream != NULL && drv_xls_open (self, stream, error);
}

static gboolean
begins_with (GBytes *bytes, const char *signature)
{
  return g_bytes_get_size (bytes) >= strlen (signature) &&
         memcmp (g_bytes_get_data (bytes, NULL), signature, strlen (signature)) == 0;
}

static gboolean
open_format (DrvContainer *self, GBytes *bytes, GError **error)
{
  gsize size;
  const guint8 *data = g_bytes_get_data (bytes, &size);

  if (size == 0)
    return drv_fail (error, NULL, _ ("The file is empty."));

  g_autoptr (GsfInput) input = gsf_input_memory_new (data, (gsf_off_t) size, FALSE);
  if (begins_with (bytes, "PK\3\4"))
    return open_zip (self, input, size > 6 && (data[6] & 1) != 0, error);
  if (begins_with (bytes, "\xd0\xcf\x11\xe0"))
    return open_ole (self, input, error);
  if (begins_with (bytes, "\x09\x08") && size > 4 && data[3] == 0)
    return drv_xls_open (self, bytes, error);
  if (begins_with (bytes, "%PDF") || begins_with (bytes, "{\\rtf"))
    return drv_container_refuse_format (error);
  if (contains (bytes, SNIFF_BYTES, "<office:document"))
    return drv_ods_open (self, input, error);
  if (contains (bytes, SNIFF_BYTES, "Workbook") && !contains (bytes, SNIFF_BYTES, "<html") &&
      contains (bytes, SNIFF_BYTES, "urn:schemas-microsoft-com:office:spreadsheet"))
    return drv_xml_2003_open (self, input, error);

  self->read = read_text;
  self->data = bytes;
  return drv_container_add_sheet (self, NULL, FALSE, error) != NULL;
}

static void
ignore_message (const char *domain, GLogLevelFlags level, const char *message, gpointer data)
{
}

/* libgsf logs what it finds wrong with a file, which here becomes a refusal. */
static void
prepare_libraries (void)
{
  static const char *const domains[] = { "libgsf", "libgsf:zip", "libgsf:msole" };
  static gsize done;

  if (!g_once_init_enter (&done))
    return;
  for (gsize i = 0; i < G_N_ELEMENTS (domains); i++)
    g_log_set_handler (domains[i], G_LOG_LEVEL_WARNING | G_LOG_LEVEL_CRITICAL | G_LOG_FLAG_FATAL,
                       ignore_message, NULL);
  gsf_init ();
  xmlInitParser ();
  g_once_init_leave (&done, 1);
}

static void
clear_sheet (gpointer data)
{
  DrvSourceSheet *sheet = data;

  g_free (sheet->name);
  g_free (sheet->part);
  drv_grid_free (sheet->grid);
}

DrvContainer *
drv_container_open (GBytes *bytes, DrvReader *reader, GError **error)
{
  g_autoptr (DrvContainer) self = g_new0 (DrvContainer, 1);

  prepare_libraries ();
  self->sheets = g_array_new (FALSE, FALSE, sizeof (DrvSourceSheet));
  self->reader = reader;
  g_array_set_clear_func (self->sheets, clear_sheet);
  if (!drv_grid_check_unpacked ((gint64) g_bytes_get_size (bytes), error) ||
      !open_format (self, bytes, error))
    return NULL;
  return self->sheets->len > 0 || drv_container_refuse_format (error) ? g_steal_pointer (&self)
                                                                      : NULL;
}

void
drv_container_free (DrvContainer *self)
{
  if (self == NULL)
    return;
  if (self->free_data != NULL)
    self->free_data (self->data);
  g_array_unref (self->sheets);
  g_free (self);
}
