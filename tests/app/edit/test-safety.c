/* No work is lost to a crash, a full disk or a second program. This program runs itself as the
 * victim, with "--victim ROLE PATH". */
#include <glib/gstdio.h>
#include <signal.h>
#include <sys/resource.h>

#include "drv-test-edit.h"
#include "edit/drv-recovery.h"
#include "edit/drv-source-watcher.h"

#define N_ROWS 20000

static const char *program;

static DrvProject *
make_large (double value)
{
  g_autofree double *values = drv_doubles_new (N_ROWS, value);
  g_autoptr (DrvDataset) data =
      drv_test_dataset_new (DRV_FREQUENCY_UNDATED, N_ROWS, "a", values, NULL);

  return drv_project_new (drv_document_new (data, NULL, NULL), NULL);
}

static void
set_first (DrvProject *project, double value)
{
  g_assert_true (drv_edit_fill (project, (DrvRange){ 0, 0, 1, 1 }, value, NULL));
}

static double
get_first (const DrvDataset *data)
{
  g_assert_cmpint (data->n_rows, ==, N_ROWS);
  return drv_dataset_get_variable (data, 0)->values[0];
}

static double
load_first (const char *path)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (DrvDocument) document = drv_document_load (path, &error);

  g_assert_no_error (error);
  return get_first (document->dataset);
}

static int
count_files (const char *folder)
{
  g_autoptr (GDir) listing = g_dir_open (folder, 0, NULL);
  int count = 0;

  while (listing != NULL && g_dir_read_name (listing) != NULL)
    count++;
  return count;
}

static int
count_recovery_files (void)
{
  return count_files (drv_test_scratch ("state/deriva/recovery"));
}

static guint
count_orphans (void)
{
  g_autoptr (GPtrArray) orphans = drv_recovery_find_orphans ();

  return orphans->len;
}

static void
die (int number)
{
  raise (SIGKILL);
}

/* At this size of any file, a write fails as on a full disk, or else the program is killed. */
static void
limit_files (rlim_t size, gboolean fatal)
{
  struct rlimit limit;

  getrlimit (RLIMIT_FSIZE, &limit);
  limit.rlim_cur = MIN (size, limit.rlim_max);
  signal (SIGXFSZ, fatal ? die : SIG_IGN);
  g_assert_cmpint (setrlimit (RLIMIT_FSIZE, &limit), ==, 0);
}

static int
play_victim (const char *role, const char *argument, const char *path)
{
  g_autoptr (DrvProject) project = make_large (2);

  if (g_str_equal (role, "edit")) {
    drv_recovery_watch (project);
    drv_project_save (project, path, NULL);
    set_first (project, 3);
    drv_recovery_flush (project, NULL);
    set_first (project, 4);
  }
  limit_files (g_ascii_strtoull (argument, NULL, 10), TRUE);
  return g_str_equal (role, "edit") ? drv_recovery_flush (project, NULL)
                                    : drv_project_save (project, path, NULL);
}

static void
kill_victim (const char *role, gsize after_bytes, const char *path)
{
  g_autofree char *size = g_strdup_printf ("%" G_GSIZE_FORMAT, after_bytes);
  g_autoptr (GSubprocess) victim =
      g_subprocess_new (G_SUBPROCESS_FLAGS_NONE, NULL, program, "--victim", role, size, path, NULL);

  g_assert_true (g_subprocess_wait (victim, NULL, NULL));
  g_assert_true (g_subprocess_get_if_signaled (victim));
  g_assert_cmpint (g_subprocess_get_term_sig (victim), ==, SIGKILL);
}

static void
test_killed_while_saving (void)
{
  const char *path = drv_test_scratch ("killed.deriva");
  g_autoptr (DrvProject) project = make_large (1);
  GStatBuf status;

  g_assert_true (drv_project_save (project, path, NULL));
  g_assert_cmpint (g_stat (path, &status), ==, 0);
  for (int part = 0; part <= 4; part++) {
    kill_victim ("save", (status.st_size - 1) * part / 4, path);
    g_assert_cmpfloat (load_first (path), ==, 1);
  }
}

static void
test_full_disk (void)
{
  const char *folder = drv_test_scratch ("full");
  const char *path = drv_test_scratch ("full/work.deriva");
  g_autoptr (DrvProject) project = make_large (1);
  g_autoptr (GError) error = NULL;

  g_mkdir (folder, 0700);
  g_assert_true (drv_project_save (project, path, NULL));
  set_first (project, 2);
  limit_files (4096, FALSE);
  drv_project_save (project, path, &error);
  limit_files (RLIM_INFINITY, FALSE);

  drv_assert_contains (error->message, "work.deriva”");
  g_assert_true (drv_project_is_modified (project));
  g_assert_cmpfloat (load_first (path), ==, 1);
  g_assert_cmpint (count_files (folder), ==, 1);
}

typedef struct {
  rlim_t size;
  gboolean fatal;
} Limit;

/* A handler would not survive exec, but the signal's own action ends the program as abruptly. */
static void
limit_child (gpointer data)
{
  const Limit *limit = data;

  setrlimit (RLIMIT_CORE, &(struct rlimit){ 0, 0 });
  limit_files (limit->size, FALSE);
  if (limit->fatal)
    signal (SIGXFSZ, SIG_DFL);
}

/* Returns the exit status, or −1 if the program was killed. */
static int
export_within (Limit limit, const char *flag, const char *target)
{
  g_autoptr (GSubprocessLauncher) launcher = g_subprocess_launcher_new (
      G_SUBPROCESS_FLAGS_STDOUT_SILENCE | G_SUBPROCESS_FLAGS_STDERR_SILENCE);

  g_subprocess_launcher_setenv (launcher, "TMPDIR", drv_test_scratch (""), TRUE);
  g_subprocess_launcher_set_child_setup (launcher, limit_child, &limit, NULL);

  g_autoptr (GSubprocess) cli = g_subprocess_launcher_spawn (
      launcher, NULL, g_test_get_filename (G_TEST_BUILT, "app", "deriva-cli", NULL), "fit",
      "structural", g_test_get_filename (G_TEST_DIST, "resources", "data", "nile.csv", NULL), "--y",
      "flow", flag, target, NULL);
  g_assert_true (g_subprocess_wait (cli, NULL, NULL));
  return g_subprocess_get_if_exited (cli) ? g_subprocess_get_exit_status (cli) : -1;
}

static void
test_interrupted_exports (void)
{
  static const char *const exports[][3] = {
    { "--xlsx", "report.xlsx", "report.xlsx" },
    { "--charts", "charts", "charts/decomposition.png" },
    { "--save", "nile.deriva", "nile.deriva" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (exports); i++) {
    const char *target = drv_test_scratch (exports[i][1]), *path = drv_test_scratch (exports[i][2]);
    g_autofree char *before = NULL;
    gsize length;

    g_assert_cmpint (export_within ((Limit){ RLIM_INFINITY }, exports[i][0], target), ==, 0);
    g_assert_true (g_file_get_contents (path, &before, &length, NULL));
    for (int trial = 0; trial < 4; trial++) {
      Limit limit = { trial < 2 ? length / 8 : length * 7 / 8, trial % 2 };
      g_autofree char *after = NULL;
      gsize left;

      g_assert_cmpint (export_within (limit, exports[i][0], target), ==, limit.fatal ? -1 : 1);
      g_assert_true (g_file_get_contents (path, &after, &left, NULL));
      g_assert_cmpmem (after, left, before, length);
    }
  }
}

/* The victim dies while writing its second copy, so the first is the one to come back. */
static void
test_recovery_after_crash (void)
{
  const char *path = drv_test_scratch ("crashed.deriva");

  kill_victim ("edit", 4096, path);

  g_autoptr (GPtrArray) orphans = drv_recovery_find_orphans ();
  g_assert_cmpuint (orphans->len, ==, 1);
  g_assert_cmpstr (drv_orphan_get_name (orphans->pdata[0]), ==, "crashed.deriva");
  g_assert_cmpuint (count_orphans (), ==, 0);

  g_autoptr (DrvProject) project = drv_orphan_restore (orphans->pdata[0], NULL);
  g_assert_cmpfloat (get_first (drv_project_get_dataset (project)), ==, 3);
  g_assert_cmpstr (drv_project_get_path (project), ==, path);
  g_assert_true (drv_project_is_modified (project));
  g_assert_cmpfloat (load_first (path), ==, 2);

  drv_recovery_stop (project);
  g_assert_cmpint (count_recovery_files (), ==, 0);
}

static void
test_recovery_follows_project (void)
{
  g_autoptr (DrvProject) project = make_large (1);

  drv_recovery_watch (project);
  g_assert_true (drv_recovery_flush (project, NULL));
  g_assert_cmpint (count_recovery_files (), ==, 0);

  set_first (project, 2);
  while (count_recovery_files () < 3) {
    g_main_context_iteration (NULL, FALSE);
    g_usleep (1000);
  }
  g_assert_cmpuint (count_orphans (), ==, 0);

  g_assert_true (drv_project_save (project, drv_test_scratch ("saved.deriva"), NULL));
  g_assert_true (drv_recovery_flush (project, NULL));
  g_assert_cmpint (count_recovery_files (), ==, 0);
}

static void
test_recovery_on_full_disk (void)
{
  DrvProject *project = make_large (1);

  drv_recovery_watch (project);
  set_first (project, 2);
  g_assert_true (drv_recovery_flush (project, NULL));
  set_first (project, 3);
  limit_files (4096, FALSE);
  gboolean written = drv_recovery_flush (project, NULL);
  limit_files (RLIM_INFINITY, FALSE);
  g_assert_false (written);
  g_object_unref (project);

  /* An offer that is put off is made again. */
  g_assert_cmpuint (count_orphans (), ==, 1);
  g_autoptr (GPtrArray) orphans = drv_recovery_find_orphans ();
  project = drv_orphan_restore (orphans->pdata[0], NULL);
  g_assert_cmpfloat (get_first (drv_project_get_dataset (project)), ==, 2);
  g_object_unref (project);

  g_autoptr (GPtrArray) again = drv_recovery_find_orphans ();
  drv_orphan_discard (again->pdata[0]);
  g_assert_cmpint (count_recovery_files (), ==, 0);
}

static void
count_cb (int *count)
{
  ++*count;
}

static void
test_source_watcher (void)
{
  const char *path = drv_test_scratch ("source.csv");
  g_autoptr (DrvDataset) data = make_dataset (DRV_FREQUENCY_UNDATED, "1", "a: 1");
  g_autoptr (DrvProject) project = drv_project_new (drv_document_new (data, path, NULL), NULL);
  int count = 0;

  g_file_set_contents (path, "a\n1\n", -1, NULL);
  g_autoptr (DrvSourceWatcher) watcher = drv_source_watcher_new (project);
  g_signal_connect_swapped (watcher, "changed", G_CALLBACK (count_cb), &count);

  for (int round = 1; round <= 2; round++) {
    g_unlink (path);
    g_file_set_contents (path, round == 1 ? "a\n1\n2\n" : "a\n1\n2\n3\n", -1, NULL);
    while (count < round)
      g_main_context_iteration (NULL, TRUE);
  }
  g_assert_cmpint (count, ==, 2);
}

int
main (int argc, char **argv)
{
  if (argc == 5 && g_str_equal (argv[1], "--victim"))
    return play_victim (argv[2], argv[3], argv[4]);

  program = argv[0];
  g_setenv ("XDG_STATE_HOME", drv_test_scratch ("state"), TRUE);
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/safety/killed-while-saving", test_killed_while_saving);
  g_test_add_func ("/safety/full-disk", test_full_disk);
  g_test_add_func ("/safety/interrupted-exports", test_interrupted_exports);
  g_test_add_func ("/safety/recovery/after-crash", test_recovery_after_crash);
  g_test_add_func ("/safety/recovery/follows-project", test_recovery_follows_project);
  g_test_add_func ("/safety/recovery/on-full-disk", test_recovery_on_full_disk);
  g_test_add_func ("/safety/source-watcher", test_source_watcher);
  return g_test_run ();
}
