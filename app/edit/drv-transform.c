#include "edit/drv-transform.h"

#include "core/drv-expr.h"
#include "edit/drv-draft.h"

const DrvTransform drv_transforms[] = {
  { "log", N_ ("Logarithm"), "log($)", FALSE, 0 },
  { "std", N_ ("Standardised"), "($ - mean($)) / sd($)", FALSE, 0 },
  { "d", N_ ("Difference"), "diff($)", FALSE, 1 },
  { "dlog", N_ ("Log Difference × 100"), "100 * diff(log($))", FALSE, 1 },
  { "pct", N_ ("Percentage Change"), "pct($)", FALSE, 1 },
  { "dy", N_ ("Difference on a Year Before"), "diff($, #)", TRUE, 2 },
  { "yoy", N_ ("Percentage Change on a Year Before"), "pct($, #)", TRUE, 2 },
  { "ma", N_ ("Moving Average of a Year"), "movavg($, #)", TRUE, 2 },
  { "lag", N_ ("Previous Period"), "lag($)", FALSE, 3 },
  { "cum", N_ ("Running Total"), "cumsum($)", FALSE, 3 },
  { "index", N_ ("Index from Percentage Changes"), "100 * exp(cumsum(log(1 + $ / 100)))", FALSE,
    3 },
  { NULL },
};

const DrvTransform *
drv_transform_lookup (const char *name)
{
  for (const DrvTransform *transform = drv_transforms; transform->name != NULL; transform++)
    if (g_str_equal (transform->name, name))
      return transform;
  return NULL;
}

gboolean
drv_transform_applies (const DrvTransform *self, DrvFrequency frequency)
{
  return !self->yearly || (frequency > DRV_FREQUENCY_ANNUAL && frequency < DRV_FREQUENCY_DAILY);
}

static DrvVariable *
make_column (const DrvTransform *self, const DrvDataset *data, const char *series)
{
  g_autofree char *wanted = g_strconcat (self->name, "_", series, NULL);
  g_autofree char *name = drv_edit_dup_free_name (data, wanted);
  g_autofree char *quoted = drv_expr_quote_name (series);
  g_autoptr (GString) formula = g_string_new (self->formula);
  DrvLabel year = drv_number_to_text (drv_resample_get_periods_per_year (data->frequency));

  g_string_replace (formula, "#", year.text, 0);
  g_string_replace (formula, "$", quoted, 0);
  return drv_variable_new (name, formula->str, NULL);
}

gboolean
drv_transform_apply (const DrvTransform *self,
                     DrvProject *project,
                     const char *const *names,
                     GError **error)
{
  g_autoptr (DrvDraft) draft = drv_draft_new (project);

  for (int i = (int) draft->columns->len - 1; i >= 0; i--) {
    const char *name = drv_draft_get (draft, i)->name;

    if (g_strv_contains (names, name))
      g_ptr_array_insert (draft->columns, i + 1,
                          make_column (self, draft->document->dataset, name));
  }
  return drv_draft_commit (draft, error);
}
