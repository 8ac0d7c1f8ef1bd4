/* Single cells: numbers, dates and pasted text. */
#include "drv-import-test.h"
#include "import/drv-numeral.h"
#include "import/drv-paste.h"
#include "import/drv-timeline.h"

static void
test_numbers (void)
{
  static const struct {
    const char *text;
    double with_point, with_comma;
  } cases[] = {
    { "12", 12, 12 },
    { "1.234", 1.234, 1234 },
    { "1,234", 1234, 1.234 },
    { "0,435", NAN, 0.435 },
    { "1.234,5", NAN, 1234.5 },
    { "1,234,567", 1234567, NAN },
    { "1 234,5", NAN, 1234.5 },
    { "1\u202f234\u202f567", 1234567, 1234567 },
    { "1'234.5", 1234.5, NAN },
    { ".5", 0.5, NAN },
    { "-,5", NAN, -0.5 },
    { "−3", -3, -3 },
    { "3-", -3, -3 },
    { "+3", 3, 3 },
    { "(3,5)", NAN, -3.5 },
    { "-R$ 2,50", NAN, -2.5 },
    { "US$ (2.50)", -2.5, NAN },
    { "12,5 €", NAN, 12.5 },
    { "EUR 7", 7, 7 },
    { "1,5 %", NAN, 1.5 },
    { "1.234E+03", 1234, NAN },
    { "3,1e-9", NAN, 3.1e-9 },
    { "1.5K", 1500, NAN },
    { "2,5 Mio", NAN, 2.5e6 },
    { "1.1bn", 1.1e9, NAN },
    { "4.4 p", 4.4, NAN },
    { "4.4 B", 4.4, NAN },
    { "4,4 (r)", NAN, 4.4 },
    { "7*", 7, 7 },
    { "1.2.3", NAN, NAN },
    { "12 34", NAN, NAN },
    { "1,23,4", NAN, NAN },
    { "2020-01", NAN, NAN },
    { "2020 Jan", NAN, NAN },
    { "JAN 2020", NAN, NAN },
    { "10:30", NAN, NAN },
    { "<0.1", NAN, NAN },
    { "(3", NAN, NAN },
    { "1e999", NAN, NAN },
    { "inf", NAN, NAN },
    { "0x10", NAN, NAN },
    { "--3", NAN, NAN },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    double got[2] = { NAN, NAN }, want[2] = { cases[i].with_point, cases[i].with_comma };

    drv_numeral_read (cases[i].text, '.', &got[0]);
    drv_numeral_read (cases[i].text, ',', &got[1]);
    for (int k = 0; k < 2; k++)
      if (isnan (want[k]) ? !isnan (got[k]) : got[k] != want[k])
        g_test_fail_printf ("“%s” gave %g and %g", cases[i].text, got[0], got[1]);
  }
}

/* Bit for bit what the C library gives. */
static void
test_rounding (void)
{
  DrvRandom random = drv_random_make (1, 0);

  for (int i = 0; i < 200000; i++) {
    char format[8], text[64];
    double got = NAN;

    g_snprintf (format, sizeof format, "%%.%dg", 1 + drv_random_below (&random, 21));
    g_ascii_formatd (text, sizeof text, format,
                     drv_random_normal (&random) * pow (10, drv_random_below (&random, 50) - 25));
    g_assert_true (drv_numeral_read (text, '.', &got));
    g_assert_cmpfloat (got, ==, g_ascii_strtod (text, NULL));
  }
}

static void
test_dates (void)
{
  /* The date, and then ways to write it. */
  static const char *const cases[] = {
    "2020|2020 (p)|2020*|2020p|YR2020|FY2020|2020/2021|Jan-Dec 2020|Año 2020",
    "2020-Q3|2020Q3|2020 T3|Q3 2020|3T20|3Q2020|T3-2020|3º trimestre 2020|3er trimestre de 2020|"
    "3e trimestre 2020|3. Quartal 2020|3. Vj. 2020|2020-III|III/2020|2020.III|2020 QIII|"
    "3rd quarter 2020|terceiro trimestre de 2020|2020TIII|Q3'20|20Q3|3.º Trimestre de 2020",
    "2020-08|2020M08|2020-M8|2020m8|08/2020|8-2020|08.2020|202008|2020:08|2020(8)|ago/20|Aug-20|"
    "agosto de 2020|août 2020|AOUT 2020|2020 AUG|2020Aug|Aug. 2020|jun-jul-ago 2020|Ago2020",
    "2020-03|März 2020|Mrz 20|março/2020|marzo 2020|mars-20|Dec 2019-Mar 2020",
    "2020-07|juil. 2020|juillet 2020|Juli 2020|julho 2020",
    "2020-12-25|25/12/2020|12/25/2020|25.12.2020|25-12-20|2020/12/25|20201225|25-Dec-20|25dec2020|"
    "25 de dezembro de 2020|25 dic 2020|25. Dezember 2020|25 déc. 2020|Dec 25, 2020|"
    "Friday, December 25th, 2020|sexta-feira, 25 de dezembro de 2020|2020-12-25T23:00:00Z|"
    "12/25/2020 12:00:00 AM|2020 Dec 25|25/12/2020 a 31/12/2020",
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_auto (GStrv) texts = g_strsplit (cases[i], "|", -1);

    for (GStrv text = texts; *text != NULL; text++) {
      DrvStamp stamp = drv_stamp_parse (*text);
      g_autoptr (DrvTimeline) timeline = drv_timeline_new (&stamp, 1, NULL);

      if (!drv_tick_is_date (timeline->ticks[0]) ||
          !g_str_equal (drv_date_format (timeline->frequency, timeline->ticks[0]).text, texts[0]))
        g_test_fail_printf ("“%s” was not read as %s", *text, texts[0]);
    }
  }
}

static void
test_not_dates (void)
{
  static const char *const texts[] = {
    "Total 2020", "Média 2020",         "12.5",      "-2020", "1,234.5",
    "10:30",      "Source: IBGE, 2020", "2010-2020", ""
  };

  for (gsize i = 0; i < G_N_ELEMENTS (texts); i++)
    if (drv_stamp_parse (texts[i]).kind != DRV_STAMP_NONE)
      g_test_fail_printf ("“%s” was read as a date", texts[i]);
}

static void
check_split (const char *text, const char *want)
{
  g_autoptr (GPtrArray) rows = drv_paste_split (text, NULL);
  g_autoptr (GString) got = g_string_new (NULL);

  for (guint i = 0; i < rows->len; i++) {
    g_autofree char *row = g_strjoinv ("|", rows->pdata[i]);

    g_string_append_printf (got, "[%s]", row);
  }
  g_assert_cmpstr (got->str, ==, want);
}

static void
test_paste (void)
{
  double value;

  check_split ("1\t2\t\r\n\t\t\r\n", "[1|2|][||]");
  check_split ("1,5\n\n2,5\n", "[1,5][][2,5]");
  check_split ("a;b\n1,5;2\n", "[a|b][1,5|2]");
  check_split ("\"two\nlines\"\tb", "[two\nlines|b]");
  check_split ("", "[]");

  g_autoptr (GPtrArray) rows = drv_paste_split ("1.234\t0,5", NULL);
  g_assert_cmpint (drv_paste_guess_decimal (rows, '.'), ==, ',');
  g_assert_true (drv_paste_read_number ("1.234", ',', &value) && value == 1234);
  g_assert_true (drv_paste_read_number ("1.5", ',', &value) && value == 1.5);
  g_assert_true (drv_paste_read_number ("n/a", '.', &value) && isnan (value));
  g_assert_false (drv_paste_read_number ("strike", '.', &value));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/import/cells/numbers", test_numbers);
  g_test_add_func ("/import/cells/rounding", test_rounding);
  g_test_add_func ("/import/cells/dates", test_dates);
  g_test_add_func ("/import/cells/not-dates", test_not_dates);
  g_test_add_func ("/import/cells/paste", test_paste);
  return g_test_run ();
}
