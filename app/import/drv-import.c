#include "import/drv-import.h"

static DrvDataset *
read_dates (GPtrArray *rows, GError **error)
{
  static const DrvFrequency order[] = { DRV_FREQUENCY_MONTHLY, DRV_FREQUENCY_QUARTERLY,
                                        DRV_FREQUENCY_WEEKLY, DRV_FREQUENCY_DAILY,
                                        DRV_FREQUENCY_ANNUAL };
  int n = (int) rows->len - 1;
  g_autofree int *ticks = g_new (int, n + 1);

  for (gsize f = 0; f < G_N_ELEMENTS (order) && n > 0; f++) {
    int t = 0;

    while (t < n && drv_date_parse (order[f], ((GStrv) rows->pdata[t + 1])[0], &ticks[t]) &&
           ticks[t] == drv_date_advance (order[f], ticks[0], t))
      t++;
    if (t == n)
      return drv_dataset_new_for_ticks (ticks[0] == 1 ? DRV_FREQUENCY_UNDATED : order[f], ticks, n);
  }
  drv_set_error (error, NULL, _ ("The first column does not hold consecutive dates."));
  return NULL;
}

DrvImport *
drv_import_bytes (GBytes *bytes,
                  const char *name,
                  const DrvSpec *reading,
                  GCancellable *cancellable,
                  GError **error)
{
  g_autofree char *text = g_strndup (g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes));
  g_autoptr (GPtrArray) rows = g_ptr_array_new_with_free_func ((GDestroyNotify) g_strfreev);
  g_autoptr (DrvImport) self = g_new0 (DrvImport, 1);
  char *rest = NULL;

  for (char *line = strtok_r (text, "\r\n", &rest); line != NULL;
       line = strtok_r (NULL, "\r\n", &rest))
    g_ptr_array_add (rows, g_strsplit (line, ",", -1));
  self->dataset = read_dates (rows, error);
  if (self->dataset == NULL)
    return NULL;
  for (guint j = 1; j < g_strv_length (rows->pdata[0]); j++) {
    double *values = drv_doubles_new (self->dataset->n_rows, NAN);

    for (int t = 0; t < self->dataset->n_rows; t++)
      if (j < g_strv_length (rows->pdata[t + 1]))
        drv_number_parse (((GStrv) rows->pdata[t + 1])[j], &values[t]);
    if (!drv_dataset_append (self->dataset,
                             drv_variable_new (((GStrv) rows->pdata[0])[j], NULL, values), error))
      return NULL;
  }
  self->description = g_strdup (name);
  self->warnings = g_new0 (char *, 1);
  return g_steal_pointer (&self);
}

DrvImport *
drv_import_file (const char *path,
                 const DrvSpec *reading,
                 GCancellable *cancellable,
                 GError **error)
{
  g_autoptr (GFile) file = g_file_new_for_path (path);
  g_autoptr (GBytes) bytes = g_file_load_bytes (file, cancellable, NULL, error);

  return bytes ? drv_import_bytes (bytes, path, reading, cancellable, error) : NULL;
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
