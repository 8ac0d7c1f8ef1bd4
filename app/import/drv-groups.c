#include "import/drv-groups.h"

#include <string.h>

#define MAX_TRIED 64

typedef struct {
  int column;
  gboolean sparse; /* a label is written once, for the rows below it too */
  int *labels;     /* for each row, numbered */
} Key;

typedef struct {
  const DrvRecords *table;
  GArray *keys;
  int *groups;
  int n_groups;
  int n_repeats; /* rows whose group and date an earlier row has */
} Search;

/* Numbers the distinct pairs (a[i], b[i]) in order of appearance, and returns how many there are.
 * `numbers` may be NULL, or `a` itself. */
static int
number_pairs (const int *a, const int *b, int n, int *numbers)
{
  typedef struct {
    guint64 pair;
    int number; /* from 1; 0 in a free slot */
  } Slot;
  int bits = (int) g_bit_storage (2 * (gulong) n + 1), count = 0;
  g_autofree Slot *slots = g_new0 (Slot, (gsize) 1 << bits);

  for (int i = 0; i < n; i++) {
    guint64 pair = (guint64) (guint32) a[i] << 32 | (guint32) b[i];
    gsize k = (pair * G_GUINT64_CONSTANT (0x9e3779b97f4a7c15)) >> (64 - bits);

    while (slots[k].number != 0 && slots[k].pair != pair)
      k = (k + 1) & (((gsize) 1 << bits) - 1);
    if (slots[k].number == 0)
      slots[k] = (Slot){ pair, ++count };
    if (numbers != NULL)
      numbers[i] = slots[k].number - 1;
  }
  return count;
}

static guint
hash_cell (gconstpointer data)
{
  const DrvGridCell *cell = data;
  DrvLabel buffer;

  return g_str_hash (drv_cell_to_text (cell, &buffer));
}

/* Returns how many labels there are. */
static int
number_labels (const DrvRecords *table, Key *key)
{
  g_autoptr (GHashTable) seen = g_hash_table_new (hash_cell, (GEqualFunc) drv_cell_equal);
  int count = 1;

  key->labels = g_new0 (int, table->n + 1);
  for (int i = 0; i < table->n; i++) {
    const DrvGridCell *cell = drv_grid_view_get (&table->view, table->rows[i], key->column);

    if (cell->kind == DRV_CELL_EMPTY || cell->kind == DRV_CELL_ERROR) {
      key->labels[i] = key->sparse && i > 0 ? key->labels[i - 1] : 0;
      continue;
    }
    key->labels[i] = GPOINTER_TO_INT (g_hash_table_lookup (seen, cell));
    if (key->labels[i] == 0) {
      key->labels[i] = count++;
      g_hash_table_insert (seen, (gpointer) cell, GINT_TO_POINTER (key->labels[i]));
    }
  }
  return count - 1;
}

static void
clear_key (gpointer data)
{
  g_free (((Key *) data)->labels);
}

/* Groups the rows by every key but the one at `without`, which may be −1. */
static void
regroup (Search *self, int without)
{
  int n = self->table->n;

  memset (self->groups, 0, n * sizeof (int));
  self->n_groups = 1;
  for (int k = 0; k < (int) self->keys->len; k++)
    if (k != without)
      self->n_groups =
          number_pairs (self->groups, g_array_index (self->keys, Key, k).labels, n, self->groups);
  self->n_repeats = n - number_pairs (self->groups, self->table->ticks, n, NULL);
}

/* Keeps a key that tells repeats apart, unless it leaves series too short to be meant as such. */
static void
try_key (Search *self, Key key)
{
  int n = self->table->n;
  int n_labels = number_labels (self->table, &key);

  if (n_labels > 0 && 2 * n_labels <= n) {
    g_autofree int *groups = g_new (int, n);
    int n_groups = number_pairs (self->groups, key.labels, n, groups);
    int n_repeats = n_groups == self->n_groups
                        ? self->n_repeats
                        : n - number_pairs (groups, self->table->ticks, n, NULL);

    if (n_repeats < self->n_repeats && 2 * n_groups <= n) {
      memcpy (self->groups, groups, n * sizeof (int));
      self->n_groups = n_groups;
      self->n_repeats = n_repeats;
      g_array_append_val (self->keys, key);
      return;
    }
  }
  clear_key (&key);
}

/* Full columns of text are tried first; then, if repeats are too many to be slips, those with
 * blanks, which may be only flags; and last, numeric codes. */
static void
find_keys (Search *self, const DrvFields *columns)
{
  const DrvGridView *view = &self->table->view;
  int n = self->table->n, right = MIN (view->right, view->left + MAX_TRIED), last_series = 0;
  int n_passes = 5 * self->n_repeats >= n ? 3 : 1;

  for (int column = view->left; column < view->right; column++)
    if (drv_fields_get (columns, column)->role == DRV_FIELD_SERIES)
      last_series = column;
  for (int pass = 0; pass < n_passes; pass++) {
    for (int column = view->left; column < right && self->n_repeats > 0; column++) {
      const DrvField *about = drv_fields_get (columns, column);
      gboolean numeric = about->role == DRV_FIELD_SERIES;
      gboolean starts =
          drv_grid_view_get (view, self->table->rows[0], column)->kind != DRV_CELL_EMPTY;

      if (about->n_filled > 0 && pass == (numeric ? 2 : about->n_filled < n) &&
          (!numeric || (column < last_series && starts)))
        try_key (self, (Key){ column, starts && 2 * about->n_filled <= n + 1 });
    }
  }

  /* A later key may have made an earlier one needless. */
  int n_repeats = self->n_repeats;
  for (int k = (int) self->keys->len - 2; k >= 0; k--) {
    regroup (self, k);
    if (self->n_repeats == n_repeats)
      g_array_remove_index (self->keys, k);
  }
  regroup (self, -1);
}

static gboolean
have_same_values (const DrvFields *columns, int row, int other)
{
  const DrvGridView *view = &columns->table->view;
  int end = MAX (drv_grid_view_get_row_end (view, row), drv_grid_view_get_row_end (view, other));

  for (int column = view->left; column < end; column++)
    if (drv_fields_get (columns, column)->role == DRV_FIELD_SERIES &&
        !drv_cell_equal (drv_grid_view_get (view, row, column),
                         drv_grid_view_get (view, other, column)))
      return FALSE;
  return TRUE;
}

static gboolean
has_values (const DrvFields *columns, int row)
{
  const DrvGridView *view = &columns->table->view;

  for (int column = view->left; column < drv_grid_view_get_row_end (view, row); column++)
    if (drv_fields_get (columns, column)->role == DRV_FIELD_SERIES &&
        drv_cell_is_number (drv_grid_view_get (view, row, column)))
      return TRUE;
  return FALSE;
}

/* Monthly prices often end with the price on the day of the download. */
static gboolean
is_latest_quote (const DrvRecords *table, int earlier_row, int i)
{
  DrvStamp a =
      drv_stamp_from_cell (drv_grid_view_get (&table->view, earlier_row, table->axis.column));
  DrvStamp b =
      drv_stamp_from_cell (drv_grid_view_get (&table->view, table->rows[i], table->axis.column));

  return i == table->n - 1 && earlier_row == table->rows[i] - 1 && a.kind == DRV_STAMP_DAY &&
         b.kind == DRV_STAMP_DAY && a.day < b.day;
}

static gboolean
refuse_repeat (const DrvRecords *table, int first, int second, GError **error)
{
  return drv_fail (
      error, NULL,
      _ ("%s appears twice with different values, in cells %s and %s. Remove one of them, or "
         "choose another frequency or the layout without dates."),
      drv_date_format (table->frequency, table->ticks[second]).text,
      drv_grid_view_name_cell (&table->view, first, table->axis.column).text,
      drv_grid_view_name_cell (&table->view, table->rows[second], table->axis.column).text);
}

static gboolean
drop_repeats (DrvRecords *table,
              const DrvFields *columns,
              int *groups,
              DrvReader *reader,
              GError **error)
{
  g_autofree int *slots = g_new (int, table->n);
  int n = 0, n_empty = 0, repeated = DRV_NO_TICK;

  number_pairs (groups, table->ticks, table->n, slots);
  for (int i = 0, previous = 0; i < table->n; previous = table->rows[i++]) {
    if (slots[i] == n) {
      groups[n] = groups[i];
      table->rows[n] = table->rows[i];
      table->ticks[n++] = table->ticks[i];
    } else if (!has_values (columns, table->rows[i])) {
      n_empty++;
    } else if (!has_values (columns, table->rows[slots[i]])) {
      table->rows[slots[i]] = table->rows[i];
      n_empty++;
    } else if (have_same_values (columns, table->rows[slots[i]], table->rows[i])) {
      repeated = repeated != DRV_NO_TICK ? repeated : table->ticks[i];
    } else if (table->rows[i] > previous + 1 && i + 1 < table->n && slots[i + 1] < n && n > 2) {
      /* After a break, the dates start over. */
      drv_records_warn_of_rest (table, table->rows[i], reader);
      break;
    } else if (is_latest_quote (table, table->rows[slots[i]], i)) {
      drv_reader_warn (
          reader,
          _ ("The last row, “%s”, falls in the same period as the one before, and was left out."),
          drv_grid_view_quote (&table->view, table->rows[i], table->axis.column).text);
    } else {
      return refuse_repeat (table, table->rows[slots[i]], i, error);
    }
  }
  table->n = n;
  if (n_empty > 0)
    drv_reader_remark (
        reader, _ ("Entries left out, as they repeat a date and have no numbers: %d."), n_empty);
  if (repeated != DRV_NO_TICK)
    drv_reader_warn (reader, _ ("%s appears twice with the same values, which were read once."),
                     drv_date_format (table->frequency, repeated).text);
  return TRUE;
}

static int
compare_keys (gconstpointer a, gconstpointer b)
{
  return ((const Key *) a)->column - ((const Key *) b)->column;
}

static GPtrArray *
name_groups (const Search *self)
{
  const DrvRecords *table = self->table;
  GPtrArray *names = g_ptr_array_new_with_free_func (g_free);
  const DrvGridCell *labels[MAX_TRIED] = { NULL };

  g_array_sort (self->keys, compare_keys);
  for (int i = 0; i < table->n; i++) {
    GString *name = self->groups[i] == (int) names->len ? g_string_new (NULL) : NULL;

    for (guint k = 0; k < self->keys->len; k++) {
      const Key *key = &g_array_index (self->keys, Key, k);
      const DrvGridCell *cell = drv_grid_view_get (&table->view, table->rows[i], key->column);
      DrvLabel buffer;

      if (labels[k] == NULL || !key->sparse || cell->kind != DRV_CELL_EMPTY)
        labels[k] = cell;
      if (name != NULL && labels[k]->kind != DRV_CELL_EMPTY)
        g_string_append_printf (name, "%s%s", name->len > 0 ? " - " : "",
                                drv_cell_to_text (labels[k], &buffer));
    }
    if (name != NULL)
      g_ptr_array_add (names, g_string_free (name, FALSE));
  }
  return names;
}

DrvGroups *
drv_groups_new (DrvRecords *table, DrvFields *columns, DrvReader *reader, GError **error)
{
  g_autoptr (DrvGroups) self = g_new0 (DrvGroups, 1);
  g_autoptr (GArray) keys = g_array_new (FALSE, FALSE, sizeof (Key));
  Search search = { table, keys, self->of_row = g_new (int, table->n + 1) };

  g_array_set_clear_func (keys, clear_key);
  regroup (&search, -1);
  if (search.n_repeats > 1)
    find_keys (&search, columns);
  for (guint k = 0; k < keys->len; k++)
    drv_fields_get (columns, g_array_index (keys, Key, k).column)->role = DRV_FIELD_KEY;
  self->names = name_groups (&search);
  if (search.n_repeats > 0 && !drop_repeats (table, columns, self->of_row, reader, error))
    return NULL;
  return g_steal_pointer (&self);
}

void
drv_groups_free (DrvGroups *self)
{
  if (self == NULL)
    return;
  g_free (self->of_row);
  g_clear_pointer (&self->names, g_ptr_array_unref);
  g_free (self);
}
