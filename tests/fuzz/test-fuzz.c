/* A quick run of every fuzz target, on the same mutations of its seeds each time. */
#include "app/import/drv-import-test.h"
#include "drv-fuzz.h"

#define N_MUTANTS 400

static void
mutate (GString *input, DrvRandom *random)
{
  static const char *const pieces[] = { "\"", ",",    ";",    "\n",    "-",         ".",
                                        "0",  "13",   "1999", "99999", "(",         "[",
                                        "<",  "\xff", "é",    "1e308", "2147483647" };
  int at = drv_random_below (random, (int) input->len);
  int length = 1 + drv_random_below (random, MIN ((int) input->len - at, 24));
  g_autofree char *copy = g_memdup2 (input->str + at, length);

  switch (drv_random_below (random, 5)) {
  case 0:
    input->str[at] = (char) drv_random_below (random, 256);
    break;
  case 1:
    g_string_erase (input, at, length);
    break;
  case 2:
    g_string_insert_len (input, drv_random_below (random, (int) input->len), copy, length);
    break;
  case 3:
    g_string_insert (input, at, pieces[drv_random_below (random, G_N_ELEMENTS (pieces))]);
    break;
  default:
    /* Another digit leaves the syntax whole, and so gets further. */
    at += (int) strcspn (input->str + at, "0123456789");
    if (input->str[at] != '\0')
      input->str[at] = (char) ('0' + drv_random_below (random, 10));
  }
}

static void
test_target (gconstpointer data)
{
  const DrvFuzzTarget *target = data;
  g_autoptr (GPtrArray) seeds = drv_fuzz_list_seeds (target->name, g_test_get_dir (G_TEST_DIST));
  int n_accepted = 0;

  g_test_log_set_fatal_handler (drv_test_is_ours, NULL);
  for (int i = 0; i < N_MUTANTS; i++) {
    DrvRandom random = drv_random_make (1, i);
    GBytes *seed = seeds->pdata[i % seeds->len];
    GString *input =
        g_string_new_len (g_bytes_get_data (seed, NULL), (gssize) g_bytes_get_size (seed));

    for (int n = 1 + drv_random_below (&random, 3); n > 0 && input->len > 0; n--)
      mutate (input, &random);

    g_autoptr (GBytes) mutant = g_string_free_to_bytes (input);
    n_accepted += target->run (mutant);
  }
  /* Otherwise the mutations test only the first check, or none. */
  g_assert_cmpint (n_accepted, >, 0);
  g_assert_cmpint (n_accepted, <, N_MUTANTS);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  for (const DrvFuzzTarget *target = drv_fuzz_targets; target->name != NULL; target++) {
    g_autofree char *path = g_strconcat ("/fuzz/", target->name, NULL);

    g_test_add_data_func (path, target, test_target);
  }
  return g_test_run ();
}
