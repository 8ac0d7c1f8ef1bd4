#include "core/drv-intervention.h"

#include <string.h>

#include "core/drv-number.h"
#include "core/drv-spec.h"

const DrvChoice drv_intervention_regressor_kinds[] = {
  { "pulse", N_ ("Outlier") },
  { "level", N_ ("Level shift") },
  { "slope", N_ ("Slope change") },
  { NULL },
};

/* Ends the text at the first `mark`, and returns what followed it. */
static char *
cut (char *text, char mark)
{
  char *found = strchr (text, mark);

  if (found == NULL)
    return NULL;
  *found = '\0';
  return found + 1;
}

DrvIntervention *
drv_intervention_parse (const char *text, GError **error)
{
  g_autofree char *kind = g_strdup (text);
  const char *title = cut (kind, '#');
  const char *settings = cut (kind, ':');
  char *date = cut (kind, '@');

  if (date == NULL || *g_strstrip (date) == '\0') {
    drv_set_error (error, "intervention", _ ("An intervention is written KIND@DATE, not “%s”."),
                   text);
    return NULL;
  }

  g_autoptr (DrvIntervention) self = g_new0 (DrvIntervention, 1);
  g_auto (GStrv) parts = g_strsplit (settings ? settings : "", ",", -1);

  self->kind = g_strdup (kind);
  self->date = g_strdup (date);
  self->title = title && *title ? g_strdup (title) : NULL;
  self->settings = g_ptr_array_new_with_free_func (g_free);
  for (int i = 0; parts[i] != NULL; i++) {
    double value;
    g_autofree char *key = drv_assignment_parse (parts[i], &value);

    if (key == NULL) {
      drv_set_error (error, "intervention", _ ("In “%s”, “%s” should be NAME=NUMBER."), text,
                     parts[i]);
      return NULL;
    }
    drv_intervention_set (self, key, value);
  }
  return g_steal_pointer (&self);
}

void
drv_intervention_free (DrvIntervention *self)
{
  if (self == NULL)
    return;
  g_free (self->kind);
  g_free (self->date);
  g_free (self->title);
  g_ptr_array_unref (self->settings);
  g_free (self);
}

char *
drv_intervention_to_text (const DrvIntervention *self)
{
  GString *text = g_string_new (NULL);

  g_string_printf (text, "%s@%s", self->kind, self->date);
  for (guint i = 0; i < self->settings->len; i++)
    g_string_append_printf (text, "%c%s", i ? ',' : ':', (const char *) self->settings->pdata[i]);
  if (self->title != NULL && *self->title != '\0')
    g_string_append_printf (text, "#%s", self->title);
  return g_string_free (text, FALSE);
}

static int
find_setting (const DrvIntervention *self, const char *key, double *value)
{
  for (guint i = 0; i < self->settings->len; i++) {
    g_autofree char *name = drv_assignment_parse (self->settings->pdata[i], value);

    if (g_strcmp0 (name, key) == 0)
      return (int) i;
  }
  return -1;
}

double
drv_intervention_get (const DrvIntervention *self, const char *key)
{
  double value = NAN;
  return find_setting (self, key, &value) >= 0 ? value : NAN;
}

void
drv_intervention_set (DrvIntervention *self, const char *key, double value)
{
  double old;
  int index = find_setting (self, key, &old);

  if (index >= 0)
    g_ptr_array_remove_index (self->settings, index);
  if (!isnan (value))
    g_ptr_array_insert (self->settings, index,
                        g_strconcat (key, "=", drv_number_to_text (value).text, NULL));
}

double *
drv_intervention_new_regressor (const char *kind, int row, int n)
{
  double *x = drv_doubles_new (n, 0);
  gboolean grows = g_str_equal (kind, "slope");
  int end = g_str_equal (kind, "pulse") ? row + 1 : n;

  for (int t = row; t < end; t++)
    x[t] = grows ? t - row + 1 : 1;
  return x;
}
