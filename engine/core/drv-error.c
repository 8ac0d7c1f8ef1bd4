#include "core/drv-error.h"

typedef struct {
  char *option;
  DrvAction *action;
} DrvErrorPrivate;

static void
drv_error_private_init (DrvErrorPrivate *priv)
{
  *priv = (DrvErrorPrivate){ 0 };
}

static void
drv_error_private_copy (const DrvErrorPrivate *from, DrvErrorPrivate *to)
{
  to->option = g_strdup (from->option);
  to->action = drv_action_copy (from->action);
}

static void
drv_error_private_clear (DrvErrorPrivate *priv)
{
  g_free (priv->option);
  drv_action_free (priv->action);
}

G_DEFINE_EXTENDED_ERROR (DrvError, drv_error)

DrvAction *
drv_action_new (const char *label, ...)
{
  g_autoptr (GStrvBuilder) edits = g_strv_builder_new ();
  DrvAction *self = g_new0 (DrvAction, 1);
  va_list args;

  va_start (args, label);
  for (const char *word = va_arg (args, const char *); word; word = va_arg (args, const char *))
    g_strv_builder_add (edits, word);
  va_end (args);
  self->label = g_strdup (label);
  self->edits = g_strv_builder_end (edits);
  return self;
}

DrvAction *
drv_action_copy (const DrvAction *self)
{
  if (self == NULL)
    return NULL;
  DrvAction *copy = g_new0 (DrvAction, 1);
  copy->label = g_strdup (self->label);
  copy->edits = g_strdupv (self->edits);
  return copy;
}

void
drv_action_free (DrvAction *self)
{
  if (self == NULL)
    return;
  g_free (self->label);
  g_strfreev (self->edits);
  g_free (self);
}

void
drv_set_error (GError **error, const char *option, const char *format, ...)
{
  va_list args;

  va_start (args, format);
  g_propagate_error (error, g_error_new_valist (DRV_ERROR, DRV_ERROR_REFUSED, format, args));
  va_end (args);
  drv_error_blame (error, option);
}

static DrvErrorPrivate *
get_details (const GError *error)
{
  return error != NULL && error->domain == DRV_ERROR ? drv_error_get_private (error) : NULL;
}

void
drv_error_blame (GError **error, const char *option)
{
  DrvErrorPrivate *priv = get_details (error ? *error : NULL);

  if (priv == NULL)
    return;
  g_free (priv->option);
  priv->option = g_strdup (option);
}

void
drv_error_offer (GError **error, DrvAction *action)
{
  DrvErrorPrivate *priv = get_details (error ? *error : NULL);

  drv_action_free (priv ? priv->action : action);
  if (priv != NULL)
    priv->action = action;
}

const char *
drv_error_get_option (const GError *error)
{
  const DrvErrorPrivate *priv = get_details (error);
  return priv ? priv->option : NULL;
}

const DrvAction *
drv_error_get_action (const GError *error)
{
  const DrvErrorPrivate *priv = get_details (error);
  return priv ? priv->action : NULL;
}
