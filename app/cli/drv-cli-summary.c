#include "cli/drv-cli.h"

#define DIGITS 6
#define MAX_ROWS 40
#define GAP 2

static int
measure (const char *text)
{
  return (int) g_utf8_strlen (text, -1);
}

void
drv_cli_append_wrapped (GString *out, const char *text, int indent)
{
  g_auto (GStrv) words = g_strsplit (text, " ", -1);
  const char *newline = strrchr (out->str, '\n');
  int used = measure (newline ? newline + 1 : out->str);

  for (int i = 0; words[i] != NULL; i++) {
    if (i > 0 && used + 1 + measure (words[i]) > DRV_CLI_WIDTH) {
      g_string_append_printf (out, "\n%*s", indent, "");
      used = indent;
    } else if (i > 0) {
      g_string_append_c (out, ' ');
      used++;
    }
    g_string_append (out, words[i]);
    used += measure (words[i]);
  }
  g_string_append_c (out, '\n');
}

/* A column as it is printed, from its heading down. */
typedef struct {
  GPtrArray *cells;
  int width;
  gboolean left;
} Strip;

static void
clear_strip (gpointer data)
{
  g_ptr_array_unref (((Strip *) data)->cells);
}

static GArray *
new_strips (void)
{
  GArray *strips = g_array_new (FALSE, FALSE, sizeof (Strip));

  g_array_set_clear_func (strips, clear_strip);
  return strips;
}

static void
add_cell (GArray *strips, guint index, const char *text)
{
  Strip *strip = &g_array_index (strips, Strip, index);

  g_ptr_array_add (strip->cells, g_strdup (text));
  strip->width = MAX (strip->width, measure (text));
}

/* The heading is optional. */
static void
add_strip (GArray *strips, const char *heading, gboolean left)
{
  g_array_append_vals (strips, &(Strip){ g_ptr_array_new_with_free_func (g_free), 0, left }, 1);
  if (heading != NULL)
    add_cell (strips, strips->len - 1, heading);
}

/* The end of the strips from `first` on that fit beside the very first. */
static guint
find_end (const GArray *strips, guint first)
{
  int used = GAP + g_array_index (strips, Strip, 0).width;

  for (guint end = first; end < strips->len; end++) {
    used += GAP + g_array_index (strips, Strip, end).width;
    if (used > DRV_CLI_WIDTH && end > first)
      return end;
  }
  return strips->len;
}

static void
append_block (GString *out, const GArray *strips, guint first, guint end)
{
  for (guint row = 0; row < g_array_index (strips, Strip, 0).cells->len; row++) {
    int owed = 0;

    for (guint j = 0; j < end; j = MAX (j + 1, first)) {
      Strip strip = g_array_index (strips, Strip, j);
      const char *cell = strip.cells->pdata[row];
      int padding = strip.width - measure (cell);

      owed += GAP + (strip.left ? 0 : padding);
      if (*cell != '\0') {
        g_string_append_printf (out, "%*s%s", owed, "", cell);
        owed = 0;
      }
      owed += strip.left ? padding : 0;
    }
    g_string_append_c (out, '\n');
  }
}

/* Columns that do not fit go on below, beside the first one again. */
static void
append_strips (GString *out, const GArray *strips)
{
  guint first = 1;

  do {
    guint end = find_end (strips, first);

    g_string_append (out, first > 1 ? "\n" : "");
    append_block (out, strips, first, end);
    first = end;
  } while (first < strips->len);
}

/* By the names that --fix takes, with what they mean where there is room. */
static void
append_estimates (GString *out, const DrvResult *result)
{
  enum {
    NAME,
    VALUE,
    ERROR,
    P_VALUE,
    MEANING
  };
  g_autoptr (GArray) strips = new_strips ();
  gboolean tested = FALSE;

  if (result->params->len == 0)
    return;
  add_strip (strips, _ ("Parameter"), TRUE);
  add_strip (strips, _ ("Estimate"), FALSE);
  add_strip (strips, _ ("Standard error"), FALSE);
  add_strip (strips, _ ("p-value"), FALSE);
  add_strip (strips, "", TRUE);
  for (guint i = 0; i < result->params->len; i++) {
    const DrvParam *param = result->params->pdata[i];
    const char *status = drv_param_get_status_label (param);
    double p = drv_result_test_param (result, param);

    add_cell (strips, NAME, param->name);
    add_cell (strips, VALUE, drv_number_display (param->value, DIGITS).text);
    add_cell (strips, ERROR, status ? status : drv_number_display (param->se, DIGITS - 2).text);
    add_cell (strips, P_VALUE, drv_number_display_p (p).text);
    add_cell (strips, MEANING, g_str_equal (param->name, param->label) ? "" : param->label);
    tested |= !isnan (p);
  }
  if (!tested)
    g_array_remove_index (strips, P_VALUE);
  g_string_append_c (out, '\n');
  append_block (out, strips, 1, MAX (find_end (strips, 1), strips->len - 1));
}

static void
append_statistics (GString *out, const DrvResult *result)
{
  g_autoptr (GArray) strips = new_strips ();

  add_strip (strips, NULL, TRUE);
  add_strip (strips, NULL, FALSE);
  for (guint i = 0; i < result->stats->len; i++) {
    const DrvStat *stat = result->stats->pdata[i];

    if (stat->label == NULL)
      continue;
    add_cell (strips, 0, stat->label);
    add_cell (strips, 1, drv_stat_display (stat, DIGITS + 1).text);
  }
  if (g_array_index (strips, Strip, 0).cells->len > 0)
    append_strips (g_string_append_c (out, '\n'), strips);
}

static void
append_table (GString *out, const DrvTable *table)
{
  g_autoptr (GArray) strips = new_strips ();

  for (guint j = 0; j < table->columns->len; j++) {
    const DrvColumn *column = table->columns->pdata[j];

    add_strip (strips, column->label, j == 0 || column->type == DRV_COLUMN_TEXT);
    for (int row = 0; row < MIN (table->n_rows, MAX_ROWS); row++) {
      g_autofree char *cell = drv_column_display (column, table->result->frequency, row, DIGITS);

      add_cell (strips, j, cell);
    }
  }
  g_string_append_printf (out, "\n%s\n", table->title);
  if (strips->len > 0)
    append_strips (out, strips);
  if (table->n_rows > MAX_ROWS)
    g_string_append_printf (out, "  %s\n", _ ("The workbook has the rest of this table."));
  if (table->caption != NULL)
    drv_cli_append_wrapped (g_string_append (out, "  "), table->caption, GAP);
}

char *
drv_cli_summarise (const DrvResult *result)
{
  GString *out = g_string_new (NULL);
  g_autofree char *sample = drv_result_describe_sample (result);

  g_string_append_printf (out, "%s%s%s\n%s\n", _ (result->model->label),
                          *result->subject ? ": " : "", result->subject, sample);
  if (result->equation != NULL)
    g_string_append_printf (out, "\n%s\n", result->equation);
  append_estimates (out, result);
  append_statistics (out, result);
  for (guint i = 0; i < result->tables->len; i++)
    if (!((DrvTable *) result->tables->pdata[i])->folded)
      append_table (out, result->tables->pdata[i]);
  for (guint i = 0; i < result->notes->len; i++) {
    const DrvNote *note = result->notes->pdata[i];
    g_autofree char *text = note->level == DRV_NOTE_WARNING
                                ? g_strdup_printf (_ ("Warning: %s"), note->text)
                                : g_strdup (note->text);

    drv_cli_append_wrapped (g_string_append (out, i == 0 ? "\n" : ""), text, GAP);
  }
  return g_string_free (out, FALSE);
}
