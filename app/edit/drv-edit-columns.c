/* Edits to columns. */
#include "edit/drv-draft.h"
#include "edit/drv-follow.h"

#include "core/drv-formula.h"

static gboolean
uses (const DrvVariable *column, const char *name)
{
  if (column->formula == NULL)
    return FALSE;

  g_autofree char *other = g_strconcat (name, "_", NULL);
  g_autofree char *renamed = drv_formula_rename (column->formula, name, other);
  return !g_str_equal (renamed, column->formula);
}

char *
drv_edit_dup_free_name (const DrvDataset *dataset, const char *wanted)
{
  char *name = g_strdup (wanted);

  for (int number = 2; drv_dataset_lookup (dataset, name) != NULL; number++) {
    g_free (name);
    name = g_strdup_printf ("%s_%d", wanted, number);
  }
  return name;
}

/* Names are one line, since they head columns of tab-separated text. */
static char *
tidy_name (const char *name)
{
  return g_strstrip (g_strdelimit (g_utf8_make_valid (name, -1), "\t\r\n", ' '));
}

/* A column named "t" or "year" would take the calendar's place in the formulas after it. */
static gboolean
check_name (const DrvDraft *draft, int position, const char *name, GError **error)
{
  if (drv_dataset_lookup (draft->document->dataset, name) != NULL)
    return drv_fail (error, NULL, _ ("There is already a series named “%s”."), name);
  for (guint i = position; i < draft->columns->len; i++)
    if (uses (drv_draft_get (draft, i), name))
      return drv_fail (error, NULL,
                       _ ("“%s” already means something in the formula of “%s”. Choose another "
                          "name."),
                       name, drv_draft_get (draft, i)->name);
  return TRUE;
}

static gboolean
uses_any (const DrvVariable *column, GPtrArray *others)
{
  for (guint i = 0; i < others->len; i++)
    if (uses (column, ((const DrvVariable *) others->pdata[i])->name))
      return TRUE;
  return FALSE;
}

/* A formula sees only the columns before it. So it moves past the last one that it uses, and takes
 * along those computed from it. */
static gboolean
move_after_inputs (DrvDraft *draft, int column, GError **error)
{
  const DrvVariable *moved = drv_draft_get (draft, column);
  g_autoptr (GPtrArray) train = g_ptr_array_new ();
  g_autoptr (GPtrArray) passed = g_ptr_array_new ();
  int last = (int) draft->columns->len - 1;

  while (last > column && !uses (moved, drv_draft_get (draft, last)->name))
    last--;
  for (int i = column; i <= last; i++) {
    DrvVariable *variable = draft->columns->pdata[i];
    gboolean follows = i == column || uses_any (variable, train);

    if (follows && uses (moved, variable->name))
      return drv_fail (error, NULL, _ ("“%s” cannot be computed from itself."), moved->name);
    g_ptr_array_add (follows ? train : passed, variable);
  }
  g_ptr_array_extend (passed, train, NULL, NULL);
  for (guint i = 0; i < passed->len; i++)
    draft->columns->pdata[column + i] = passed->pdata[i];
  return TRUE;
}

gboolean
drv_edit_add_column (DrvProject *project,
                     int position,
                     const char *name,
                     const char *formula,
                     GError **error)
{
  g_autoptr (DrvDraft) draft = drv_draft_new (project);
  g_autofree char *numbered = g_strdup_printf ("x%u", draft->columns->len + 1);
  g_autofree char *chosen =
      name ? tidy_name (name) : drv_edit_dup_free_name (draft->document->dataset, numbered);

  g_return_val_if_fail (position >= 0 && position <= (int) draft->columns->len, FALSE);

  if (!check_name (draft, position, chosen, error))
    return FALSE;
  g_ptr_array_insert (draft->columns, position,
                      drv_variable_new (chosen, formula, drv_doubles_new (draft->n_rows, NAN)));
  return move_after_inputs (draft, position, error) && drv_draft_commit (draft, error);
}

static void
rename_uses (DrvDraft *draft, int first, const char *from, const char *to)
{
  for (guint i = first; i < draft->columns->len; i++) {
    const DrvVariable *old = drv_draft_get (draft, i);
    g_autofree char *formula = old->formula ? drv_formula_rename (old->formula, from, to) : NULL;

    if (formula != NULL)
      drv_draft_replace (draft, i, drv_variable_new (old->name, formula, NULL));
  }
  drv_follow_rename (draft->document, from, to);
}

gboolean
drv_edit_define_column (DrvProject *project,
                        int column,
                        const char *name,
                        const char *formula,
                        GError **error)
{
  g_autoptr (DrvDraft) draft = drv_draft_new (project);

  g_return_val_if_fail (column >= 0 && column < (int) draft->columns->len, FALSE);

  const DrvVariable *old = drv_dataset_get_variable (draft->document->dataset, column);
  g_autofree char *chosen = g_str_equal (name, old->name) ? g_strdup (name) : tidy_name (name);
  gboolean renamed = !g_str_equal (chosen, old->name);

  if (renamed && !check_name (draft, column + 1, chosen, error))
    return FALSE;
  if (renamed)
    rename_uses (draft, column + 1, old->name, chosen);

  double *values = g_new (double, draft->n_rows);
  for (int t = 0; t < draft->n_rows; t++)
    values[t] = isfinite (old->values[t]) ? old->values[t] : NAN;
  drv_draft_replace (draft, column, drv_variable_new (chosen, formula, values));
  if (g_strcmp0 (formula, old->formula) != 0 && !move_after_inputs (draft, column, error))
    return FALSE;
  return drv_draft_commit (draft, error);
}

gboolean
drv_edit_delete_columns (DrvProject *project, const char *const *names, GError **error)
{
  g_autoptr (DrvDraft) draft = drv_draft_new (project);

  for (int i = (int) draft->columns->len - 1; i >= 0; i--) {
    const char *name = drv_draft_get (draft, i)->name;

    if (!g_strv_contains (names, name))
      continue;
    for (guint later = i + 1; later < draft->columns->len; later++)
      if (uses (drv_draft_get (draft, later), name))
        return drv_fail (error, NULL,
                         _ ("“%s” is computed from “%s”. Delete both, or first keep only its "
                            "values."),
                         drv_draft_get (draft, later)->name, name);
    g_ptr_array_remove_index (draft->columns, i);
  }
  if (draft->columns->len == 0)
    return drv_fail (error, NULL, _ ("At least one series must remain."));
  return drv_draft_commit (draft, error);
}
