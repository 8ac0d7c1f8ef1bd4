#include "core/drv-json.h"

#include "core/drv-result.h"

void
drv_json_append_string (GString *out, const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);

  g_string_append_c (out, '"');
  for (const char *s = valid; *s != '\0'; s++) {
    if (*s == '"' || *s == '\\')
      g_string_append_printf (out, "\\%c", *s);
    else if (*s == '\n')
      g_string_append (out, "\\n");
    else if ((guchar) *s < 0x20)
      g_string_append_printf (out, "\\u%04x", (guchar) *s);
    else
      g_string_append_c (out, *s);
  }
  g_string_append_c (out, '"');
}

void
drv_json_append_number (GString *out, double value)
{
  char text[G_ASCII_DTOSTR_BUF_SIZE];

  g_string_append (out, isfinite (value) ? g_ascii_dtostr (text, sizeof text, value) : "null");
}

static void
separate (GString *out, const char *separator)
{
  char last = out->str[out->len - 1];

  if (last != '{' && last != '[')
    g_string_append (out, separator);
}

void
drv_json_append_numbers (GString *out, const double *values, int n)
{
  g_string_append_c (out, '[');
  for (int i = 0; i < n; i++) {
    separate (out, ", ");
    drv_json_append_number (out, values[i]);
  }
  g_string_append_c (out, ']');
}

void
drv_json_append_strings (GString *out, const char *const *texts)
{
  g_string_append_c (out, '[');
  for (; texts != NULL && *texts != NULL; texts++) {
    separate (out, ", ");
    drv_json_append_string (out, *texts);
  }
  g_string_append_c (out, ']');
}

void
drv_json_append_key (GString *out, const char *name)
{
  separate (out, ",\n ");
  drv_json_append_string (out, name);
  g_string_append (out, ": ");
}

void
drv_json_append_dates (GString *out, DrvFrequency frequency, const int *ticks, int n)
{
  g_string_append_c (out, '[');
  for (int i = 0; i < n; i++) {
    separate (out, ", ");
    if (ticks[i] == DRV_NO_TICK)
      g_string_append (out, "null");
    else
      drv_json_append_string (out, drv_date_format (frequency, ticks[i]).text);
  }
  g_string_append_c (out, ']');
}

static void
append_column (GString *out, const DrvResult *result, const DrvColumn *column)
{
  if (column->type == DRV_COLUMN_TEXT) {
    drv_json_append_strings (out, (const char *const *) column->keys);
  } else if (column->type == DRV_COLUMN_DATE) {
    g_autofree int *ticks = g_new (int, column->length + 1);

    for (int i = 0; i < column->length; i++)
      ticks[i] = isnan (column->values[i]) ? DRV_NO_TICK : (int) column->values[i];
    drv_json_append_dates (out, result->frequency, ticks, column->length);
  } else {
    drv_json_append_numbers (out, column->values, column->length);
  }
}

static void
append_columns (GString *out, const DrvResult *result, const char *key, const GPtrArray *columns)
{
  drv_json_append_key (out, key);
  g_string_append_c (out, '{');
  for (guint i = 0; i < columns->len; i++) {
    const DrvColumn *column = columns->pdata[i];

    drv_json_append_key (out, column->name);
    append_column (out, result, column);
  }
  g_string_append_c (out, '}');
}

static void
append_notes (GString *out, const DrvResult *result, const char *key, DrvNoteLevel level)
{
  g_autoptr (GPtrArray) texts = g_ptr_array_new_null_terminated (1, NULL, TRUE);

  for (guint i = 0; i < result->notes->len; i++) {
    const DrvNote *note = result->notes->pdata[i];

    if (note->level == level)
      g_ptr_array_add (texts, note->text);
  }
  drv_json_append_key (out, key);
  drv_json_append_strings (out, (const char *const *) texts->pdata);
}

char *
drv_result_to_json (const DrvResult *self)
{
  g_return_val_if_fail (self != NULL, NULL);

  GString *out = g_string_new ("{");

  drv_json_append_key (out, "model");
  drv_json_append_string (out, self->model->name);
  append_notes (out, self, "warnings", DRV_NOTE_WARNING);
  append_notes (out, self, "findings", DRV_NOTE_FINDING);

  drv_json_append_key (out, "stats");
  g_string_append_c (out, '{');
  for (guint i = 0; i < self->stats->len; i++) {
    const DrvStat *stat = self->stats->pdata[i];

    drv_json_append_key (out, stat->name);
    drv_json_append_number (out, stat->value);
  }
  g_string_append_c (out, '}');

  drv_json_append_key (out, "params");
  g_string_append_c (out, '{');
  for (guint i = 0; i < self->params->len; i++) {
    const DrvParam *param = self->params->pdata[i];

    drv_json_append_key (out, param->name);
    g_string_append (out, "{\"value\": ");
    drv_json_append_number (out, param->value);
    g_string_append (out, ", \"se\": ");
    drv_json_append_number (out, param->se);
    g_string_append_c (out, '}');
  }
  g_string_append_c (out, '}');

  drv_json_append_key (out, "dates");
  append_column (out, self, self->dates);
  append_columns (out, self, "series", self->series);

  drv_json_append_key (out, "tables");
  g_string_append_c (out, '{');
  for (guint i = 0; i < self->tables->len; i++) {
    const DrvTable *table = self->tables->pdata[i];

    append_columns (out, self, table->name, table->columns);
  }
  g_string_append_c (out, '}');

  drv_json_append_key (out, "timing");
  g_string_append (out, "{\"fit_seconds\": ");
  drv_json_append_number (out, self->fit_seconds);
  g_string_append (out, "}}");
  return g_string_free (out, FALSE);
}
