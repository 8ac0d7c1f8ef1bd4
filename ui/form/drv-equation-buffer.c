#include "form/drv-equation-buffer.h"

#include <adwaita.h>

#include "models/custom/drv-equations.h"

/* Milliseconds. Text with a fault waits longer to be fitted, being most likely half typed. */
#define CHECK_DELAY 120
#define FIT_DELAY 300
#define FAULTY_DELAY 2500

typedef enum {
  COMMENT,
  KEYWORD,
  FUNCTION,
  NUMBER,
  COLUMN,
  N_ROLES,
} Role;

/* Its groups are the roles, in their order. */
#define TOKENS                                                                                     \
  "(#.*)"                                                                                          \
  "|(^[ \\t]*(?:param|shock|cov|state|start|observe|show)\\b"                                      \
  "|\\b(?:variance|diffuse|stationary)\\b|\\bin\\b(?:[ \\t]*\\[)?)"                                \
  "|([\\pL_][\\pL\\pN_]*(?=\\())"                                                                  \
  "|((?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?|\\b(?:inf|pi)\\b)"                                 \
  "|(\\[(?:[^]\\n]|]])*]|[\\pL_][\\pL\\pM\\pN_.]*)"

struct _DrvEquationBuffer {
  GtkSourceBuffer parent_instance;

  DrvDataset *dataset;
  GtkStringList *columns;
  GRegex *tokens;
  GtkTextTag *roles[N_ROLES], *fault;
  char *agreed; /* the text that the spec is known to have */
  char *problem;
  guint timer;
  gboolean showing;
};

G_DEFINE_FINAL_TYPE (DrvEquationBuffer, drv_equation_buffer, GTK_SOURCE_TYPE_BUFFER)

static guint checked_signal, settled_signal;

char *
drv_equation_buffer_dup_text (DrvEquationBuffer *self)
{
  char *text;

  g_object_get (self, "text", &text, NULL);
  return text;
}

static void
highlight (DrvEquationBuffer *self, const char *text)
{
  g_autoptr (GMatchInfo) match = NULL;
  GtkTextIter start, end;
  int passed = 0;

  gtk_text_buffer_get_bounds (GTK_TEXT_BUFFER (self), &start, &end);
  for (int role = 0; role < N_ROLES; role++)
    gtk_text_buffer_remove_tag (GTK_TEXT_BUFFER (self), self->roles[role], &start, &end);
  for (g_regex_match (self->tokens, text, 0, &match); g_match_info_matches (match);
       g_match_info_next (match, NULL)) {
    Role role = g_match_info_get_match_count (match) - 2;
    g_autofree char *token = g_match_info_fetch (match, 0);
    int from = 0;

    if (role == COLUMN && *token != '[' &&
        (self->dataset == NULL || drv_dataset_lookup (self->dataset, token) == NULL))
      continue;
    g_match_info_fetch_pos (match, 0, &from, NULL);
    gtk_text_iter_forward_chars (&start, (int) g_utf8_strlen (text + passed, from - passed));
    passed = from;
    end = start;
    gtk_text_iter_forward_chars (&end, (int) g_utf8_strlen (token, -1));
    gtk_text_buffer_apply_tag (GTK_TEXT_BUFFER (self), self->roles[role], &start, &end);
  }
}

static void
check (DrvEquationBuffer *self)
{
  GtkTextBuffer *buffer = GTK_TEXT_BUFFER (self);
  g_autofree char *text = drv_equation_buffer_dup_text (self);
  g_autoptr (GError) error = NULL;
  DrvFault fault = { 0 };
  GtkTextIter start, end;

  if (self->dataset != NULL && *text != '\0')
    drv_equations_free (drv_equations_new (text, self->dataset, &fault, &error));
  highlight (self, text);
  gtk_text_buffer_get_bounds (buffer, &start, &end);
  gtk_text_buffer_remove_tag (buffer, self->fault, &start, &end);
  if (fault.line > 0) {
    gtk_text_buffer_get_iter_at_line_offset (buffer, &start, fault.line - 1, fault.start);
    gtk_text_buffer_get_iter_at_line_offset (buffer, &end, fault.line - 1, fault.end);
    gtk_text_buffer_apply_tag (buffer, self->fault, &start, &end);
  }
  g_free (self->problem);
  self->problem = error ? g_strdup (error->message) : NULL;
  g_signal_emit (self, checked_signal, 0);
}

static void
settle (gpointer data)
{
  DrvEquationBuffer *self = data;

  self->timer = 0;
  g_free (self->agreed);
  self->agreed = drv_equation_buffer_dup_text (self);
  g_signal_emit (self, settled_signal, 0);
}

static void
check_then_wait (gpointer data)
{
  DrvEquationBuffer *self = data;

  check (self);
  self->timer = g_timeout_add_once (self->problem ? FAULTY_DELAY : FIT_DELAY, settle, self);
}

static void
edited (DrvEquationBuffer *self)
{
  g_clear_handle_id (&self->timer, g_source_remove);
  if (!self->showing)
    self->timer = g_timeout_add_once (CHECK_DELAY, check_then_wait, self);
}

void
drv_equation_buffer_flush (DrvEquationBuffer *self)
{
  if (self->timer == 0)
    return;
  g_source_remove (self->timer);
  check (self);
  settle (self);
}

static void
list_columns (DrvEquationBuffer *self)
{
  g_autoptr (GPtrArray) names = g_ptr_array_new_null_terminated (1, g_free, TRUE);

  for (int i = 0; self->dataset != NULL && i < drv_dataset_get_n_variables (self->dataset); i++)
    g_ptr_array_add (names,
                     drv_expr_quote_name (drv_dataset_get_variable (self->dataset, i)->name));
  gtk_string_list_splice (self->columns, 0, g_list_model_get_n_items (G_LIST_MODEL (self->columns)),
                          (const char *const *) names->pdata);
}

void
drv_equation_buffer_show (DrvEquationBuffer *self, const char *text, const DrvDataset *dataset)
{
  gboolean new_text = !g_str_equal (text, self->agreed), new_data = dataset != self->dataset;

  if (new_data) {
    drv_dataset_unref (self->dataset);
    self->dataset = dataset ? drv_dataset_ref (dataset) : NULL;
    list_columns (self);
  }
  if (new_text) {
    GtkTextIter start;

    g_free (self->agreed);
    self->agreed = g_strdup (text);
    self->showing = TRUE;
    gtk_text_buffer_set_text (GTK_TEXT_BUFFER (self), text, -1);
    self->showing = FALSE;
    gtk_text_buffer_get_start_iter (GTK_TEXT_BUFFER (self), &start);
    gtk_text_buffer_place_cursor (GTK_TEXT_BUFFER (self), &start);
  }
  if (new_text || new_data)
    check (self);
}

const char *
drv_equation_buffer_get_problem (DrvEquationBuffer *self)
{
  return self->problem;
}

GListModel *
drv_equation_buffer_get_columns (DrvEquationBuffer *self)
{
  return G_LIST_MODEL (self->columns);
}

static void
follow_theme (DrvEquationBuffer *self)
{
  static const char *const styles[N_ROLES] = { "def:comment", "def:statement", "def:function",
                                               "def:number", "def:string" };
  GtkSourceStyleScheme *scheme = gtk_source_style_scheme_manager_get_scheme (
      gtk_source_style_scheme_manager_get_default (),
      adw_style_manager_get_dark (adw_style_manager_get_default ()) ? "Adwaita-dark" : "Adwaita");

  gtk_source_buffer_set_style_scheme (GTK_SOURCE_BUFFER (self), scheme);
  for (int role = 0; role < N_ROLES && scheme != NULL; role++)
    gtk_source_style_apply (gtk_source_style_scheme_get_style (scheme, styles[role]),
                            self->roles[role]);
}

static void
drv_equation_buffer_finalize (GObject *object)
{
  DrvEquationBuffer *self = DRV_EQUATION_BUFFER (object);

  g_clear_handle_id (&self->timer, g_source_remove);
  drv_dataset_unref (self->dataset);
  g_object_unref (self->columns);
  g_regex_unref (self->tokens);
  g_free (self->agreed);
  g_free (self->problem);
  G_OBJECT_CLASS (drv_equation_buffer_parent_class)->finalize (object);
}

static void
drv_equation_buffer_class_init (DrvEquationBufferClass *klass)
{
  gtk_source_init ();
  G_OBJECT_CLASS (klass)->finalize = drv_equation_buffer_finalize;
  checked_signal = g_signal_new ("checked", DRV_TYPE_EQUATION_BUFFER, G_SIGNAL_RUN_LAST, 0, NULL,
                                 NULL, NULL, G_TYPE_NONE, 0);
  settled_signal = g_signal_new ("settled", DRV_TYPE_EQUATION_BUFFER, G_SIGNAL_RUN_LAST, 0, NULL,
                                 NULL, NULL, G_TYPE_NONE, 0);
}

static void
drv_equation_buffer_init (DrvEquationBuffer *self)
{
  self->columns = gtk_string_list_new (NULL);
  self->tokens = g_regex_new (TOKENS, G_REGEX_MULTILINE, 0, NULL);
  self->agreed = g_strdup ("");
  g_signal_connect (self, "changed", G_CALLBACK (edited), NULL);
}

DrvEquationBuffer *
drv_equation_buffer_new (void)
{
  DrvEquationBuffer *self = g_object_new (DRV_TYPE_EQUATION_BUFFER, NULL);
  GtkTextBuffer *buffer = GTK_TEXT_BUFFER (self);

  for (int role = 0; role < N_ROLES; role++)
    self->roles[role] = gtk_text_buffer_create_tag (buffer, NULL, NULL);
  self->fault =
      gtk_text_buffer_create_tag (buffer, "fault", "underline", PANGO_UNDERLINE_ERROR,
                                  "underline-rgba", &(GdkRGBA){ 0.88F, 0.11F, 0.14F, 1 },
                                  "background-rgba", &(GdkRGBA){ 0.88F, 0.11F, 0.14F, 0.2F }, NULL);
  follow_theme (self);
  g_signal_connect_object (adw_style_manager_get_default (), "notify::dark",
                           G_CALLBACK (follow_theme), self, G_CONNECT_SWAPPED);
  return self;
}
