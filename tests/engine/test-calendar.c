#include "support/drv-test.h"

/* GLib's GDate is the independent calendar. */
static void
test_days (void)
{
  for (int tick = 1; tick < 800000; tick += 37) {
    GDate date;
    int year, month, day, parsed;

    g_date_clear (&date, 1);
    g_date_set_julian (&date, tick);
    drv_date_to_ymd (DRV_FREQUENCY_DAILY, tick, &year, &month, &day);
    g_assert_cmpint (year, ==, g_date_get_year (&date));
    g_assert_cmpint (month, ==, g_date_get_month (&date));
    g_assert_cmpint (day, ==, g_date_get_day (&date));
    g_assert_true (drv_date_parse (DRV_FREQUENCY_DAILY,
                                   drv_date_format (DRV_FREQUENCY_DAILY, tick).text, &parsed));
    g_assert_cmpint (parsed, ==, tick);
  }
}

static void
test_advance (void)
{
  static const struct {
    DrvFrequency frequency;
    const char *from;
    int steps;
    const char *to;
  } moves[] = {
    { DRV_FREQUENCY_QUARTERLY, "1999-Q4", 1, "2000-Q1" },
    { DRV_FREQUENCY_MONTHLY, "2000-01", -13, "1998-12" },
    { DRV_FREQUENCY_WEEKLY, "2024-02-24", 1, "2024-03-02" },
    { DRV_FREQUENCY_BUSINESS_DAILY, "2024-03-01", 1, "2024-03-04" },
    { DRV_FREQUENCY_BUSINESS_DAILY, "2024-03-04", -6, "2024-02-23" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (moves); i++) {
    int tick;

    g_assert_true (drv_date_parse (moves[i].frequency, moves[i].from, &tick));

    DrvLabel reached = drv_date_format (
        moves[i].frequency, drv_date_advance (moves[i].frequency, tick, moves[i].steps));
    g_assert_cmpstr (reached.text, ==, moves[i].to);
  }
}

static void
test_refusals (void)
{
  int tick;

  g_assert_false (drv_date_parse (DRV_FREQUENCY_DAILY, "1900-02-29", &tick));
  g_assert_false (drv_date_parse (DRV_FREQUENCY_MONTHLY, "1990-13", &tick));
  g_assert_false (drv_date_parse (DRV_FREQUENCY_MONTHLY, "1990-Q1", &tick));
  g_assert_false (drv_date_parse (DRV_FREQUENCY_QUARTERLY, "1990-Q5", &tick));
  g_assert_false (drv_date_parse (DRV_FREQUENCY_ANNUAL, "1990x", &tick));
  /* In English nothing says which of these is the month. */
  g_assert_false (drv_date_parse_displayed (DRV_FREQUENCY_DAILY, "03/04/2020", &tick));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/calendar/days", test_days);
  g_test_add_func ("/calendar/advance", test_advance);
  g_test_add_func ("/calendar/refusals", test_refusals);
  return g_test_run ();
}
