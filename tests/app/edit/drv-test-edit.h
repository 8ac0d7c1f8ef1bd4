/* What the tests of edits share. */
#pragma once

#include "edit/drv-edit.h"
#include "support/drv-test.h"

#define NAMES(...) ((const char *const[]){ __VA_ARGS__, NULL })

/* Asserts that a call with a last argument of `&error` is refused, and says this. */
#define assert_refused(call, part)                                                                 \
  G_STMT_START                                                                                     \
  {                                                                                                \
    g_autoptr (GError) error = NULL;                                                               \
                                                                                                   \
    g_assert_false (call);                                                                         \
    drv_assert_contains (error->message, part);                                                    \
  }                                                                                                \
  G_STMT_END

#define assert_sheet(project, expected)                                                            \
  G_STMT_START                                                                                     \
  {                                                                                                \
    g_autofree char *sheet = describe (drv_project_get_dataset (project));                         \
                                                                                                   \
    g_assert_cmpstr (sheet, ==, expected);                                                         \
  }                                                                                                \
  G_STMT_END

#define assert_option(project, option, expected)                                                   \
  G_STMT_START                                                                                     \
  {                                                                                                \
    g_autofree char *values = g_strjoinv (                                                         \
        "|", (GStrv) drv_spec_get_list (drv_project_get_current (project)->spec, option));         \
                                                                                                   \
    g_assert_cmpstr (values, ==, expected);                                                        \
  }                                                                                                \
  G_STMT_END

/* "2000..2002; a: 1 _ 3; b=log(a): 0 _ 1.09861", with "!" for what cannot be computed. */
static inline char *
describe (const DrvDataset *data)
{
  GString *out = g_string_new (drv_date_format (data->frequency, data->ticks[0]).text);
  char number[G_ASCII_DTOSTR_BUF_SIZE];

  g_string_append_printf (out, "..%s",
                          drv_date_format (data->frequency, data->ticks[data->n_rows - 1]).text);
  for (int i = 0; i < drv_dataset_get_n_variables (data); i++) {
    const DrvVariable *v = drv_dataset_get_variable (data, i);

    g_string_append_printf (out, "; %s%s%s:", v->name, v->formula ? "=" : "",
                            v->formula ? v->formula : "");
    for (int t = 0; t < data->n_rows; t++)
      g_string_append_printf (out, " %s",
                              isnan (v->values[t]) ? "_"
                              : isinf (v->values[t])
                                  ? "!"
                                  : g_ascii_formatd (number, sizeof number, "%g", v->values[t]));
  }
  return g_string_free (out, FALSE);
}

/* `columns` is written as describe() does it: "a: 1 _ 3; b: 4 5 6". */
static inline DrvDataset *
make_dataset (DrvFrequency frequency, const char *first_date, const char *columns)
{
  g_auto (GStrv) parts = g_strsplit (columns, "; ", -1);
  DrvDataset *data = NULL;

  for (int i = 0; parts[i] != NULL; i++) {
    g_auto (GStrv) halves = g_strsplit (parts[i], ": ", 2);
    g_auto (GStrv) cells = g_strsplit (halves[1], " ", -1);
    int n = (int) g_strv_length (cells);
    g_autofree double *values = drv_doubles_new (n, NAN);

    for (int t = 0; t < n; t++)
      drv_number_parse (cells[t], &values[t]);
    data = data ? data : drv_dataset_new (frequency, first_date, n, NULL);
    g_assert_true (drv_dataset_add_series (data, halves[0], values, NULL));
  }
  return data;
}

static inline DrvProject *
make_project (DrvFrequency frequency, const char *first_date, const char *columns)
{
  g_autoptr (DrvDataset) data = make_dataset (frequency, first_date, columns);

  return drv_project_new (drv_document_new (data, NULL, NULL), NULL);
}

static inline void
add_analysis (DrvProject *project, const char *command)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (DrvSpec) spec = drv_spec_parse_command (command, &error);

  g_assert_no_error (error);
  drv_project_add_analysis (project, spec);
}
