#include "core/drv-model.h"

#include "model-list.h"

#define DECLARE(name) extern const DrvModel drv_model_##name;
#define ADDRESS(name) &drv_model_##name,

DRV_MODEL_LIST (DECLARE)

static const DrvModel *const models[] = { DRV_MODEL_LIST (ADDRESS) NULL };

const DrvModel *const *
drv_models_get (void)
{
  return models;
}

const DrvModel *
drv_model_lookup (const char *name)
{
  for (int i = 0; models[i] != NULL; i++)
    if (g_strcmp0 (models[i]->name, name) == 0)
      return models[i];
  return NULL;
}

const DrvOption *
drv_model_find_option (const DrvModel *self, const char *name)
{
  for (const DrvOption *option = self->options; option->name != NULL; option++)
    if (g_str_equal (option->name, name))
      return option;
  return NULL;
}

const char *
drv_family_get_label (DrvFamily family)
{
  static const char *const labels[DRV_N_FAMILIES] = {
    N_ ("Structural"),   N_ ("Time-varying regression"), N_ ("ARIMA"), N_ ("Switching regression"),
    N_ ("VAR and VECM"), N_ ("Your own equations"),
  };

  return _ (labels[family]);
}

const char *
drv_option_get_choice_label (const DrvOption *self, const char *value)
{
  for (const DrvChoice *choice = self->choices; choice && choice->value; choice++)
    if (g_strcmp0 (choice->value, value) == 0)
      return _ (choice->label);
  return NULL;
}

gboolean
drv_model_takes_one_series (const DrvModel *self)
{
  const DrvOption *y = drv_model_find_option (self, "y");

  return y != NULL && !(y->flags & DRV_OPTION_REPEATS) && self->family != DRV_FAMILY_CUSTOM;
}
