#include "import/drv-assemble.h"

#include <string.h>

#include "import/drv-groups.h"
#include "import/drv-names.h"
#include "import/drv-timeline.h"

/* A column of numbers, on its way to being one series for each group. */
typedef struct {
  int column;
  const char *name;
  int n_strays;
  int stray; /* the first of them, among the table's rows */
} Source;

typedef struct {
  const DrvRecords *table;
  DrvFields *columns;
  const DrvGroups *groups;
  GStrv names;
  GArray *sources;
  DrvReader *reader;
} Assembly;

/* An empty dataset from the first of these dates to the last, with room for the series. */
static DrvDataset *
make_calendar (DrvFrequency frequency, const int *ticks, int n, gint64 n_series, GError **error)
{
  int n_dates;
  g_autofree int *dates = drv_ticks_dup_distinct (ticks, n, &n_dates);
  int first = dates[0], last = dates[n_dates - 1];
  int step = frequency == DRV_FREQUENCY_WEEKLY ? 7 : 1;
  int n_rows = frequency == DRV_FREQUENCY_BUSINESS_DAILY ? n_dates : (last - first) / step + 1;

  if (n_rows > DRV_MAX_ROWS && n_rows > n_dates) {
    drv_set_error (error, NULL,
                   _ ("The dates run from %s to %s, which is more than the limit of %d periods. "
                      "Check the first and the last date."),
                   drv_date_format (frequency, first).text, drv_date_format (frequency, last).text,
                   DRV_MAX_ROWS);
    return NULL;
  }
  if (!drv_grid_check_size (n_rows, n_series, n_rows * n_series, error))
    return NULL;
  if (n_rows > n_dates) {
    dates = g_renew (int, dates, n_rows);
    for (int t = 0; t < n_rows; t++)
      dates[t] = first + step * t;
  }
  return drv_dataset_new_for_ticks (frequency, dates, n_rows);
}

static const char *
get_name (const Assembly *self, int column)
{
  return self->names[column - self->table->view.left];
}

static gboolean
is_value_heading (const char *name)
{
  g_autofree char *lower = g_ascii_strdown (name, -1);

  return drv_word_is_in (g_strdelimit (lower, " ", '_'),
                         " value obs_value obsvalue observation_value valor valeur wert ");
}

static gboolean
is_constant_in_groups (const Assembly *self, int column)
{
  const DrvRecords *table = self->table;
  g_autofree const DrvGridCell **firsts = g_new0 (const DrvGridCell *, self->groups->names->len);

  for (int i = 0; i < table->n; i++) {
    const DrvGridCell *cell = drv_grid_view_get (&table->view, table->rows[i], column);
    const DrvGridCell **first = &firsts[self->groups->of_row[i]];

    if (*first != NULL && !drv_cell_equal (*first, cell))
      return FALSE;
    *first = cell;
  }
  return table->n > (int) self->groups->names->len;
}

static gboolean
is_for_remarks (const char *name)
{
  return drv_words_mention (name, " flag flags status note notes nota notas footnote footnotes "
                                  "comment comments comentario comentarios symbol terminated ");
}

/* Beside a column called "value" and several of text, numbers that never change within a series
 * describe it, as codes and units do. So do the numbers of footnotes, and parts of the date. */
static void
demote_codes (const Assembly *self)
{
  const DrvGridView *view = &self->table->view;
  int values = DRV_NO_COLUMN, n_texts = 0;

  for (int column = view->left; column < view->right; column++) {
    DrvFieldRole role = drv_fields_get (self->columns, column)->role;

    n_texts += role == DRV_FIELD_TEXT ? 1 : role == DRV_FIELD_KEY ? 2 : 0;
    if (role == DRV_FIELD_SERIES && is_value_heading (get_name (self, column)))
      values = column;
  }
  for (int column = view->left; values != DRV_NO_COLUMN && n_texts > 1 && column < view->right;
       column++) {
    DrvField *about = drv_fields_get (self->columns, column);
    const char *name = get_name (self, column);

    if (column != values && about->role == DRV_FIELD_SERIES &&
        (is_for_remarks (name) || drv_words_classify_heading (name) != DRV_HEADING_OTHER ||
         is_constant_in_groups (self, column)))
      *about = (DrvField){ DRV_FIELD_TEXT, about->n_filled };
  }
}

static void
choose_sources (const Assembly *self)
{
  const DrvGridView *view = &self->table->view;
  g_autoptr (GPtrArray) labels = g_ptr_array_new ();
  g_autoptr (GPtrArray) mixed = g_ptr_array_new ();
  g_autoptr (GPtrArray) empty = g_ptr_array_new ();

  for (int column = view->left; column < view->right; column++) {
    const DrvField *about = drv_fields_get (self->columns, column);
    gpointer name = (gpointer) get_name (self, column);
    /* Where dates run across, the labels of titles and notes are not worth listing. */
    gboolean listed =
        *get_name (self, column) != '\0' &&
        (!view->turned || 2 * about->n_filled > self->table->n || about->n_numbers > 0);

    if (about->role == DRV_FIELD_SERIES)
      g_array_append_vals (self->sources, &(Source){ column, name }, 1);
    else if (listed && about->role == DRV_FIELD_TEXT)
      g_ptr_array_add (about->n_numbers > 0 ? mixed : labels, name);
    else if (listed && about->role == DRV_FIELD_EMPTY)
      g_ptr_array_add (is_for_remarks (name) ? labels : empty, name);
    self->reader->wordy |= about->role == DRV_FIELD_TEXT;
  }

  g_autofree char *label_list = drv_excerpt_list (labels, 4);
  g_autofree char *mixed_list = drv_excerpt_list (mixed, 4);
  g_autofree char *empty_list = drv_excerpt_list (empty, 4);
  if (labels->len > 0)
    drv_reader_remark (self->reader, _ ("Left out, as labels and not series: %s."), label_list);
  if (mixed->len > 0)
    drv_reader_warn (self->reader, _ ("Left out, as they have more text than numbers: %s."),
                     mixed_list);
  if (empty->len > 0)
    drv_reader_warn (self->reader, _ ("Left out, as they have no values: %s."), empty_list);
}

static char *
name_series (const Assembly *self, guint source, guint group)
{
  const char *name = g_array_index (self->sources, Source, source).name;
  const char *key = self->groups->names->pdata[group];
  g_autofree char *numbered = g_strdup_printf ("series%u", source + 1);

  if (*key != '\0' && self->sources->len == 1)
    return g_strdup (key);
  return g_strjoin (" - ", *name != '\0' ? name : numbered, *key != '\0' ? key : NULL, NULL);
}

static void
warn_of_strays (const Assembly *self, guint s)
{
  const Source *source = &g_array_index (self->sources, Source, s);
  const DrvRecords *table = self->table;
  g_autofree char *name = name_series (self, s, self->groups->of_row[source->stray]);
  DrvExcerpt text = drv_grid_view_quote (&table->view, table->rows[source->stray], source->column);
  DrvLabel date = drv_date_format (table->frequency, table->ticks[source->stray]);

  if (source->n_strays == 1)
    drv_reader_warn (self->reader,
                     _ ("“%s” is not a number, so the series “%s” has no value at %s."), text.text,
                     drv_excerpt (name).text, date.text);
  else
    drv_reader_warn (self->reader,
                     _ ("The series “%s” has %d cells that are not numbers, and so are missing. "
                        "The first is “%s”, at %s."),
                     drv_excerpt (name).text, source->n_strays, text.text, date.text);
}

static void
warn_of_decimals (const Assembly *self)
{
  for (guint s = 0; s < self->sources->len; s++) {
    int column = g_array_index (self->sources, Source, s).column;
    int row = drv_fields_get (self->columns, column)->doubtful_row;
    double value;

    if (row < 0 || !drv_fields_read (self->columns, row, column, &value) || isnan (value))
      continue;
    self->reader->ambiguous = TRUE;
    drv_reader_warn (self->reader,
                     _ ("“%s” could have a decimal mark or a mark between thousands. It was read "
                        "as %s; if that is wrong, choose the decimal mark."),
                     drv_grid_view_quote (&self->table->view, row, column).text,
                     drv_number_to_text (value).text);
    return;
  }
}

/* Such as −999 in a series that otherwise stays far from it. */
static void
warn_of_code (const DrvDataset *dataset, const DrvVariable *series, DrvReader *reader)
{
  static const double codes[] = { -99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -99999 };
  double lowest = INFINITY, next = INFINITY;

  for (int t = 0; t < dataset->n_rows; t++) {
    double value = series->values[t];

    if (value < lowest) {
      next = lowest;
      lowest = value;
    } else if (value > lowest && value < next) {
      next = value;
    }
  }
  for (gsize i = 0; i < G_N_ELEMENTS (codes); i++)
    if (lowest == codes[i] && next > lowest / 2)
      drv_reader_warn (reader,
                       _ ("The series “%s” holds %s, which was read as a number. If it stands for "
                          "a missing value, list it under the missing values."),
                       drv_excerpt (series->name).text, drv_number_to_text (lowest).text);
}

static void
warn_of_shape (const Assembly *self, const DrvDataset *dataset)
{
  int n_dates, n_named = 0, unnamed = DRV_NO_COLUMN;

  g_free (drv_ticks_dup_distinct (self->table->ticks, self->table->n, &n_dates));
  if (n_dates < dataset->n_rows)
    (2 * n_dates <= dataset->n_rows + 1 ? drv_reader_warn : drv_reader_remark) (
        self->reader, _ ("Periods that the file skips, and that have no values: %d of %d."),
        dataset->n_rows - n_dates, dataset->n_rows);

  for (guint s = 0; s < self->sources->len; s++) {
    const Source *source = &g_array_index (self->sources, Source, s);

    n_named += *source->name != '\0';
    if (*source->name == '\0')
      unnamed = source->column;
  }
  if (n_named > 0 && unnamed != DRV_NO_COLUMN) {
    self->reader->ambiguous |= self->table->view.grid->separator == ',';
    drv_reader_warn (
        self->reader,
        _ ("The numbers from cell %s on have no name. Check that the names match "
           "the series."),
        drv_grid_view_name_cell (&self->table->view, self->table->rows[0], unnamed).text);
  }
}

/* `values` has an array for each source and group. */
static gboolean
read_values (const Assembly *self, const DrvDataset *dataset, double **values, GError **error)
{
  const DrvRecords *table = self->table;
  guint n_groups = self->groups->names->len;

  for (int i = 0; i < table->n; i++) {
    int t = drv_ticks_search (dataset->ticks, dataset->n_rows, table->ticks[i]);

    if (i % 1024 == 0 && g_cancellable_set_error_if_cancelled (self->reader->cancellable, error))
      return FALSE;
    for (guint s = 0; s < self->sources->len; s++) {
      Source *source = &g_array_index (self->sources, Source, s);
      double *value = &values[s * n_groups + self->groups->of_row[i]][t];

      if (!drv_fields_read (self->columns, table->rows[i], source->column, value) &&
          source->n_strays++ == 0)
        source->stray = i;
    }
  }
  return TRUE;
}

static DrvDataset *
build (const Assembly *self, GError **error)
{
  const DrvRecords *table = self->table;
  guint n_groups = self->groups->names->len;
  g_autoptr (GHashTable) counts = drv_names_counts_new ();
  g_autoptr (GPtrArray) values = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (DrvDataset) dataset = make_calendar (table->frequency, table->ticks, table->n,
                                                  (gint64) n_groups * self->sources->len, error);

  g_assert (n_groups > 0);
  if (dataset == NULL)
    return NULL;
  for (guint k = 0; k < n_groups * self->sources->len; k++)
    g_ptr_array_add (values, drv_doubles_new (dataset->n_rows, NAN));
  if (!read_values (self, dataset, (double **) values->pdata, error))
    return NULL;
  warn_of_decimals (self);
  warn_of_shape (self, dataset);

  for (guint k = 0; k < values->len; k++) {
    g_autofree char *name = name_series (self, k / n_groups, k % n_groups);

    if (drv_dataset_lookup (dataset, name) != NULL)
      drv_reader_remark (self->reader, _ ("Series with the same name were numbered."));
    if (!drv_names_append (dataset, counts, name, g_steal_pointer (&values->pdata[k]), error))
      return NULL;
    if (k % n_groups == 0 && g_array_index (self->sources, Source, k / n_groups).n_strays > 0)
      warn_of_strays (self, k / n_groups);
    warn_of_code (dataset, drv_dataset_get_variable (dataset, (int) k), self->reader);
  }
  return g_steal_pointer (&dataset);
}

static gboolean
has_series (const DrvFields *columns)
{
  for (int column = columns->table->view.left; column < columns->table->view.right; column++)
    if (drv_fields_get (columns, column)->role == DRV_FIELD_SERIES)
      return TRUE;
  return FALSE;
}

DrvDataset *
drv_assemble (DrvRecords *table, DrvReader *reader, GError **error)
{
  g_autoptr (DrvFields) columns = drv_fields_new (table, reader);

  if (!has_series (columns)) {
    drv_records_refuse_empty (reader, error);
    return NULL;
  }

  g_autoptr (DrvGroups) groups = drv_groups_new (table, columns, reader, error);
  if (groups == NULL)
    return NULL;
  if (groups->names->len > 1)
    drv_reader_remark (reader, _ ("Dates repeat, once for each of %u groups, which became series."),
                       groups->names->len);

  g_auto (GStrv) names = drv_names_read (columns, reader->choices);
  g_autoptr (GArray) sources = g_array_new (FALSE, FALSE, sizeof (Source));
  Assembly assembly = { table, columns, groups, names, sources, reader };

  demote_codes (&assembly);
  choose_sources (&assembly);
  return build (&assembly, error);
}

/* Copies a part's series into `values`, unless both have a value at some date. */
static gboolean
place_series (const DrvDataset *part, const double *series, const DrvDataset *whole, double *values)
{
  for (int copy = 0; copy < 2; copy++) {
    for (int t = 0; t < part->n_rows; t++) {
      double *value = &values[drv_ticks_search (whole->ticks, whole->n_rows, part->ticks[t])];

      if (!isnan (series[t]) && !copy && !isnan (*value))
        return FALSE;
      if (!isnan (series[t]) && copy)
        *value = series[t];
    }
  }
  return TRUE;
}

DrvDataset *
drv_assemble_merge (const GPtrArray *datasets,
                    const GPtrArray *titles,
                    gboolean *clash,
                    GError **error)
{
  g_autoptr (GArray) ticks = g_array_new (FALSE, FALSE, sizeof (int));
  g_autoptr (GHashTable) counts = drv_names_counts_new ();
  const DrvDataset *part = NULL;

  for (guint i = 0; i < datasets->len; i++) {
    part = datasets->pdata[i];
    g_array_append_vals (ticks, part->ticks, part->n_rows);
  }
  g_return_val_if_fail (part != NULL, NULL);

  g_autoptr (DrvDataset) whole =
      make_calendar (part->frequency, &g_array_index (ticks, int, 0), (int) ticks->len, 1, error);
  for (guint i = 0; whole != NULL && i < datasets->len; i++) {
    part = datasets->pdata[i];
    for (int j = 0; j < drv_dataset_get_n_variables (part); j++) {
      const DrvVariable *series = drv_dataset_get_variable (part, j);
      g_autofree char *name = titles ? g_strjoin (" - ", titles->pdata[i], series->name, NULL)
                                     : g_strdup (series->name);
      const DrvVariable *earlier = drv_dataset_lookup (whole, name);

      if (earlier != NULL && place_series (part, series->values, whole, earlier->values))
        continue;
      *clash |= earlier != NULL;

      double *values = drv_doubles_new (whole->n_rows, NAN);
      place_series (part, series->values, whole, values);
      if (!drv_names_append (whole, counts, name, values, error))
        return NULL;
    }
  }
  return g_steal_pointer (&whole);
}
