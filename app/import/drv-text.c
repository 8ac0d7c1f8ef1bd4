#include <string.h>

#include "import/drv-container.h"
#include "import/drv-delimited.h"

#define SNIFF_BYTES 4096

static const struct {
  char separator;
  const char *choice;
  const char *remark;
} separators[] = {
  { ',', "comma", N_ ("Cells are separated by commas.") },
  { ';', "semicolon", N_ ("Cells are separated by semicolons.") },
  { '\t', "tab", N_ ("Cells are separated by tabs.") },
  { '|', "bar", N_ ("Cells are separated by vertical bars.") },
  { ' ', "space", N_ ("Cells are separated by spaces.") },
  { DRV_NO_SEPARATOR, "none", N_ ("Each line is one cell.") },
};

/* UTF-16 shows by its byte-order mark, or by the zero in every other byte. */
static const char *
guess_wide_encoding (const guchar *data, gsize size)
{
  gsize n = MIN (size, SNIFF_BYTES), zeros[2] = { 0 };

  if (size >= 4 && (memcmp (data, "\xff\xfe\0\0", 4) == 0 || memcmp (data, "\0\0\xfe\xff", 4) == 0))
    return data[0] != 0 ? "UTF-32LE" : "UTF-32BE";
  for (gsize i = 0; i < n; i++)
    zeros[i % 2] += data[i] == 0;
  if (size >= 2 &&
      ((data[0] == 0xff && data[1] == 0xfe) || (zeros[1] > n / 3 && zeros[0] < n / 16)))
    return "UTF-16LE";
  if (size >= 2 &&
      ((data[0] == 0xfe && data[1] == 0xff) || (zeros[0] > n / 3 && zeros[1] < n / 16)))
    return "UTF-16BE";
  return NULL;
}

/* Valid UTF-8 is hardly ever an accident. Among the old encodings, Windows has its accented letters
 * above 0xc0, where the Mac and DOS have signs, and has signs where they have letters. */
static const char *
guess_narrow_encoding (const char *text, gsize size)
{
  static const char mac_letters[] = "\x87\x88\x89\x8a\x8b\x8d\x8e\x8f\x90\x99\x9a\x9b\x9f";
  gsize n_valid = 0, n_invalid = 0, n_windows = 0, n_mac = 0;

  if (g_utf8_validate_len (text, size, NULL))
    return "UTF-8";
  for (gsize i = 0; i < size; i++) {
    if ((guchar) text[i] < 0x80)
      continue;
    if (g_unichar_validate (g_utf8_get_char_validated (text + i, (gssize) (size - i)))) {
      n_valid++;
      i += g_utf8_skip[(guchar) text[i]] - 1;
      continue;
    }
    n_invalid++;
    n_windows += (guchar) text[i] >= 0xe0 && strchr ("\xe7\xea\xee\xf2", text[i]) == NULL;
    n_mac += strchr (mac_letters, text[i]) != NULL && i > 0 && g_ascii_isalpha (text[i - 1]) &&
             text[i] != '\x99' && text[i] != '\x9a';
  }
  return n_valid > n_invalid ? "UTF-8" : n_mac > n_windows ? "Macintosh" : "Windows-1252";
}

/* Through a table, since a converter would refuse the whole text for one unassigned byte. */
static GBytes *
decode_narrow (const guchar *data, gsize size, const char *encoding)
{
  GString *text = g_string_sized_new (size + size / 16);
  char letters[128][4];

  for (int i = 0; i < 128; i++) {
    char byte = (char) (128 + i);
    g_autofree char *letter = g_convert (&byte, 1, "UTF-8", encoding, NULL, NULL, NULL);

    g_strlcpy (letters[i], letter ? letter : "\ufffd", sizeof letters[i]);
  }
  for (gsize i = 0; i < size; i++) {
    if (data[i] < 128)
      g_string_append_c (text, (char) data[i]);
    else
      g_string_append (text, letters[data[i] - 128]);
  }
  return g_string_free_to_bytes (text);
}

static gboolean
is_binary (const char *text, gsize size)
{
  gsize n = MIN (size, SNIFF_BYTES), n_controls = 0;

  for (gsize i = 0; i < n; i++)
    n_controls += (guchar) text[i] < ' ' && !g_ascii_isspace (text[i]);
  return 50 * n_controls > n + 50 || (size > 0 && memchr (text, 0, size) != NULL);
}

/* Without the padding and the end-of-file mark that old programs leave. */
static gsize
trim_end (const char *text, gsize size)
{
  while (size > 0 && (text[size - 1] == '\0' || text[size - 1] == '\x1a'))
    size--;
  return size;
}

static GBytes *
decode (GBytes *bytes, const char **encoding, GError **error)
{
  gsize size;
  const char *data = g_bytes_get_data (bytes, &size);

  if (*encoding == NULL)
    *encoding = guess_wide_encoding ((const guchar *) data, size);
  if (*encoding != NULL && g_str_has_prefix (*encoding, "UTF-") &&
      !g_str_equal (*encoding, "UTF-8")) {
    char *text = g_convert (data, (gssize) size, "UTF-8", *encoding, NULL, &size, NULL);

    if (text == NULL)
      drv_set_error (error, "encoding",
                     _ ("The file is not whole text in %s. It may have been cut short, or have "
                        "another encoding."),
                     *encoding);
    return text ? g_bytes_new_take (text, trim_end (text, size)) : NULL;
  }

  size = trim_end (data, size);
  if (is_binary (data, size))
    return g_bytes_new_from_bytes (bytes, 0, size);
  if (*encoding == NULL)
    *encoding = guess_narrow_encoding (data, size);
  if (!g_str_equal (*encoding, "UTF-8"))
    return decode_narrow ((const guchar *) data, size, *encoding);
  if (g_utf8_validate_len (data, size, NULL))
    return g_bytes_new_from_bytes (bytes, 0, size);

  char *mended = g_utf8_make_valid (data, (gssize) size);
  return g_bytes_new_take (mended, strlen (mended));
}

static gboolean
is_markup (const char *text, gsize size)
{
  g_autofree char *start = g_ascii_strdown (text, (gssize) MIN (size, SNIFF_BYTES));
  const char *first = start + strspn (start, " \t\r\n");

  return (*first == '<' && (strchr ("!?", first[1]) != NULL || strstr (first, "</") != NULL ||
                            strstr (first, "<html") != NULL)) ||
         strstr (start, "<table") != NULL;
}

static gboolean
is_json (const char *text, gsize size)
{
  g_autofree char *start = g_strndup (text, MIN (size, 64));

  return g_regex_match_simple ("^\\s*(\\[\\s*)?\\{\\s*\"", start, G_REGEX_RAW, 0);
}

/* Text has no end mark, but a last line that stops short of the others suggests a broken download.
 */
static void
warn_if_cut (const DrvGrid *grid, const char *text, gsize size, DrvReader *reader)
{
  int counts[3] = { 0 };
  int line = 0;

  if (grid->n_rows < 4 || strchr ("\r\n", text[size - 1]) != NULL || grid->separator == ' ')
    return;
  for (gsize i = size - 1; i > 0 && line < 3; i--) {
    counts[line] += text[i] == grid->separator;
    line += text[i] == '\n';
  }

  const DrvGridCell *first = drv_grid_get (grid, grid->n_rows - 1, 0);
  if (counts[0] < counts[1] && counts[1] == counts[2] && first->kind == DRV_CELL_TEXT &&
      g_ascii_isdigit (*first->text) && grid->separator != DRV_NO_SEPARATOR)
    drv_reader_warn (reader, _ ("The last row is shorter than the others. The file may have been "
                                "cut short."));
}

static DrvGrid *
read_delimited (const char *text,
                gsize size,
                const char *encoding,
                DrvReader *reader,
                GError **error)
{
  const char *chosen = drv_spec_get (reader->choices, "separator");
  gboolean doubtful = FALSE;
  char guess = chosen ? 0 : drv_delimited_guess_separator (text, size, &doubtful);
  gsize i = 0;

  while (separators[i].separator != guess && g_strcmp0 (separators[i].choice, chosen) != 0)
    i++;
  drv_reader_remark (reader, _ ("The file is text in %s."), encoding);
  drv_reader_remark (reader, "%s", _ (separators[i].remark));
  if (doubtful && !drv_spec_is (reader->choices, "decimal", "comma")) {
    reader->ambiguous = TRUE;
    drv_reader_warn (reader, _ ("The commas were read as decimal marks. If they separate two "
                                "columns, choose the separator."));
  }

  DrvGrid *grid =
      drv_delimited_read (text, size, separators[i].separator, reader->cancellable, error);
  if (grid != NULL)
    warn_if_cut (grid, text, size, reader);
  return grid;
}

DrvGrid *
drv_text_read (GBytes *bytes, DrvReader *reader, GError **error)
{
  const char *chosen = drv_spec_get (reader->choices, "encoding");
  g_autofree char *upper = chosen ? g_ascii_strup (chosen, -1) : NULL;
  const char *encoding = upper;

  if (g_bytes_get_size (bytes) == 0)
    return drv_grid_new ();

  g_autoptr (GBytes) decoded = decode (bytes, &encoding, error);
  if (decoded == NULL)
    return NULL;

  gsize size;
  const char *text = g_bytes_get_data (decoded, &size);
  for (; size >= 3 && memcmp (text, "\ufeff", 3) == 0; size -= 3)
    text += 3;
  if (size == 0)
    return drv_grid_new ();
  if (is_binary (text, size) || is_json (text, size) || !g_utf8_validate_len (text, size, NULL)) {
    drv_container_refuse_format (error);
    return NULL;
  }
  if (!is_markup (text, size))
    return read_delimited (text, size, encoding, reader, error);
  drv_reader_remark (reader, _ ("The file is a web page in %s."), encoding);
  return drv_html_read (text, size, reader->cancellable, error);
}
