/* Workbooks, the choice of a sheet, damaged files and the limits. */
#include <gsf/gsf.h>
#include <xlsxwriter.h>

#include "drv-import-test.h"

#define ODS_START "<office:document xmlns:office='o' xmlns:table='t' xmlns:text='x'>"

static GBytes *
load (const char *path)
{
  g_autoptr (GFile) file = g_file_new_for_path (path);
  GBytes *bytes = g_file_load_bytes (file, NULL, NULL, NULL);

  g_assert_nonnull (bytes);
  return bytes;
}

static void
check_text (const char *text, const char *reading, const char *mention)
{
  g_autoptr (GBytes) bytes = g_bytes_new (text, strlen (text));

  drv_test_check_reading (bytes, NULL, reading, mention);
}

/* An archive of one member. */
static GBytes *
pack (gboolean zip, const char *name, const void *data, gsize size)
{
  GsfOutput *memory = gsf_output_memory_new ();
  GsfOutfile *archive = zip ? gsf_outfile_zip_new (memory, NULL) : gsf_outfile_msole_new (memory);
  GsfOutput *member = gsf_outfile_new_child (archive, name, FALSE);

  gsf_output_write (member, size, data);
  gsf_output_close (member);
  g_object_unref (member);
  gsf_output_close (GSF_OUTPUT (archive));
  g_object_unref (archive);

  GBytes *bytes = g_bytes_new (gsf_output_memory_get_bytes (GSF_OUTPUT_MEMORY (memory)),
                               gsf_output_size (memory));
  g_object_unref (memory);
  return bytes;
}

static lxw_worksheet *
add_years (lxw_workbook *workbook, const char *name, int n)
{
  lxw_worksheet *sheet = workbook_add_worksheet (workbook, name);

  worksheet_write_string (sheet, 0, 1, name, NULL);
  for (int i = 1; i <= n; i++) {
    worksheet_write_number (sheet, i, 0, 2000 + i, NULL);
    worksheet_write_number (sheet, i, 1, i, NULL);
  }
  return sheet;
}

static void
test_choice_of_sheet (void)
{
  const char *path = drv_test_scratch ("sheets.xlsx");
  lxw_workbook *workbook = workbook_new (path);
  lxw_worksheet *contents = workbook_add_worksheet (workbook, "Contents");

  for (int i = 0; i < 20; i++) {
    worksheet_write_number (contents, i, 0, i + 1, NULL);
    worksheet_write_string (contents, i, 1, "A table", NULL);
  }
  workbook_add_worksheet (workbook, "Empty");
  worksheet_hide (add_years (workbook, "Draft", 9));
  add_years (workbook, "Summary", 3);
  add_years (workbook, "P&D", 8);
  add_years (workbook, "More", 12);
  g_assert_cmpint (workbook_close (workbook), ==, LXW_NO_ERROR);

  g_autoptr (GBytes) bytes = load (path);
  g_auto (GStrv) sheets = drv_import_list_sheets (path);
  g_assert_cmpuint (g_strv_length (sheets), ==, 6);
  drv_test_check_reading (bytes, NULL, "annual 2001 | P&D: 1 2 3 4 5 6 7 8", NULL);
  drv_test_check_reading (bytes, "sheet=summary", "annual 2001 | Summary: 1 2 3", NULL);
  drv_test_check_reading (bytes, "sheet=4", "annual 2001 | Summary: 1 2 3", NULL);
  drv_test_check_reading (bytes, "sheet=Other", NULL, "“Contents”, “Empty”");
}

/* A sheet whose rows are given as text, with semicolons between cells. Days become date cells. */
static void
add_table (lxw_workbook *workbook, const char *name, const char *text)
{
  lxw_worksheet *sheet = workbook_add_worksheet (workbook, name);
  lxw_format *format = workbook_add_format (workbook);
  g_auto (GStrv) rows = g_strsplit (text, "\n", -1);

  format_set_num_format (format, "mmm");
  for (int i = 0; rows[i] != NULL; i++) {
    g_auto (GStrv) cells = g_strsplit (rows[i], ";", -1);

    for (int j = 0; cells[j] != NULL; j++) {
      g_autoptr (GDateTime) day = NULL;
      g_autofree char *instant = g_strconcat (cells[j], "T00:00:00Z", NULL);
      lxw_datetime date = { 0 };

      if (strlen (cells[j]) != 10 || (day = g_date_time_new_from_iso8601 (instant, NULL)) == NULL) {
        worksheet_write_string (sheet, i, j, cells[j], NULL);
        continue;
      }
      g_date_time_get_ymd (day, &date.year, &date.month, &date.day);
      worksheet_write_datetime (sheet, i, j, &date, format);
    }
  }
}

/* `contents` may be NULL. */
static void
check_tables (const char *contents, const char *data, const char *reading, const char *mention)
{
  const char *path = drv_test_scratch ("tables.xlsx");
  lxw_workbook *workbook = workbook_new (path);

  if (contents != NULL)
    add_table (workbook, "Index", contents);
  add_table (workbook, "Data", data);
  g_assert_cmpint (workbook_close (workbook), ==, LXW_NO_ERROR);

  g_autoptr (GBytes) bytes = load (path);
  drv_test_check_reading (bytes, NULL, reading, mention);
}

static void
test_dated_contents (void)
{
  check_tables ("Series;Start;Count\nA;1948-09-01;290\nB;1949-09-01;286\nC;1960-09-01;242",
                "year;y\n2019;1\n2020;2\n2021;3", "annual 2019 | y: 1 2 3", NULL);
}

static void
test_partial_date_cells (void)
{
  check_tables (NULL, "Year;Month;y\n2019;2021-11-01;1\n2019;2021-12-01;2\n2020;2021-01-01;3",
                "monthly 2019-11 | y: 1 2 3", NULL);
  check_tables (NULL,
                "Fiscal year;Month;y\n2020;2019-11-01;1\n2020;2019-12-01;2\n2020;2020-01-01;3",
                "monthly 2019-11 | Fiscal year: 2020 2020 2020 | y: 1 2 3", NULL);
  check_tables (NULL, "Month;y\n2021-11-19;1\n2021-12-19;2\n2021-01-20;3",
                "monthly 2019-11 | y: 1 2 3", "put right");
}

static void
test_lines_in_cells (void)
{
  check_tables (NULL, "DATE,GDP\n2019-01-01,1.5\n2019-04-01,2.5",
                "quarterly 2019-Q1 | GDP: 1.5 2.5", NULL);
}

static void
test_exported (void)
{
  const char *path = drv_test_scratch ("exported.xlsx");
  lxw_workbook *workbook = workbook_new (path);

  add_years (workbook, "Components", 9);
  add_years (workbook, "Data", 3);
  add_years (workbook, "Settings", 9);

  lxw_worksheet *project = workbook_add_worksheet (workbook, "_deriva");
  worksheet_write_string (project, 0, 0, "{\"a\":", NULL);
  worksheet_write_string (project, 1, 0, "1}", NULL);
  worksheet_hide (project);
  g_assert_cmpint (workbook_close (workbook), ==, LXW_NO_ERROR);

  g_autoptr (DrvImport) import = drv_import_file (path, NULL, NULL, NULL);
  g_assert_cmpstr (import->project, ==, "{\"a\":1}");
  g_assert_cmpstr (import->sheet, ==, "Data");
}

/* As a spreadsheet that expects the month first reads 11/01/2021 to 14/01/2021. */
static void
test_swapped_dates (void)
{
  check_text ("<Workbook xmlns='urn:schemas-microsoft-com:office:spreadsheet'><Worksheet><Table>"
              "<Row><Cell Index='2'><Data Type='String'>x</Data></Cell></Row>"
              "<Row><Cell><Data Type='DateTime'>2021-11-01T00:00:00</Data></Cell>"
              "<Cell><Data Type='Number'>1</Data></Cell></Row>"
              "<Row><Cell><Data Type='DateTime'>2021-12-01T00:00:00</Data></Cell>"
              "<Cell><Data Type='Number'>2</Data><Comment><Data>9</Data></Comment></Cell></Row>"
              "<Row><Cell><Data>13/01/2021</Data></Cell><Cell><Data>3</Data></Cell></Row>"
              "<Row><Cell><Data>14/01/2021</Data></Cell><Cell><Data>4</Data></Cell></Row>"
              "</Table></Worksheet></Workbook>",
              "daily 2021-01-11 | x: 1 2 3 4", "exchanged");
}

static void
test_zipped_text (void)
{
  static const char text[] = "year,x\n2020,1\n2021,2\n";
  g_autoptr (GBytes) table = pack (TRUE, "data.CSV", text, strlen (text));
  g_autoptr (GBytes) other = pack (TRUE, "photo.png", text, strlen (text));

  drv_test_check_reading (table, NULL, "annual 2020 | x: 1 2", NULL);
  drv_test_check_reading (other, NULL, NULL, "not in a format");
}

/* A shared string that starts in bytes and goes on in UTF-16, in a Continue record. */
static void
test_continued_string (void)
{
  static const char stream[] = "\x09\x08\x04\0\0\x06\x05\0"
                               "\x85\0\x09\0\x31\0\0\0\0\0\x01\0S"
                               "\xfc\0\x0d\0\x01\0\0\0\x01\0\0\0\x03\0\0p\xe9"
                               "\x3c\0\x03\0\x01\xac\x20"
                               "\x0a\0\0\0"
                               "\x09\x08\x04\0\0\x06\x10\0"
                               "\x7e\x02\x0a\0\x01\0\0\0\0\0\xab\xfd\xff\xff"
                               "\xfd\0\x0a\0\0\0\0\0\0\0\0\0\0\0"
                               "\x0a\0\0\0";
  g_autoptr (GBytes) bytes = pack (FALSE, "Workbook", stream, sizeof stream - 1);

  drv_test_check_reading (bytes, NULL, "undated 1 | pé€: -1.5", NULL);
}

static void
test_encrypted (void)
{
  static const char stream[] = "\x09\x08\x04\0\0\x06\x05\0\x2f\0\x02\0\x01\0";
  g_autoptr (GBytes) xls = pack (FALSE, "Workbook", stream, sizeof stream - 1);
  g_autoptr (GBytes) xlsx = pack (FALSE, "EncryptedPackage", "secret", 6);

  drv_test_check_reading (xls, NULL, NULL, "encrypted");
  drv_test_check_reading (xlsx, NULL, NULL, "encrypted");
}

static void
test_truncated (void)
{
  static const char *const names[] = { "xlsx_date1904.xlsx", "shiller_decimal_months.xls",
                                       "ods_repeated_cells.ods", "xls_really_html.xls" };

  for (gsize i = 0; i < G_N_ELEMENTS (names); i++) {
    g_autoptr (GBytes) whole =
        load (g_test_get_filename (G_TEST_DIST, "tests", "imports", names[i], NULL));

    for (int tenths = 1; tenths < 10; tenths++) {
      g_autoptr (GBytes) part =
          g_bytes_new_from_bytes (whole, 0, g_bytes_get_size (whole) * tenths / 10);

      drv_test_check_reading (part, NULL, NULL, "cut short");
    }
  }
}

static void
test_no_entities (void)
{
  check_text ("<!DOCTYPE d [<!ENTITY e '1'>]>" ODS_START "<table:table><table:table-row>"
              "<table:table-cell><text:p>&e;</text:p></table:table-cell>"
              "</table:table-row></table:table></office:document>",
              NULL, "damaged");
}

static void
check_repeats (int n_rows, int n_columns, const char *mention)
{
  g_autofree char *text = g_strdup_printf (
      ODS_START "<table:table><table:table-row table:number-rows-repeated='%d'>"
                "<table:table-cell office:value='1' table:number-columns-repeated='%d'/>"
                "</table:table-row></table:table></office:document>",
      n_rows, n_columns);

  check_text (text, NULL, mention);
}

static void
test_limits (void)
{
  g_autoptr (GString) text = g_string_new ("x\n");

  check_repeats (2000000000, 1, "1048576 rows");
  check_repeats (1, 2000000000, "16384 columns");
  check_repeats (1000000, 21, "20000000 cells");

  for (int i = 0; i < DRV_MAX_ROWS; i++)
    g_string_append (text, "1\n");

  g_autoptr (GBytes) longest = g_bytes_new (text->str, text->len);
  g_autoptr (DrvImport) import = drv_test_import (longest, NULL, NULL);
  g_assert_cmpint (import->dataset->n_rows, ==, DRV_MAX_ROWS);
  check_text (g_string_append (text, "1\n")->str, NULL, "1048576 rows");
}

static void
test_cancelled (void)
{
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  g_autoptr (GBytes) bytes = g_bytes_new_static ("x\n1\n", 4);
  g_autoptr (GError) error = NULL;

  g_cancellable_cancel (cancellable);
  g_assert_null (drv_import_bytes (bytes, "test", NULL, cancellable, &error));
  g_assert_error (error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/import/workbooks/choice-of-sheet", test_choice_of_sheet);
  g_test_add_func ("/import/workbooks/dated-contents", test_dated_contents);
  g_test_add_func ("/import/workbooks/partial-date-cells", test_partial_date_cells);
  g_test_add_func ("/import/workbooks/lines-in-cells", test_lines_in_cells);
  g_test_add_func ("/import/workbooks/exported", test_exported);
  g_test_add_func ("/import/workbooks/swapped-dates", test_swapped_dates);
  g_test_add_func ("/import/workbooks/zipped-text", test_zipped_text);
  g_test_add_func ("/import/workbooks/continued-string", test_continued_string);
  g_test_add_func ("/import/workbooks/encrypted", test_encrypted);
  g_test_add_func ("/import/workbooks/truncated", test_truncated);
  g_test_add_func ("/import/workbooks/no-entities", test_no_entities);
  g_test_add_func ("/import/workbooks/limits", test_limits);
  g_test_add_func ("/import/workbooks/cancelled", test_cancelled);
  return g_test_run ();
}
