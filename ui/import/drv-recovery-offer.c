#include "import/drv-recovery-offer.h"

#include <adwaita.h>

#include "edit/drv-recovery.h"

/* Shared by the dialogs that follow each other, so that it lasts as long as the last. */
typedef struct {
  GtkWindow *parent;
  DrvRecovered recovered;
  GPtrArray *orphans; /* still to be asked about */
} Offer;

static void ask (Offer *offer, const GError *failure);

static void
offer_clear (gpointer data)
{
  g_ptr_array_unref (((Offer *) data)->orphans);
}

static void
offer_release (gpointer data, GClosure *closure)
{
  g_rc_box_release_full (data, offer_clear);
}

static void
response_cb (GtkWindow *dialog, const char *response, Offer *offer)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (DrvProject) project = NULL;

  if (g_str_equal (response, "later"))
    return;
  if (g_str_equal (response, "discard"))
    drv_orphan_discard (offer->orphans->pdata[0]);
  else
    project = drv_orphan_restore (offer->orphans->pdata[0], &error);

  if (error == NULL)
    g_ptr_array_remove_index (offer->orphans, 0);
  if (project != NULL)
    offer->recovered (offer->parent, project);
  ask (offer, error);
}

static void
ask (Offer *offer, const GError *failure)
{
  if (offer->orphans->len == 0)
    return;

  const DrvOrphan *orphan = offer->orphans->pdata[0];
  g_autofree char *time = g_date_time_format (drv_orphan_get_time (orphan), "%x, %H:%M");
  g_autofree char *body = g_strdup_printf (
      _ ("Deriva stopped before your work on “%s” was saved. There is a copy from %s."),
      drv_orphan_get_name (orphan), time);
  AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG (adw_message_dialog_new (
      offer->parent, failure ? _ ("The Copy Cannot Be Opened") : _ ("Recover Unsaved Work?"),
      failure ? failure->message : body));

  adw_message_dialog_add_responses (dialog, "later", _ ("_Not Now"), "discard", _ ("_Discard"),
                                    NULL);
  adw_message_dialog_set_response_appearance (dialog, "discard", ADW_RESPONSE_DESTRUCTIVE);
  adw_message_dialog_set_close_response (dialog, "later");
  if (failure == NULL) {
    adw_message_dialog_add_response (dialog, "recover", _ ("_Recover"));
    adw_message_dialog_set_response_appearance (dialog, "recover", ADW_RESPONSE_SUGGESTED);
  }
  adw_message_dialog_set_default_response (dialog, failure ? "later" : "recover");
  g_signal_connect_data (dialog, "response", G_CALLBACK (response_cb), g_rc_box_acquire (offer),
                         offer_release, 0);
  gtk_window_present (GTK_WINDOW (dialog));
}

void
drv_recovery_offer (GtkWindow *parent, DrvRecovered recovered)
{
  Offer *offer = g_rc_box_new (Offer);

  *offer = (Offer){ parent, recovered, drv_recovery_find_orphans () };
  ask (offer, NULL);
  offer_release (offer, NULL);
}
