#include "core/drv-spec.h"

#include <string.h>

#include "core/drv-intervention.h"
#include "core/drv-number.h"

struct _DrvSpec {
  const DrvModel *model;
  int n_options;
  GStrv *values; /* for each of the model's options; NULL when unset */
};

DrvSpec *
drv_spec_new_for_model (const DrvModel *model)
{
  DrvSpec *self = g_new0 (DrvSpec, 1);

  self->model = model;
  while (model->options[self->n_options].name != NULL)
    self->n_options++;
  self->values = g_new0 (GStrv, self->n_options + 1);
  return self;
}

DrvSpec *
drv_spec_new (const char *model, GError **error)
{
  g_return_val_if_fail (model != NULL, NULL);

  const DrvModel *found = drv_model_lookup (model);
  if (found == NULL) {
    g_set_error (error, DRV_ERROR, DRV_ERROR_UNKNOWN, _ ("There is no model named “%s”."), model);
    return NULL;
  }
  return drv_spec_new_for_model (found);
}

DrvSpec *
drv_spec_copy (const DrvSpec *self)
{
  DrvSpec *copy = drv_spec_new_for_model (self->model);

  for (int i = 0; i < self->n_options; i++)
    copy->values[i] = g_strdupv (self->values[i]);
  return copy;
}

DrvSpec *
drv_spec_convert (const DrvSpec *self, const DrvModel *model)
{
  static const char *const shared[] = {
    "y",       "x",       "z",          "log",  "from",         "to",
    "horizon", "holdout", "confidence", "seed", "intervention", NULL
  };
  DrvSpec *copy = drv_spec_new_for_model (model);

  for (int i = 0; shared[i] != NULL; i++) {
    const DrvOption *option = drv_model_find_option (model, shared[i]);

    for (const char *const *value = drv_spec_get_list (self, shared[i]); option && *value; value++)
      if (drv_spec_add (copy, shared[i], *value, NULL) && !(option->flags & DRV_OPTION_REPEATS))
        break;
  }
  return copy;
}

void
drv_spec_free (DrvSpec *self)
{
  if (self == NULL)
    return;
  for (int i = 0; i < self->n_options; i++)
    g_strfreev (self->values[i]);
  g_free (self->values);
  g_free (self);
}

gboolean
drv_spec_equal (const DrvSpec *a, const DrvSpec *b)
{
  if (a->model != b->model)
    return FALSE;
  for (const DrvOption *option = a->model->options; option->name != NULL; option++)
    if (!g_strv_equal (drv_spec_get_list (a, option->name), drv_spec_get_list (b, option->name)))
      return FALSE;
  return TRUE;
}

const DrvModel *
drv_spec_get_model (const DrvSpec *self)
{
  return self->model;
}

char *
drv_assignment_parse (const char *text, double *value)
{
  const char *sign = strrchr (text, '=');

  if (sign == NULL || sign == text)
    return NULL;

  g_autofree char *number = g_strstrip (g_strdup (sign + 1));
  return drv_number_parse (number, value) ? g_strstrip (g_strndup (text, sign - text)) : NULL;
}

static gboolean
check_choice (const DrvOption *option, const char *value, GError **error)
{
  if (drv_option_get_choice_label (option, value) != NULL)
    return TRUE;

  g_autoptr (GString) words = g_string_new (NULL);
  for (const DrvChoice *choice = option->choices; choice->value != NULL; choice++)
    g_string_append_printf (words, "%s%s", words->len ? ", " : "", choice->value);
  return drv_fail (error, option->name, _ ("“%s” is not a choice for %s. The choices are: %s."),
                   value, option->name, words->str);
}

static gboolean
check_number (const DrvOption *option, const char *value, GError **error)
{
  gboolean whole = option->type != DRV_OPTION_NUMBER;
  gboolean open = (option->flags & DRV_OPTION_OPEN) != 0;
  double number;

  if (!drv_number_parse (value, &number) || (whole && number != floor (number)))
    return drv_fail (error, option->name,
                     whole ? _ ("%s must be a whole number, not “%s”.")
                           : _ ("%s must be a number, not “%s”."),
                     option->name, value);
  if (open ? number > option->min && number < option->max
           : number >= option->min && number <= option->max)
    return TRUE;
  if (isinf (option->max))
    return drv_fail (error, option->name,
                     open ? _ ("%s must be above %g, not %s.")
                          : _ ("%s must be at least %g, not %s."),
                     option->name, option->min, value);
  return drv_fail (error, option->name,
                   open ? _ ("%s must be above %.10g and below %.10g, not %s.")
                        : _ ("%s must be from %.10g to %.10g, not %s."),
                   option->name, option->min, option->max, value);
}

static gboolean
check_orders (const DrvOption *option, const char *value, GError **error)
{
  g_auto (GStrv) parts = g_strsplit (value, ",", -1);
  int wanted = 0;

  while (option->choices[wanted].value != NULL)
    wanted++;
  if ((int) g_strv_length (parts) != wanted)
    return drv_fail (error, option->name,
                     _ ("%s takes %d whole numbers with commas between them, not “%s”."),
                     option->name, wanted, value);
  for (int i = 0; i < wanted; i++)
    if (!check_number (option, g_strstrip (parts[i]), error))
      return FALSE;
  return TRUE;
}

static gboolean
check_value (const DrvOption *option, const char *value, GError **error)
{
  if (!g_utf8_validate (value, -1, NULL))
    return drv_fail (error, option->name, _ ("The value of %s is not valid UTF-8 text."),
                     option->name);

  switch (option->type) {
  case DRV_OPTION_FLAG:
    return g_str_equal (value, "true") || g_str_equal (value, "false") ||
           drv_fail (error, option->name, _ ("%s is either true or false, not “%s”."), option->name,
                     value);
  case DRV_OPTION_INTEGER:
  case DRV_OPTION_NUMBER:
    return drv_option_get_choice_label (option, value) != NULL ||
           check_number (option, value, error);
  case DRV_OPTION_CHOICE:
    return check_choice (option, value, error);
  case DRV_OPTION_ORDERS:
    return check_orders (option, value, error);
  case DRV_OPTION_INTERVENTIONS: {
    g_autoptr (DrvIntervention) intervention = drv_intervention_parse (value, error);
    return intervention != NULL && check_choice (option, intervention->kind, error);
  }
  case DRV_OPTION_ASSIGNMENTS:
  case DRV_OPTION_DISCOUNTS: {
    double number;
    g_autofree char *name = drv_assignment_parse (value, &number);

    if (name == NULL)
      return drv_fail (error, option->name, _ ("%s takes NAME=NUMBER, not “%s”."), option->name,
                       value);
    return option->choices == NULL || check_choice (option, name, error);
  }
  default:
    return *value != '\0' || drv_fail (error, option->name, _ ("%s needs a value."), option->name);
  }
}

gboolean
drv_spec_set_list (DrvSpec *self, const char *option, const char *const *values, GError **error)
{
  const DrvOption *found = drv_model_find_option (self->model, option);

  if (found == NULL) {
    g_set_error (error, DRV_ERROR, DRV_ERROR_UNKNOWN, _ ("The model %s has no option “%s”."),
                 self->model->name, option);
    return FALSE;
  }
  for (int i = 0; values != NULL && values[i] != NULL; i++) {
    if (i > 0 && !(found->flags & DRV_OPTION_REPEATS))
      return drv_fail (error, option, _ ("%s takes one value only."), option);
    if (!check_value (found, values[i], error))
      return FALSE;
  }

  GStrv *slot = &self->values[found - self->model->options];
  gboolean unset = values == NULL || values[0] == NULL ||
                   (found->type == DRV_OPTION_FLAG && g_str_equal (values[0], "false"));
  GStrv copy = unset ? NULL : g_strdupv ((GStrv) values);

  g_strfreev (*slot);
  *slot = copy;
  return TRUE;
}

gboolean
drv_spec_set (DrvSpec *self, const char *option, const char *value, GError **error)
{
  return drv_spec_set_list (self, option, (const char *const[]){ value, NULL }, error);
}

gboolean
drv_spec_set_nth (DrvSpec *self, const char *option, int index, const char *value, GError **error)
{
  const char *const *old = drv_spec_get_list (self, option);
  int n = drv_spec_count (self, option), count = 0;
  g_autofree const char **values = g_new0 (const char *, n + 2);

  for (int i = 0; i <= n; i++) {
    values[count] = i == MIN (index, n) ? value : old[i];
    count += values[count] != NULL;
  }
  return drv_spec_set_list (self, option, values, error);
}

gboolean
drv_spec_add (DrvSpec *self, const char *option, const char *value, GError **error)
{
  g_return_val_if_fail (self != NULL && option != NULL && value != NULL, FALSE);

  const DrvOption *found = drv_model_find_option (self->model, option);
  return drv_spec_set_nth (
      self, option, found && (found->flags & DRV_OPTION_REPEATS) ? G_MAXINT : 0, value, error);
}

gboolean
drv_spec_apply (DrvSpec *self, const DrvAction *action, GError **error)
{
  for (char **edit = action->edits; edit[0] != NULL && edit[1] != NULL; edit += 2)
    if (!(*edit[1] ? drv_spec_add (self, edit[0], edit[1], error)
                   : drv_spec_set (self, edit[0], NULL, error)))
      return FALSE;
  return TRUE;
}

const char *const *
drv_spec_get_list (const DrvSpec *self, const char *option)
{
  static const char *const none[] = { NULL };
  const DrvOption *found = drv_model_find_option (self->model, option);
  GStrv values = found ? self->values[found - self->model->options] : NULL;

  return values ? (const char *const *) values : none;
}

int
drv_spec_count (const DrvSpec *self, const char *option)
{
  return (int) g_strv_length ((GStrv) drv_spec_get_list (self, option));
}

gboolean
drv_spec_is_set (const DrvSpec *self, const char *option)
{
  return drv_spec_get_list (self, option)[0] != NULL;
}

const char *
drv_spec_get (const DrvSpec *self, const char *option)
{
  const DrvOption *found = drv_model_find_option (self->model, option);
  const char *value = drv_spec_get_list (self, option)[0];

  return value ? value : found ? found->fallback : NULL;
}

gboolean
drv_spec_is (const DrvSpec *self, const char *option, const char *value)
{
  return g_strcmp0 (drv_spec_get (self, option), value) == 0;
}

gboolean
drv_spec_get_flag (const DrvSpec *self, const char *option)
{
  return drv_spec_is (self, option, "true");
}

double
drv_spec_get_number (const DrvSpec *self, const char *option, double otherwise)
{
  double number;
  return drv_number_parse (drv_spec_get (self, option), &number) ? number : otherwise;
}

int
drv_spec_get_int (const DrvSpec *self, const char *option, int otherwise)
{
  return (int) drv_spec_get_number (self, option, otherwise);
}

int
drv_spec_get_order (const DrvSpec *self, const char *option, int index)
{
  const char *value = drv_spec_get (self, option);
  g_auto (GStrv) parts = g_strsplit (value ? value : "", ",", -1);

  return index < (int) g_strv_length (parts) ? (int) g_ascii_strtod (parts[index], NULL) : 0;
}

gboolean
drv_spec_get_assigned (const DrvSpec *self, const char *option, const char *name, double *value)
{
  gboolean found = FALSE;

  for (const char *const *text = drv_spec_get_list (self, option); *text != NULL; text++) {
    double number = NAN;
    g_autofree char *assigned = drv_assignment_parse (*text, &number);

    if (g_strcmp0 (assigned, name) == 0) {
      *value = number;
      found = TRUE;
    }
  }
  return found;
}

static gboolean
holds (const DrvSpec *self, char *condition)
{
  char *sign = strchr (condition, '=');

  if (sign == NULL)
    return *condition == '!' ? !drv_spec_is_set (self, condition + 1)
                             : drv_spec_is_set (self, condition);

  gboolean negated = sign[-1] == '!';
  g_auto (GStrv) words = g_strsplit (sign + 1, "|", -1);

  sign[-negated] = '\0';
  const char *value = drv_spec_get (self, condition);
  return (value != NULL && g_strv_contains ((const char *const *) words, value)) != negated;
}

gboolean
drv_spec_applies (const DrvSpec *self, const DrvOption *option)
{
  g_auto (GStrv) conditions = g_strsplit (option->when ? option->when : "", "&", -1);

  for (int i = 0; conditions[i] != NULL; i++)
    if (!holds (self, conditions[i]))
      return FALSE;
  return TRUE;
}

char *
drv_spec_describe (const DrvSpec *self, const DrvOption *option)
{
  const char *value = drv_spec_get (self, option->name);
  const char *label = drv_option_get_choice_label (option, value);

  if (option->type == DRV_OPTION_FLAG)
    return g_strdup ((value != NULL) != ((option->flags & DRV_OPTION_INVERTED) != 0) ? _ ("Yes")
                                                                                     : _ ("No"));
  if (drv_spec_count (self, option->name) > 1)
    return g_strjoinv ("\n", (GStrv) drv_spec_get_list (self, option->name));
  return g_strdup (label ? label : value ? value : _ ("Automatic"));
}
