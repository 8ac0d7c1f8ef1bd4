#include "cli/drv-cli.h"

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
    g_print ("  %-20s %s\n", (*model)->name, _ ((*model)->summary));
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
    [DRV_OPTION_TEXT] = "NAME",
    [DRV_OPTION_INTERVENTIONS] = "@DATE",
    [DRV_OPTION_ASSIGNMENTS] = "=X",
    [DRV_OPTION_DISCOUNTS] = "=X",
    [DRV_OPTION_EQUATIONS] = "FILE",
  };
  const char *placeholder = placeholders[option->type];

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
    g_autoptr (GString) line = g_string_new (NULL);

    g_string_printf (line, "  --%s ", option->name);
    append_syntax (line, option);
    g_string_append (line, "\n      ");
    if (option->flags & DRV_OPTION_INVERTED)
      g_string_append_printf (line, _ ("Leave out: %s"), _ (option->label));
    else
      g_string_append (line, _ (option->help));
    if (option->fallback != NULL)
      g_string_append_printf (line, " [%s]", option->fallback);
    if (option->flags & DRV_OPTION_REPEATS)
      g_string_append_printf (line, " (%s)", _ ("may be repeated"));
    g_print ("%s\n", line->str);
  }
}
