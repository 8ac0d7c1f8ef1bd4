#include "project/drv-project.h"

#include "numeric/drv-stats.h"

/* The oldest steps are forgotten beyond either of these. */
#define MAX_STEPS 500
#define MAX_BYTES 1e9

typedef struct {
  DrvDocument *document;
  guint shown_before, shown_after; /* the current analysis, around the edit that made this */
  guint serial;
  double bytes; /* of data that the step before does not have */
} Step;

struct _DrvProject {
  GObject parent_instance;

  GPtrArray *history;
  guint position;
  const Step *saved; /* NULL if no step in the history is in a file */
  guint current;
  guint last_id;
  guint last_serial;
  char *path;
  char *name;
  gboolean in_gesture;
  gboolean gesture_has_step;
};

G_DEFINE_FINAL_TYPE (DrvProject, drv_project, G_TYPE_OBJECT)

static guint changed_signal;

static void
free_step (gpointer data)
{
  drv_document_free (((Step *) data)->document);
  g_free (data);
}

static void
drv_project_finalize (GObject *object)
{
  DrvProject *self = DRV_PROJECT (object);

  g_ptr_array_unref (self->history);
  g_free (self->path);
  g_free (self->name);
  G_OBJECT_CLASS (drv_project_parent_class)->finalize (object);
}

static void
drv_project_class_init (DrvProjectClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = drv_project_finalize;
  changed_signal = g_signal_new ("changed", DRV_TYPE_PROJECT, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 0);
}

static void
drv_project_init (DrvProject *self)
{
  self->history = g_ptr_array_new_with_free_func (free_step);
}

static Step *
get_step (DrvProject *self)
{
  return self->history->pdata[self->position];
}

static void
settle (DrvProject *self, guint wanted)
{
  const DrvDocument *document = drv_project_get_document (self);
  GPtrArray *analyses = document->analyses;

  if (drv_document_find_analysis (document, wanted) == NULL)
    wanted = analyses->len > 0 ? ((DrvAnalysis *) analyses->pdata[0])->id : 0;
  self->current = wanted;
  g_signal_emit (self, changed_signal, 0);
}

static void
drop_step (DrvProject *self, guint index)
{
  if (self->history->pdata[index] == self->saved)
    self->saved = NULL;
  g_ptr_array_remove_index (self->history, index);
}

static double
count_new_bytes (const DrvDataset *data, const DrvDataset *before)
{
  double columns = data != before ? 0.5 : 0; /* the dates */

  for (int i = 0; i < drv_dataset_get_n_variables (data) && data != before; i++)
    columns += drv_dataset_lookup (before, drv_dataset_get_variable (data, i)->name) !=
               drv_dataset_get_variable (data, i);
  return columns * data->n_rows * sizeof (double);
}

static void
forget_oldest (DrvProject *self)
{
  double bytes = 0;

  for (guint i = 0; i < self->history->len; i++)
    bytes += ((Step *) self->history->pdata[i])->bytes;
  while (self->history->len > MAX_STEPS || (bytes > MAX_BYTES && self->history->len > 1)) {
    bytes -= ((Step *) self->history->pdata[0])->bytes;
    drop_step (self, 0);
  }
}

static void
push (DrvProject *self, DrvDocument *document, guint shown)
{
  Step *step = g_new (Step, 1);

  *step = (Step){ document, self->gesture_has_step ? get_step (self)->shown_before : self->current,
                  shown, ++self->last_serial };
  if (self->history->len > 0)
    step->bytes = count_new_bytes (document->dataset, drv_project_get_dataset (self));
  while (self->history->len > self->position + !self->gesture_has_step)
    drop_step (self, self->history->len - 1);
  forget_oldest (self);
  self->position = self->history->len;
  self->gesture_has_step = self->in_gesture;
  /* An undone analysis keeps its id to itself, so that no later one inherits its result. */
  self->last_id = MAX (self->last_id, document->last_id);
  g_ptr_array_add (self->history, step);
  settle (self, shown);
}

DrvProject *
drv_project_new (DrvDocument *document, const char *path)
{
  DrvProject *self = g_object_new (DRV_TYPE_PROJECT, NULL);

  self->path = g_strdup (path);
  push (self, document, 0);
  self->saved = get_step (self);
  return self;
}

const DrvDocument *
drv_project_get_document (DrvProject *self)
{
  return get_step (self)->document;
}

const DrvDataset *
drv_project_get_dataset (DrvProject *self)
{
  return drv_project_get_document (self)->dataset;
}

const DrvAnalysis *
drv_project_get_current (DrvProject *self)
{
  return drv_document_find_analysis (drv_project_get_document (self), self->current);
}

void
drv_project_set_current (DrvProject *self, guint id)
{
  if (id == self->current)
    return;
  self->gesture_has_step = FALSE;
  settle (self, id);
}

void
drv_project_commit (DrvProject *self, DrvDocument *document)
{
  push (self, document, self->current);
}

void
drv_project_set_dataset (DrvProject *self, const DrvDataset *dataset)
{
  if (dataset == drv_project_get_dataset (self))
    return;

  DrvDocument *document = drv_document_copy (drv_project_get_document (self));
  drv_document_set_dataset (document, dataset);
  drv_project_commit (self, document);
}

static void
replace_spec (DrvDocument *document, guint id, const DrvSpec *spec)
{
  DrvAnalysis *analysis = drv_document_find_analysis (document, id);

  drv_spec_free (analysis->spec);
  analysis->spec = drv_spec_copy (spec);
}

void
drv_project_set_spec (DrvProject *self, const DrvSpec *spec)
{
  const DrvAnalysis *current = drv_project_get_current (self);

  if (current == NULL || drv_spec_equal (current->spec, spec))
    return;

  DrvDocument *document = drv_document_copy (drv_project_get_document (self));
  replace_spec (document, self->current, spec);
  drv_project_commit (self, document);
}

DrvSpec *
drv_project_suggest (const DrvSpec *given, const DrvDataset *dataset)
{
  DrvSpec *spec = drv_spec_copy (given);
  const DrvModel *model = drv_spec_get_model (spec);

  for (int i = 0; i < drv_dataset_get_n_variables (dataset) && !drv_spec_is_set (spec, "y"); i++) {
    const DrvVariable *variable = drv_dataset_get_variable (dataset, i);

    if (drv_variance (variable->values, dataset->n_rows) > 0)
      drv_spec_set (spec, "y", variable->name, NULL);
  }
  if (model->suggest != NULL)
    model->suggest (spec, dataset);
  return spec;
}

void
drv_project_add_analysis (DrvProject *self, const DrvSpec *spec)
{
  DrvDocument *document = drv_document_copy (drv_project_get_document (self));

  document->last_id = self->last_id;
  push (self, document, drv_document_add_analysis (document, NULL, spec)->id);
}

static gboolean
add_rows (DrvProject *self, const char *count, GError **error)
{
  const DrvDataset *old = drv_project_get_dataset (self);
  g_autoptr (DrvDataset) longer =
      drv_dataset_extend (old, old->n_rows + (int) g_ascii_strtoll (count, NULL, 10), error);

  if (longer != NULL)
    drv_project_set_dataset (self, longer);
  return longer != NULL;
}

gboolean
drv_project_apply (DrvProject *self, const DrvAction *action, GError **error)
{
  g_return_val_if_fail (drv_project_get_current (self) != NULL, FALSE);

  if (g_strcmp0 (action->edits[0], DRV_ACTION_ADD_ROWS) == 0)
    return add_rows (self, action->edits[1], error);

  g_autoptr (DrvSpec) spec = drv_spec_copy (drv_project_get_current (self)->spec);
  if (!drv_spec_apply (spec, action, error))
    return FALSE;
  drv_project_set_spec (self, spec);
  return TRUE;
}

void
drv_project_begin_gesture (DrvProject *self)
{
  self->in_gesture = TRUE;
  self->gesture_has_step = FALSE;
}

void
drv_project_end_gesture (DrvProject *self)
{
  self->in_gesture = self->gesture_has_step = FALSE;
}

gboolean
drv_project_can_undo (DrvProject *self)
{
  return self->position > 0;
}

gboolean
drv_project_can_redo (DrvProject *self)
{
  return self->position + 1 < self->history->len;
}

void
drv_project_undo (DrvProject *self)
{
  if (!drv_project_can_undo (self))
    return;

  guint shown = get_step (self)->shown_before;
  self->gesture_has_step = FALSE;
  self->position--;
  settle (self, shown);
}

void
drv_project_redo (DrvProject *self)
{
  if (!drv_project_can_redo (self))
    return;
  self->gesture_has_step = FALSE;
  self->position++;
  settle (self, get_step (self)->shown_after);
}

const char *
drv_project_get_path (DrvProject *self)
{
  return self->path;
}

char *
drv_project_dup_name (DrvProject *self)
{
  const char *path = self->path ? self->path : drv_project_get_document (self)->source;

  return path ? g_filename_display_basename (path)
              : g_strdup (self->name ? self->name : _ ("Untitled"));
}

gboolean
drv_project_is_modified (DrvProject *self)
{
  return get_step (self) != self->saved;
}

void
drv_project_mark_modified (DrvProject *self)
{
  self->saved = NULL;
  settle (self, self->current);
}

guint
drv_project_begin_save (DrvProject *self)
{
  self->gesture_has_step = FALSE;
  return get_step (self)->serial;
}

void
drv_project_finish_save (DrvProject *self, guint step, const char *path)
{
  char *old = self->path;

  self->path = g_strdup (path);
  g_free (old);
  self->saved = NULL;
  for (guint i = 0; i < self->history->len; i++)
    if (((const Step *) self->history->pdata[i])->serial == step)
      self->saved = self->history->pdata[i];
  settle (self, self->current);
}

gboolean
drv_project_save (DrvProject *self, const char *path, GError **error)
{
  if (!drv_document_save (drv_project_get_document (self), path, error))
    return FALSE;
  drv_project_finish_save (self, drv_project_begin_save (self), path);
  return TRUE;
}

void
drv_project_set_name (DrvProject *self, const char *name)
{
  g_free (self->name);
  self->name = g_strdup (name);
}
