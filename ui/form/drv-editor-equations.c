/* The editor of the user's own equations: a small view in the form, and on request a roomy one in a
 * window of its own. The two share one buffer. */
#include "drv-widgets.h"
#include "form/drv-equation-buffer.h"
#include "form/drv-option-row.h"

#define FORM_HEIGHT 250
#define LIST_WIDTH 180

typedef struct {
  DrvEquationBuffer *buffer; /* owned by the views */
  GtkWidget *body, *enlarge;
  GtkWidget *take_over; /* in their place while a template writes the equations */
} Editor;

static const struct {
  const char *line, *meaning;
} examples[] = {
  { "param q = 0.1 in (0, inf)", N_ ("A parameter: its starting value, and optional bounds") },
  { "shock u variance q", N_ ("A normal disturbance") },
  { "cov u v = 0.5", N_ ("The covariance of two shocks") },
  { "state a = a + u", N_ ("A state’s value in the next period") },
  { "start a = 0 variance 1", N_ ("Its law at the first date; or diffuse, or stationary") },
  { "observe y = a + e", N_ ("How a column or formula arises from the states") },
  { "show level = exp(a)", N_ ("A component to plot and export") },
};

static DrvEquationBuffer *
get_buffer (GtkWidget *view)
{
  return DRV_EQUATION_BUFFER (gtk_text_view_get_buffer (GTK_TEXT_VIEW (view)));
}

static void
return_to (GtkWidget *view, GtkWidget *from)
{
  GtkWidget *popover = gtk_widget_get_ancestor (from, GTK_TYPE_POPOVER);

  if (popover != NULL)
    gtk_popover_popdown (GTK_POPOVER (popover));
  gtk_widget_grab_focus (view);
  gtk_text_view_scroll_mark_onscreen (
      GTK_TEXT_VIEW (view), gtk_text_buffer_get_insert (GTK_TEXT_BUFFER (get_buffer (view))));
}

static void
insert_column (GtkListView *list, guint position, GtkWidget *view)
{
  GtkTextBuffer *buffer = GTK_TEXT_BUFFER (get_buffer (view));
  GtkStringList *columns = GTK_STRING_LIST (drv_equation_buffer_get_columns (get_buffer (view)));

  gtk_text_buffer_begin_user_action (buffer);
  gtk_text_buffer_delete_selection (buffer, TRUE, TRUE);
  gtk_text_buffer_insert_at_cursor (buffer, gtk_string_list_get_string (columns, position), -1);
  gtk_text_buffer_end_user_action (buffer);
  return_to (view, GTK_WIDGET (list));
}

/* Below the cursor's line, unless that is empty. */
static void
insert_example (GtkListBox *list, GtkListBoxRow *row, GtkWidget *view)
{
  GtkTextBuffer *buffer = GTK_TEXT_BUFFER (get_buffer (view));
  GtkTextIter at;

  gtk_text_buffer_get_iter_at_mark (buffer, &at, gtk_text_buffer_get_insert (buffer));
  if (!gtk_text_iter_ends_line (&at))
    gtk_text_iter_forward_to_line_end (&at);

  g_autofree char *line = g_strconcat (gtk_text_iter_starts_line (&at) ? "" : "\n",
                                       examples[gtk_list_box_row_get_index (row)].line, NULL);
  gtk_text_buffer_place_cursor (buffer, &at);
  gtk_text_buffer_insert_interactive_at_cursor (buffer, line, -1, TRUE);
  return_to (view, GTK_WIDGET (list));
}

static GtkWidget *
create_columns (GtkWidget *view)
{
  GListModel *columns = g_object_ref (drv_equation_buffer_get_columns (get_buffer (view)));
  GtkWidget *list = gtk_list_view_new (GTK_SELECTION_MODEL (gtk_no_selection_new (columns)),
                                       drv_string_factory_new (24));

  gtk_list_view_set_single_click_activate (GTK_LIST_VIEW (list), TRUE);
  gtk_widget_add_css_class (list, "navigation-sidebar");
  drv_widget_set_accessible_name (list, _ ("Columns"));
  g_signal_connect_object (list, "activate", G_CALLBACK (insert_column), view, 0);
  return g_object_new (GTK_TYPE_SCROLLED_WINDOW, "child", list, "hscrollbar-policy",
                       GTK_POLICY_NEVER, "propagate-natural-height", TRUE, "max-content-height",
                       360, "width-request", LIST_WIDTH, "vexpand", TRUE, NULL);
}

static GtkWidget *
create_examples (GtkWidget *view)
{
  GtkWidget *list = g_object_new (GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE, NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (examples); i++) {
    GtkWidget *box = g_object_new (GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL,
                                   "margin-top", 4, "margin-bottom", 4, NULL);

    gtk_box_append (GTK_BOX (box), drv_label_new (examples[i].line, "monospace"));
    gtk_box_append (GTK_BOX (box), drv_label_new (_ (examples[i].meaning), "caption dim-label"));
    gtk_list_box_append (GTK_LIST_BOX (list), box);
  }
  gtk_widget_add_css_class (list, "navigation-sidebar");
  g_signal_connect_object (list, "row-activated", G_CALLBACK (insert_example), view, 0);
  return list;
}

static GtkWidget *
create_menu (const char *label, const char *tooltip, GtkWidget *content)
{
  GtkWidget *popover = g_object_new (GTK_TYPE_POPOVER, "child", content, NULL);
  GtkWidget *button = g_object_new (GTK_TYPE_MENU_BUTTON, "label", label, "tooltip-text", tooltip,
                                    "has-frame", FALSE, "popover", popover, NULL);

  gtk_widget_add_css_class (popover, "menu");
  drv_widget_set_accessible_name (button, label);
  return button;
}

static GtkWidget *
create_line_menu (GtkWidget *view)
{
  return create_menu (_ ("Add a Line"), _ ("The kinds of line, with an example of each"),
                      create_examples (view));
}

/* Tab moves on, as everywhere in a form. */
static GtkWidget *
create_view (DrvEquationBuffer *buffer)
{
  GtkWidget *view = g_object_new (GTK_SOURCE_TYPE_VIEW, "buffer", buffer, "monospace", TRUE,
                                  "show-line-numbers", TRUE, "wrap-mode", GTK_WRAP_WORD_CHAR,
                                  "indent", -16, "accepts-tab", FALSE, "indent-on-tab", FALSE,
                                  "top-margin", 6, "bottom-margin", 6, "left-margin", 4, NULL);
  GtkEventController *focus = gtk_event_controller_focus_new ();

  drv_widget_set_accessible_name (view, _ ("Equations"));
  g_signal_connect_object (focus, "leave", G_CALLBACK (drv_equation_buffer_flush), buffer,
                           G_CONNECT_SWAPPED);
  gtk_widget_add_controller (view, focus);
  return view;
}

static void
show_problem (DrvEquationBuffer *buffer, GtkWidget *label)
{
  gtk_label_set_text (GTK_LABEL (label), drv_equation_buffer_get_problem (buffer));
  gtk_widget_set_visible (label, drv_equation_buffer_get_problem (buffer) != NULL);
}

static GtkWidget *
create_problem (DrvEquationBuffer *buffer, const char *classes)
{
  GtkWidget *label = drv_label_new_wrapped (NULL, classes);

  show_problem (buffer, label);
  g_signal_connect_object (buffer, "checked", G_CALLBACK (show_problem), label, 0);
  return label;
}

static GtkWidget *
create_roomy (DrvEquationBuffer *buffer, GtkWidget *view)
{
  GtkWidget *content = gtk_box_new (GTK_ORIENTATION_VERTICAL, 0);
  GtkWidget *middle = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 0);
  GtkWidget *side =
      g_object_new (GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "hexpand", FALSE, NULL);
  GtkWidget *header = adw_header_bar_new (), *problem = create_problem (buffer, "error");
  GtkWidget *heading = drv_label_new (_ ("Columns"), "heading");

  g_object_set (heading, "margin-start", 14, "margin-top", 10, NULL);
  g_object_set (problem, "margin-start", 12, "margin-end", 12, "margin-top", 8, "margin-bottom", 8,
                NULL);
  adw_header_bar_pack_start (ADW_HEADER_BAR (header), create_line_menu (view));
  gtk_box_append (GTK_BOX (side), heading);
  gtk_box_append (GTK_BOX (side), create_columns (view));
  gtk_box_append (GTK_BOX (middle),
                  g_object_new (GTK_TYPE_SCROLLED_WINDOW, "child", view, "hexpand", TRUE, NULL));
  gtk_box_append (GTK_BOX (middle), gtk_separator_new (GTK_ORIENTATION_VERTICAL));
  gtk_box_append (GTK_BOX (middle), side);
  gtk_box_append (GTK_BOX (content), header);
  gtk_box_append (GTK_BOX (content), middle);
  gtk_box_append (GTK_BOX (content), problem);
  return content;
}

static void
enable (GtkWidget *button)
{
  gtk_widget_set_sensitive (button, TRUE);
}

/* Not modal, so that the charts answer behind it. It closes when the form stops showing equations.
 */
static void
open_roomy (GtkWidget *button, GtkWidget *small)
{
  GtkWidget *view = create_view (get_buffer (small));
  GtkWidget *window = g_object_new (ADW_TYPE_WINDOW, "title", _ ("Equations"), "default-width", 860,
                                    "default-height", 460, "transient-for",
                                    gtk_widget_get_root (small), "destroy-with-parent", TRUE,
                                    "content", create_roomy (get_buffer (small), view), NULL);
  GtkEventController *keys = gtk_shortcut_controller_new ();

  gtk_shortcut_controller_add_shortcut (
      GTK_SHORTCUT_CONTROLLER (keys), gtk_shortcut_new (gtk_keyval_trigger_new (GDK_KEY_Escape, 0),
                                                        gtk_named_action_new ("window.close")));
  gtk_widget_add_controller (window, keys);
  g_signal_connect_object (small, "unmap", G_CALLBACK (gtk_window_close), window,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (window, "unmap", G_CALLBACK (enable), button, G_CONNECT_SWAPPED);
  gtk_widget_set_sensitive (button, FALSE);
  gtk_window_present (GTK_WINDOW (window));
  gtk_widget_grab_focus (view);
}

static void
submit (DrvEquationBuffer *buffer, GtkWidget *view)
{
  g_autofree char *text = drv_equation_buffer_dup_text (buffer);
  DrvOptionRow *row = drv_option_row_for (view);

  if (row != NULL)
    drv_option_row_set (row, *text ? text : NULL);
}

/* The finding's button that opens what the template wrote, or NULL. */
static const DrvAction *
find_offer (DrvOptionRow *row)
{
  const DrvResult *result = drv_option_row_get_content (row)->result;

  for (guint i = 0; result != NULL && i < result->notes->len; i++) {
    const DrvAction *action = ((DrvNote *) result->notes->pdata[i])->action;

    if (action != NULL && g_strcmp0 (action->edits[0], drv_option_row_get_option (row)->name) == 0)
      return action;
  }
  return NULL;
}

static void
take_over (GtkWidget *button, DrvOptionRow *row)
{
  g_autoptr (DrvAction) offer = drv_action_copy (find_offer (row));

  if (offer != NULL)
    drv_widget_apply_action (button, offer);
}

static void
build (DrvOptionRow *row, gpointer state)
{
  g_autoptr (DrvEquationBuffer) buffer = drv_equation_buffer_new ();
  GtkWidget *view = create_view (buffer), *tools = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 0);
  Editor *self = state;

  *self = (Editor){ buffer, gtk_box_new (GTK_ORIENTATION_VERTICAL, 3),
                    drv_icon_button_new ("view-fullscreen-symbolic", _ ("Open in a Window")),
                    gtk_button_new_with_label (_ ("Edit the Equations")) };
  gtk_widget_add_css_class (view, "caption");
  gtk_widget_set_tooltip_text (self->take_over, _ ("Leave the template, and change what it wrote"));
  g_signal_connect_object (buffer, "settled", G_CALLBACK (submit), view, 0);
  g_signal_connect_object (self->enlarge, "clicked", G_CALLBACK (open_roomy), view, 0);
  g_signal_connect (self->take_over, "clicked", G_CALLBACK (take_over), row);
  gtk_box_append (GTK_BOX (tools), create_line_menu (view));
  gtk_box_append (GTK_BOX (tools),
                  create_menu (_ ("Columns"), _ ("Insert a column’s name"), create_columns (view)));
  gtk_widget_set_vexpand (self->body, FALSE);
  gtk_box_append (GTK_BOX (self->body),
                  g_object_new (GTK_TYPE_SCROLLED_WINDOW, "child", view, "has-frame", TRUE,
                                "height-request", FORM_HEIGHT, NULL));
  gtk_box_append (GTK_BOX (self->body), create_problem (buffer, "error caption"));
  gtk_box_append (GTK_BOX (self->body), tools);
  drv_option_row_add_control (row, self->enlarge);
  drv_option_row_add_control (row, self->take_over);
  drv_option_row_add_body (row, self->body);
}

static void
update (DrvOptionRow *row, gpointer state)
{
  const DrvFormContent *content = drv_option_row_get_content (row);
  const char *text = drv_option_row_get_values (row)[0];
  gboolean own = drv_spec_is (content->spec, "template", "none");
  Editor *self = state;

  gtk_widget_set_visible (self->body, own);
  gtk_widget_set_visible (self->enlarge, own);
  gtk_widget_set_visible (self->take_over, !own);
  gtk_widget_set_sensitive (self->take_over, find_offer (row) != NULL);
  drv_equation_buffer_show (self->buffer, text ? text : "", content->dataset);
  /* The fit's refusal would only say the same again. */
  if (drv_equation_buffer_get_problem (self->buffer) != NULL)
    drv_option_row_refuse (row, NULL);
}

const DrvEditor drv_editor_equations = { sizeof (Editor), build, update };
