#include "sheet/drv-sheet-dialogs.h"

#include "core/drv-expr.h"
#include "import/drv-import.h"
#include "sheet/drv-preview-dialog.h"

typedef struct _Form Form;
/* Makes the edit that the form describes. It is tried on a spare project at every keystroke. */
typedef gboolean (*Apply) (Form *form, DrvProject *project, GError **error);

struct _Form {
  DrvPreviewDialog *dialog;
  DrvProject *project;
  Apply apply;
  GtkWidget *rows[2];
  char *pointed; /* the column to point out in the preview, if not the first that is added */
  int column;
  gboolean is_new;
  DrvDataset *other;
  DrvSheetCombine combine;
};

static void
form_free (gpointer data)
{
  Form *form = data;

  g_object_unref (form->project);
  drv_dataset_unref (form->other);
  g_free (form->pointed);
  g_free (form);
}

static void
preview (DrvPreviewDialog *dialog)
{
  Form *form = g_object_get_data (G_OBJECT (dialog), "form");
  g_autoptr (DrvProject) trial =
      drv_project_new (drv_document_copy (drv_project_get_document (form->project)), NULL);
  g_autoptr (GError) error = NULL;

  if (!form->apply (form, trial, &error)) {
    drv_preview_dialog_show_problem (dialog, error->message);
    return;
  }

  const DrvDataset *data = drv_project_get_dataset (trial);
  guint column = drv_project_get_dataset (form->project)->variables->len;

  if (form->pointed != NULL)
    g_ptr_array_find (data->variables, drv_dataset_lookup (data, form->pointed), &column);
  drv_preview_dialog_show_data (dialog, data, column < data->variables->len ? (int) column : -1);
}

static gboolean
accept_cb (Form *form)
{
  return form->apply (form, form->project, NULL);
}

static Form *
form_new (GtkWidget *parent,
          DrvProject *project,
          const char *title,
          const char *accept,
          Apply apply)
{
  Form *form = g_new0 (Form, 1);

  form->dialog = drv_preview_dialog_new (parent, title, accept);
  form->project = g_object_ref (project);
  form->apply = apply;
  g_object_set_data_full (G_OBJECT (form->dialog), "form", form, form_free);
  g_signal_connect_swapped (form->dialog, "accept", G_CALLBACK (accept_cb), form);
  /* The form speaks of columns as they were, so it cannot outlast a change such as an undo. */
  g_signal_connect_object (project, "changed", G_CALLBACK (gtk_window_destroy), form->dialog,
                           G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  return form;
}

static void
form_present (Form *form, const char *help)
{
  for (gsize i = 0; i < G_N_ELEMENTS (form->rows) && form->rows[i] != NULL; i++)
    g_signal_connect_object (form->rows[i],
                             GTK_IS_EDITABLE (form->rows[i]) ? "changed" : "notify::selected",
                             G_CALLBACK (preview), form->dialog, G_CONNECT_SWAPPED);
  drv_preview_dialog_set_help (form->dialog, help);
  preview (form->dialog);
  gtk_window_present (GTK_WINDOW (form->dialog));
}

static char *
dup_text (GtkWidget *row)
{
  return g_strstrip (g_strdup (gtk_editable_get_text (GTK_EDITABLE (row))));
}

static int
get_choice (GtkWidget *row)
{
  return (int) adw_combo_row_get_selected (ADW_COMBO_ROW (row));
}

static gboolean
apply_column (Form *form, DrvProject *project, GError **error)
{
  g_autofree char *text = dup_text (form->rows[1]);
  const char *formula = g_strchug (text + (*text == '='));

  g_free (form->pointed);
  form->pointed = dup_text (form->rows[0]);
  return (form->is_new ? drv_edit_add_column : drv_edit_define_column) (
      project, form->column, form->pointed, *formula ? formula : NULL, error);
}

static char *
explain_formulas (void)
{
  g_autoptr (GString) names = g_string_new (NULL);

  for (int i = 0; drv_expr_get_function_name (i) != NULL; i++)
    g_string_append_printf (names, "%s%s", i ? ", " : "", drv_expr_get_function_name (i));
  return g_strdup_printf (
      _ ("Leave the formula empty to type values. A formula computes every row from other series. "
         "For example:\n\n100 * diff(log(gdp))\nlag([Real GDP], 4)\nif(year >= 1994, 1, 0)\n\nIt "
         "may use t, year and season, and "
         "its decimal mark is a point.\n\nFunctions: %s."),
      names->str);
}

static Form *
present_column (GtkWidget *parent, DrvProject *project, int column, gboolean is_new)
{
  const DrvDataset *data = drv_project_get_dataset (project);
  const DrvVariable *old = is_new ? NULL : drv_dataset_get_variable (data, column);
  g_autofree char *numbered = g_strdup_printf ("x%d", drv_dataset_get_n_variables (data) + 1);
  g_autofree char *name = old ? g_strdup (old->name) : drv_edit_dup_free_name (data, numbered);
  g_autofree char *help = explain_formulas ();
  Form *form = form_new (parent, project, old ? _ ("Edit Column") : _ ("New Column"),
                         old ? _ ("_Apply") : _ ("_Add"), apply_column);

  form->column = column;
  form->is_new = is_new;
  form->rows[0] = drv_preview_dialog_add_entry (form->dialog, NULL, _ ("Name"), name);
  form->rows[1] =
      drv_preview_dialog_add_entry (form->dialog, NULL, _ ("Formula"), old ? old->formula : NULL);
  form_present (form, help);
  return form;
}

void
drv_sheet_ask_column (GtkWidget *parent, DrvProject *project, int column, gboolean is_new)
{
  present_column (parent, project, column, is_new);
}

void
drv_sheet_ask_formula (GtkWidget *parent, DrvProject *project, int column, gboolean is_new)
{
  gtk_widget_grab_focus (present_column (parent, project, column, is_new)->rows[1]);
}

static gboolean
apply_rows (Form *form, DrvProject *project, GError **error)
{
  g_autofree char *text = dup_text (form->rows[0]);
  int row = get_choice (form->rows[1]) == 0 ? drv_project_get_dataset (project)->n_rows : 0;
  gint64 count;

  if (!g_ascii_string_to_signed (text, 10, 1, DRV_MAX_ROWS, &count, NULL))
    return drv_fail (error, NULL, _ ("The number of rows must be a whole number from 1 to %d."),
                     DRV_MAX_ROWS);
  return drv_edit_insert_rows (project, row, (int) count, error);
}

void
drv_sheet_ask_rows (GtkWidget *parent, DrvProject *project)
{
  Form *form = form_new (parent, project, _ ("Add Rows"), _ ("_Add"), apply_rows);

  form->rows[0] = drv_preview_dialog_add_entry (form->dialog, NULL, _ ("Number of rows"), "12");
  form->rows[1] = drv_preview_dialog_add_choice (
      form->dialog, NULL, _ ("Place"),
      (const char *[]){ _ ("At the end"), _ ("At the start"), NULL }, 0);
  form_present (form, _ ("Rows at the end hold the future values of regressors, for forecasts."));
}

static GtkWidget *
add_frequencies (Form *form, DrvFrequency first, DrvFrequency last, DrvFrequency selected)
{
  const char *labels[DRV_FREQUENCY_BUSINESS_DAILY + 2] = { NULL };
  const DrvOption *option = drv_model_find_option (&drv_import_model, "frequency");

  for (DrvFrequency frequency = first; frequency <= last; frequency++)
    labels[frequency - first] =
        frequency == DRV_FREQUENCY_UNDATED
            ? _ ("No dates")
            : drv_option_get_choice_label (option, drv_frequency_get_name (frequency));
  return drv_preview_dialog_add_choice (form->dialog, NULL, _ ("Frequency"), labels,
                                        selected - first);
}

static gboolean
apply_calendar (Form *form, DrvProject *project, GError **error)
{
  g_autofree char *date = dup_text (form->rows[1]);

  return drv_edit_set_calendar (project, get_choice (form->rows[0]), date, error);
}

/* Writes the first date the way the chosen frequency does, in the same year. */
static void
rewrite_date (GtkWidget *choice, GParamSpec *pspec, GtkEditable *entry)
{
  DrvFrequency frequency = get_choice (choice);
  gint64 year = g_ascii_strtoll (gtk_editable_get_text (entry), NULL, 10);
  int tick = drv_date_from_ymd (frequency, year > 1 && year < 10000 ? (int) year : 2000, 1, 1);

  /* The first business day from then on. */
  tick = drv_date_advance (frequency, drv_date_advance (frequency, tick, -1), 1);
  gtk_editable_set_text (
      entry, frequency == DRV_FREQUENCY_UNDATED ? "1" : drv_date_format (frequency, tick).text);
  gtk_widget_set_visible (GTK_WIDGET (entry), frequency != DRV_FREQUENCY_UNDATED);
}

void
drv_sheet_ask_calendar (GtkWidget *parent, DrvProject *project)
{
  const DrvDataset *data = drv_project_get_dataset (project);
  gboolean undated = data->frequency == DRV_FREQUENCY_UNDATED;
  Form *form = form_new (parent, project, _ ("Set Dates"), _ ("_Apply"), apply_calendar);

  form->rows[0] = add_frequencies (form, DRV_FREQUENCY_UNDATED, DRV_FREQUENCY_BUSINESS_DAILY,
                                   undated ? DRV_FREQUENCY_MONTHLY : data->frequency);
  form->rows[1] = drv_preview_dialog_add_entry (
      form->dialog, NULL, _ ("First date"),
      undated ? "2000-01" : drv_date_format (data->frequency, data->ticks[0]).text);
  g_signal_connect_object (form->rows[0], "notify::selected", G_CALLBACK (rewrite_date),
                           form->rows[1], 0);
  form_present (form, _ ("The rows get new dates, and the values stay as they are. Samples and "
                         "interventions stay with their rows."));
}

static void
present_with_aggregates (Form *form, GtkWidget **row)
{
  const char *labels[] = {
    [DRV_AGGREGATE_MEAN] = _ ("Mean"),
    [DRV_AGGREGATE_SUM] = _ ("Sum"),
    [DRV_AGGREGATE_FIRST] = _ ("First value"),
    [DRV_AGGREGATE_LAST] = _ ("Last value"),
    NULL,
  };

  *row = drv_preview_dialog_add_choice (form->dialog, NULL, _ ("Each period gets"), labels, 0);
  form_present (form, _ ("Use the mean for prices and rates, the sum for flows such as sales, and "
                         "the last value for stocks such as debt.\n\nA sum is left empty where a "
                         "period is incomplete, and so is a mean of months or quarters."));
}

static gboolean
apply_conversion (Form *form, DrvProject *project, GError **error)
{
  return drv_edit_convert (project, DRV_FREQUENCY_ANNUAL + get_choice (form->rows[0]),
                           get_choice (form->rows[1]), error);
}

void
drv_sheet_ask_conversion (GtkWidget *parent, DrvProject *project)
{
  DrvFrequency next = MIN (drv_project_get_dataset (project)->frequency, DRV_FREQUENCY_DAILY) - 1;
  Form *form =
      form_new (parent, project, _ ("Convert Frequency"), _ ("C_onvert"), apply_conversion);

  form->rows[0] =
      add_frequencies (form, DRV_FREQUENCY_ANNUAL, next, MIN (next, DRV_FREQUENCY_MONTHLY));
  present_with_aggregates (form, &form->rows[1]);
}

static gboolean
apply_combination (Form *form, DrvProject *project, GError **error)
{
  return form->combine (project, form->other, get_choice (form->rows[0]), error);
}

gboolean
drv_sheet_combine (GtkWidget *parent,
                   DrvProject *project,
                   const DrvDataset *other,
                   DrvSheetCombine combine,
                   GError **error)
{
  DrvFrequency frequency = drv_project_get_dataset (project)->frequency;

  if (!drv_resample_is_lower (other->frequency, frequency))
    return combine (project, other, DRV_AGGREGATE_MEAN, error);

  Form *form =
      form_new (parent, project, _ ("Convert Frequency"), _ ("C_onvert"), apply_combination);
  g_autofree char *note = g_strdup_printf (
      _ ("The new series have a higher frequency (%s) than the sheet (%s)."),
      drv_frequency_get_label (other->frequency), drv_frequency_get_label (frequency));

  form->other = drv_dataset_ref (other);
  form->combine = combine;
  drv_preview_dialog_set_notes (form->dialog, note, NULL);
  present_with_aggregates (form, &form->rows[0]);
  return TRUE;
}
