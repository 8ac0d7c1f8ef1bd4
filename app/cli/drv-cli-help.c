#include "cli/drv-cli.h"

#define MODEL_INDENT 24
#define OPTION_INDENT 28

/* A term, and what it means in a column beside it, or under it if the term is too long. */
static void
print_entry (const char *term, const char *meaning, int indent)
{
  g_autoptr (GString) out = g_string_new ("  ");
  int room = indent - 2 - (int) g_utf8_strlen (term, -1);

  g_string_append_printf (out, "%s%s%*s", term, room < 2 ? "\n" : "", room < 2 ? indent : room, "");
  drv_cli_append_wrapped (out, meaning, indent);
  g_print ("%s", out->str);
}

void
drv_cli_print_overview (void)
{
  g_print ("%s\n\n%s\n",
           _ ("Usage:\n"
              "  deriva-cli inspect DATA [OPTIONS]      how a file is read\n"
              "  deriva-cli fit MODEL DATA [OPTIONS]    one analysis\n"
              "  deriva-cli run PROJECT [OPTIONS]       a saved project again\n"
              "Add --help to a command, or to “fit MODEL”, for its options."),
           _ ("Models:"));
  for (const DrvModel *const *model = drv_models_get (); *model != NULL; model++)
    print_entry ((*model)->name, _ ((*model)->summary), MODEL_INDENT);
  g_print ("\n%s\n  deriva-cli fit structural sales.xlsx --y sales --log --xlsx report.xlsx\n",
           _ ("For example:"));
}

static void
append_syntax (GString *line, const DrvOption *option)
{
  static const char *const placeholders[] = {
    [DRV_OPTION_FLAG] = "",
    [DRV_OPTION_INTEGER] = "N",
    [DRV_OPTION_NUMBER] = "X",
    [DRV_OPTION_CHOICE] = "",
    [DRV_OPTION_ORDERS] = "",
    [DRV_OPTION_SERIES] = "SERIES",
    [DRV_OPTION_REGRESSORS] = "SERIES",
    [DRV_OPTION_DATE] = "DATE",
    [DRV_OPTION_INTERVENTIONS] = "@DATE",
    [DRV_OPTION_ASSIGNMENTS] = "=X",
    [DRV_OPTION_DISCOUNTS] = "=X",
    [DRV_OPTION_EQUATIONS] = "FILE",
  };
  static const char *const files[] = { "xlsx", "pdf", "save", "data", NULL };
  const char *placeholder = option->type != DRV_OPTION_TEXT         ? placeholders[option->type]
                            : g_strv_contains (files, option->name) ? "FILE"
                            : g_str_equal (option->name, "charts")  ? "FOLDER"
                                                                    : "TEXT";

  for (const DrvChoice *choice = option->choices; choice && choice->value; choice++)
    g_string_append_printf (line, "%s%s",
                            choice == option->choices           ? ""
                            : option->type == DRV_OPTION_ORDERS ? ","
                                                                : "|",
                            choice->value);
  if (option->choices != NULL && g_ascii_isalpha (*placeholder))
    g_string_append_c (line, '|');
  if (option->choices == NULL && *placeholder == '=')
    g_string_append (line, "NAME");
  g_string_append (line, placeholder);
}

void
drv_cli_print_options (const char *heading, const DrvModel *model)
{
  g_print ("\n%s\n", heading);
  for (const DrvOption *option = model->options; option->name != NULL; option++) {
    g_autoptr (GString) term = g_string_new (NULL);
    g_autoptr (GString) meaning = g_string_new (NULL);

    g_string_printf (term, "--%s ", option->name);
    append_syntax (term, option);
    if (option->flags & DRV_OPTION_INVERTED)
      g_string_printf (meaning, _ ("Leave out: %s"), _ (option->label));
    else
      g_string_append (meaning, _ (option->help));
    if (option->fallback != NULL)
      g_string_append_printf (meaning, " [%s]", option->fallback);
    if (option->flags & DRV_OPTION_REPEATS)
      g_string_append_printf (meaning, " (%s)", _ ("may be repeated"));
    print_entry (g_strchomp (term->str), meaning->str, OPTION_INDENT);
  }
}
