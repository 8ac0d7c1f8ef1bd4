#include "report/drv-book.h"

#include <locale.h>

#define MAX_SHEET_NAME 31
#define MAX_CELL_CHARS 8000
#define FIRST_SOUND_SERIAL 61
#define LEAST_SCIENTIFIC 1e11
#define LINE_POINTS 15
#define MAX_ROW_POINTS 409
#define INK 0x1f3b57

static void
make_styles (DrvBook *self)
{
  static const DrvStyle wrapped[] = { DRV_STYLE_TITLE, DRV_STYLE_PROSE, DRV_STYLE_WARNING,
                                      DRV_STYLE_LINK };
  lxw_format **styles = self->styles;

  for (int i = 0; i < DRV_N_STYLES; i++) {
    styles[i] = workbook_add_format (self->workbook);
    format_set_align (styles[i], LXW_ALIGN_VERTICAL_CENTER);
  }
  format_set_font_size (styles[DRV_STYLE_TITLE], 16);
  format_set_font_size (styles[DRV_STYLE_SECTION], 12);
  for (int i = DRV_STYLE_TITLE; i <= DRV_STYLE_SECTION; i++) {
    format_set_bold (styles[i]);
    format_set_font_color (styles[i], INK);
  }
  for (gsize i = 0; i < G_N_ELEMENTS (wrapped); i++)
    format_set_text_wrap (styles[wrapped[i]]);
  for (int i = DRV_STYLE_HEAD_LEFT; i <= DRV_STYLE_HEAD_RIGHT; i++) {
    format_set_bold (styles[i]);
    format_set_font_color (styles[i], INK);
    format_set_text_wrap (styles[i]);
    format_set_bg_color (styles[i], 0xe6eef6);
    format_set_bottom (styles[i], LXW_BORDER_THIN);
    format_set_bottom_color (styles[i], INK);
  }
  format_set_font_color (styles[DRV_STYLE_WARNING], 0xa84300);
  format_set_font_color (styles[DRV_STYLE_FAINT], 0x66646b);
  format_set_font_color (styles[DRV_STYLE_FAINT_RIGHT], 0x66646b);
  format_set_font_color (styles[DRV_STYLE_LINK], 0x0563c1);
  format_set_underline (styles[DRV_STYLE_LINK], LXW_UNDERLINE_SINGLE);
  format_set_align (styles[DRV_STYLE_CELL], LXW_ALIGN_LEFT);
  format_set_indent (styles[DRV_STYLE_CELL], 1);
  format_set_indent (styles[DRV_STYLE_HEAD_INDENTED], 1);
  format_set_align (styles[DRV_STYLE_HEAD_INDENTED], LXW_ALIGN_LEFT);
  format_set_align (styles[DRV_STYLE_HEAD_RIGHT], LXW_ALIGN_RIGHT);
  format_set_align (styles[DRV_STYLE_HEAD_CENTRED], LXW_ALIGN_CENTER);
  format_set_align (styles[DRV_STYLE_FAINT_RIGHT], LXW_ALIGN_RIGHT);
}

gboolean
drv_book_open (DrvBook *self,
               const char *path,
               const char *folder,
               DrvFrequency frequency,
               gboolean large)
{
  lxw_workbook_options options = { .constant_memory = large, .tmpdir = (char *) folder };

  *self = (DrvBook){ workbook_new_opt (path, &options), frequency };
  if (self->workbook == NULL)
    return FALSE;
  self->number_formats = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  self->sheet_names = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  self->places = g_hash_table_new_full (NULL, NULL, NULL, g_free);
  g_hash_table_add (self->sheet_names, g_strdup ("history")); /* Excel keeps this name for itself */
  make_styles (self);
  return TRUE;
}

lxw_error
drv_book_close (DrvBook *self)
{
  g_hash_table_unref (self->number_formats);
  g_hash_table_unref (self->sheet_names);
  g_hash_table_unref (self->places);
  return workbook_close (self->workbook);
}

char *
drv_book_clean (const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  GString *clean = g_string_new (NULL);
  int count = 0;

  for (const char *s = valid; *s != '\0' && count++ < MAX_CELL_CHARS; s = g_utf8_next_char (s)) {
    gunichar c = g_utf8_get_char (s);

    /* Readers take _x0041_ for an escaped character, unless its underscore is itself escaped. */
    if (g_str_has_prefix (s, "_x") && strspn (s + 2, "0123456789abcdefABCDEF") == 4 && s[6] == '_')
      g_string_append (clean, "_x005F");
    g_string_append_unichar (clean, (c < ' ' && c != '\n') || c == 0xfffe || c == 0xffff ? ' ' : c);
  }
  return g_string_free (clean, FALSE);
}

static char *
make_sheet_name (DrvBook *self, const char *prefix, const char *title)
{
  g_autofree char *joined = g_strconcat (prefix, title, NULL);
  g_autofree char *legal =
      g_strstrip (g_strdelimit (drv_book_clean (joined), "[]:*?/\\'\"!\n", ' '));

  for (int copy = 1;; copy++) {
    g_autofree char *suffix =
        copy > 1 || *legal == '\0' ? g_strdup_printf (" (%d)", copy) : g_strdup ("");
    GString *name = g_string_new (NULL);
    int room = MAX_SHEET_NAME - (int) strlen (suffix);

    /* Excel counts in UTF-16. */
    for (const char *s = legal; *s != '\0' && (room -= 1 + (g_utf8_get_char (s) > 0xffff)) >= 0;
         s = g_utf8_next_char (s))
      g_string_append_unichar (name, g_utf8_get_char (s));
    g_string_append (name, suffix);
    if (g_hash_table_add (self->sheet_names, g_utf8_casefold (g_strstrip (name->str), -1)))
      return g_string_free (name, FALSE);
    g_string_free (name, TRUE);
  }
}

lxw_worksheet *
drv_book_add_sheet (DrvBook *self, const char *prefix, const char *title, gboolean landscape)
{
  enum {
    A4 = 9
  };
  g_autofree char *name = make_sheet_name (self, prefix, title);
  lxw_worksheet *sheet = workbook_add_worksheet (self->workbook, name);

  if (sheet == NULL)
    g_error ("libxlsxwriter refused the sheet name “%s”", name);
  worksheet_set_paper (sheet, A4);
  worksheet_fit_to_pages (sheet, 1, 0);
  worksheet_set_footer (sheet, "&L&A&R&P / &N");
  if (landscape)
    worksheet_set_landscape (sheet);
  return sheet;
}

void
drv_book_write_text (DrvBook *self,
                     lxw_worksheet *sheet,
                     int row,
                     int column,
                     const char *text,
                     DrvStyle style)
{
  g_autofree char *clean = drv_book_clean (text ? text : "");

  worksheet_write_string (sheet, row, column, clean, self->styles[style]);
}

void
drv_book_write_link (DrvBook *self,
                     lxw_worksheet *sheet,
                     int row,
                     int column,
                     const char *text,
                     const lxw_worksheet *target)
{
  g_autofree char *address = g_strdup_printf ("internal:'%s'!A1", target->name);

  /* The link brings its address as the cell's text, which is then replaced. */
  worksheet_write_url (sheet, row, column, address, self->styles[DRV_STYLE_LINK]);
  drv_book_write_text (self, sheet, row, column, text, DRV_STYLE_LINK);
}

int
drv_book_count_lines (const char *text, double width)
{
  g_auto (GStrv) paragraphs = g_strsplit (text, "\n", -1);
  int lines = 0;

  for (int i = 0; paragraphs[i] != NULL; i++)
    lines += (int) fmax (1, ceil ((double) g_utf8_strlen (paragraphs[i], -1) / width));
  return MAX (lines, 1);
}

void
drv_book_set_lines (lxw_worksheet *sheet, int row, double n_lines)
{
  worksheet_set_row (sheet, row, fmin (LINE_POINTS * n_lines + 1, MAX_ROW_POINTS), NULL);
}

void
drv_book_write_merged (DrvBook *self,
                       lxw_worksheet *sheet,
                       int row,
                       int first,
                       int last,
                       const char *text,
                       DrvStyle style)
{
  g_autofree char *clean = drv_book_clean (text);

  if (first == last)
    worksheet_write_string (sheet, row, first, clean, self->styles[style]);
  else
    worksheet_merge_range (sheet, row, first, row, last, clean, self->styles[style]);
}

void
drv_book_write_number (DrvBook *self,
                       lxw_worksheet *sheet,
                       int row,
                       int column,
                       double value,
                       lxw_format *format)
{
  if (isfinite (value))
    worksheet_write_number (sheet, row, column, value, format);
}

static lxw_format *
get_number_format (DrvBook *self, const char *code, gboolean centred)
{
  g_autofree char *key = g_strconcat (centred ? "<" : ">", code, NULL);
  lxw_format *format = g_hash_table_lookup (self->number_formats, key);

  if (format != NULL)
    return format;
  format = workbook_add_format (self->workbook);
  format_set_num_format (format, code);
  format_set_align (format, LXW_ALIGN_VERTICAL_CENTER);
  if (centred)
    format_set_align (format, LXW_ALIGN_CENTER);
  g_hash_table_insert (self->number_formats, g_steal_pointer (&key), format);
  return format;
}

lxw_format *
drv_book_suit_numbers (DrvBook *self, const double *values, int n)
{
  double largest = 0;
  gboolean whole = TRUE;

  for (int i = 0; i < n; i++) {
    if (!isfinite (values[i]))
      continue;
    largest = fmax (largest, fabs (values[i]));
    whole &= values[i] == floor (values[i]);
  }
  if (largest >= LEAST_SCIENTIFIC || (largest > 0 && largest < 1e-4))
    return get_number_format (self, "0.000E+00", FALSE);

  int decimals = whole ? 0 : CLAMP (4 - (int) floor (log10 (largest)), largest < 1e5 ? 2 : 0, 7);
  g_autofree char *code = g_strdup_printf ("%s%.*s", largest >= 1e4 ? "#,##0" : "0",
                                           decimals + (decimals > 0), ".0000000");
  return get_number_format (self, code, FALSE);
}

int
drv_book_get_serial (DrvFrequency frequency, int tick)
{
  int year, month, day;

  if (frequency == DRV_FREQUENCY_UNDATED)
    return 0;
  drv_date_to_ymd (frequency, tick, &year, &month, &day);
  return year > 9999 ? 0
                     : drv_date_from_ymd (DRV_FREQUENCY_DAILY, year, month, day) -
                           drv_date_from_ymd (DRV_FREQUENCY_DAILY, 1899, 12, 30);
}

/* The words for a tiny one are in the user's locale, which is not this thread's. */
static lxw_format *
get_p_value_format (DrvBook *self)
{
  locale_t points = uselocale (LC_GLOBAL_LOCALE);
  g_autofree char *code = g_strdup_printf ("[<0.001]\"%s\";0.000", drv_number_display_p (0).text);

  uselocale (points);
  return get_number_format (self, code, FALSE);
}

/* For dates, NULL means labels: one date that Excel cannot hold decides for the whole column. */
lxw_format *
drv_book_suit_column (DrvBook *self, const DrvColumn *column)
{
  if (column->type == DRV_COLUMN_TEXT)
    return NULL;
  if (column->type == DRV_COLUMN_P_VALUE)
    return get_p_value_format (self);
  if (column->type == DRV_COLUMN_NUMBER)
    return drv_book_suit_numbers (self, column->values, column->length);
  for (int i = 0; i < column->length; i++)
    if (!isnan (column->values[i]) &&
        drv_book_get_serial (self->frequency, (int) column->values[i]) < FIRST_SOUND_SERIAL)
      return NULL;
  /* Translators: these two are spreadsheet formats, always in the letters y, m and d. */
  return get_number_format (
      self,
      drv_frequency_counts_days (self->frequency) ? C_ ("spreadsheet", "yyyy-mm-dd")
      : self->frequency == DRV_FREQUENCY_MONTHLY  ? C_ ("spreadsheet", "yyyy-mm")
                                                  : "yyyy",
      TRUE);
}

static void
write_date (DrvBook *self, lxw_worksheet *sheet, int row, int column, int tick, lxw_format *format)
{
  if (format != NULL && self->frequency == DRV_FREQUENCY_QUARTERLY) {
    /* No format code gives the quarter, so it is a literal: what follows the year in our label. */
    g_autofree char *code =
        g_strdup_printf ("yyyy\"%s\"", drv_date_display (self->frequency, tick).text + 4);

    format = get_number_format (self, code, TRUE);
  }
  if (format != NULL)
    worksheet_write_number (sheet, row, column, drv_book_get_serial (self->frequency, tick),
                            format);
  else if (self->frequency <= DRV_FREQUENCY_ANNUAL)
    worksheet_write_number (sheet, row, column, tick, get_number_format (self, "0", TRUE));
  else
    worksheet_write_string (sheet, row, column, drv_date_format (self->frequency, tick).text,
                            get_number_format (self, "@", TRUE));
}

void
drv_book_write_cell (DrvBook *self,
                     lxw_worksheet *sheet,
                     int row,
                     int column,
                     const DrvColumn *source,
                     int index,
                     lxw_format *format)
{
  if (source->type == DRV_COLUMN_TEXT)
    drv_book_write_text (self, sheet, row, column, source->texts[index],
                         column > 0 ? DRV_STYLE_CELL : DRV_STYLE_PLAIN);
  else if (source->type != DRV_COLUMN_DATE)
    drv_book_write_number (self, sheet, row, column, source->values[index], format);
  else if (!isnan (source->values[index]))
    write_date (self, sheet, row, column, (int) source->values[index], format);
}

double
drv_book_measure_column (const DrvColumn *column, const char *heading)
{
  double width = CLAMP (0.55 * (double) g_utf8_strlen (heading, -1) + 4, 13, 28);

  for (int i = 0; i < column->length; i++) {
    if (column->type == DRV_COLUMN_TEXT)
      width = fmax (width, fmin ((double) g_utf8_strlen (column->texts[i], -1) + 3, 100));
    else if (fabs (column->values[i]) >= 1e8)
      width = fmax (width, 17); /* or it would show as #### */
  }
  return width;
}

static DrvStyle
choose_heading_style (const DrvColumn *column, int index)
{
  if (column->type == DRV_COLUMN_TEXT)
    return index > 0 ? DRV_STYLE_HEAD_INDENTED : DRV_STYLE_HEAD_LEFT;
  return column->type == DRV_COLUMN_DATE ? DRV_STYLE_HEAD_CENTRED : DRV_STYLE_HEAD_RIGHT;
}

int
drv_book_write_columns (DrvBook *self,
                        lxw_worksheet *sheet,
                        const GPtrArray *columns,
                        const char *const *headings)
{
  int n_columns = (int) MIN (columns->len, LXW_COL_MAX), n_rows = 0;
  g_autofree lxw_format **formats = g_new (lxw_format *, n_columns + 1);
  int heading_lines = 1;

  for (int j = 0; j < n_columns; j++) {
    const DrvColumn *column = columns->pdata[j];
    const char *heading = headings ? headings[j] : column->label;
    double width = drv_book_measure_column (column, heading);

    heading_lines = MAX (heading_lines, drv_book_count_lines (heading, width - 3.5));
    drv_book_write_text (self, sheet, 0, j, heading, choose_heading_style (column, j));
    worksheet_set_column (sheet, j, j, width, NULL);
    formats[j] = drv_book_suit_column (self, column);
    n_rows = MAX (n_rows, column->length);
    g_hash_table_insert (self->places, (gpointer) column,
                         g_memdup2 (&(DrvPlace){ sheet, j, 1, column->length }, sizeof (DrvPlace)));
  }
  drv_book_set_lines (sheet, 0, MIN (heading_lines, 5) + 0.3);
  worksheet_freeze_panes (sheet, 1, 1);
  worksheet_repeat_rows (sheet, 0, 0);
  worksheet_repeat_columns (sheet, 0, 0);
  if (n_columns > 6)
    worksheet_set_landscape (sheet);
  worksheet_fit_to_pages (sheet, 1 + n_columns / 15, 0);
  for (int i = 0; i < n_rows && !g_cancellable_is_cancelled (self->cancellable); i++)
    for (int j = 0; j < n_columns; j++)
      if (i < ((DrvColumn *) columns->pdata[j])->length)
        drv_book_write_cell (self, sheet, i + 1, j, columns->pdata[j], i, formats[j]);
  return n_rows + 1;
}
