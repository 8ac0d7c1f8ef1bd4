/* A slider for each block's discount factor. */
#include "drv-widgets.h"
#include "form/drv-estimate-switch.h"
#include "form/drv-slider.h"
#include "models/discount/drv-discount-factor.h"

#define MAX_BLOCKS 3

typedef struct {
  const char *name;
  GtkWidget *box, *estimate_switch, *caption;
  DrvSlider *slider;
} Block;

typedef struct {
  Block blocks[MAX_BLOCKS];
  int count;
} State;

static const Block *
find_block (DrvOptionRow *row, gpointer control)
{
  const Block *block = ((State *) drv_option_row_get_state (row))->blocks;

  while (!gtk_widget_is_ancestor (control, block->box))
    block++;
  return block;
}

static char *
dup_param_name (const Block *block)
{
  return g_strconcat ("discount_", block->name, NULL);
}

static void
unassign (DrvSpec *spec, const char *option, const char *name)
{
  for (int i = drv_spec_count (spec, option) - 1; i >= 0; i--) {
    double value;
    g_autofree char *assigned = drv_assignment_parse (drv_spec_get_list (spec, option)[i], &value);

    if (g_str_equal (assigned, name))
      drv_spec_set_nth (spec, option, i, NULL, NULL);
  }
}

/* A factor can have been given in three ways, and this replaces them all. NAN has it estimated. */
static void
choose (DrvOptionRow *row, const Block *block, double factor)
{
  g_autoptr (DrvSpec) spec = drv_spec_copy (drv_option_row_get_content (row)->spec);
  g_autofree char *param = dup_param_name (block);

  unassign (spec, "discount", block->name);
  unassign (spec, "half-life", block->name);
  unassign (spec, "fix", param);
  if (!isnan (factor)) {
    g_autofree char *text = g_strconcat (block->name, "=", drv_number_to_text (factor).text, NULL);

    drv_spec_add (spec, "discount", text, NULL);
  }
  drv_form_submit (drv_option_row_get_form (row), spec);
}

static double
get_chosen (const DrvSpec *spec, const Block *block, const char *param)
{
  double value;

  if (drv_spec_get_assigned (spec, "fix", param, &value) ||
      drv_spec_get_assigned (spec, "discount", block->name, &value))
    return value;
  return drv_spec_get_assigned (spec, "half-life", block->name, &value)
             ? drv_discount_from_half_life (value)
             : NAN;
}

static void
moved (DrvOptionRow *row, DrvSlider *slider, double factor)
{
  choose (row, find_block (row, slider), factor);
}

/* The user's choice starts from the estimate. */
static void
switched (DrvOptionRow *row, GtkWidget *estimate_switch, gboolean chosen)
{
  const Block *block = find_block (row, estimate_switch);
  double shown = drv_slider_get_value (block->slider);

  choose (row, block, !chosen ? NAN : isnan (shown) ? 1 : shown);
}

static void
build (DrvOptionRow *row, gpointer data)
{
  State *state = data;
  GtkWidget *list = gtk_box_new (GTK_ORIENTATION_VERTICAL, 4);

  for (const DrvChoice *choice = drv_option_row_get_option (row)->choices;
       choice->value != NULL && state->count < MAX_BLOCKS; choice++) {
    Block *block = &state->blocks[state->count++];
    GtkWidget *heading = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 6);

    *block = (Block){ choice->value, gtk_box_new (GTK_ORIENTATION_VERTICAL, 2),
                      drv_estimate_switch_new (switched),
                      drv_label_new_shortened (NULL, "caption numeric"),
                      drv_slider_new (DRV_SLIDER_FACTOR, choice->value, _ (choice->label), moved) };
    gtk_widget_set_tooltip_text (block->caption,
                                 _ ("The curve along the slider is the likelihood: the higher it "
                                    "is, the better that factor forecasts the data"));
    gtk_widget_add_css_class (block->box, "option-item");
    gtk_box_append (GTK_BOX (heading), drv_label_new_shortened (_ (choice->label), NULL));
    gtk_box_append (GTK_BOX (heading), block->estimate_switch);
    gtk_box_append (GTK_BOX (block->box), heading);
    gtk_box_append (GTK_BOX (block->box), GTK_WIDGET (block->slider));
    gtk_box_append (GTK_BOX (block->box), block->caption);
    gtk_box_append (GTK_BOX (list), block->box);
  }
  drv_option_row_add_body (row, list);
}

static void
show_caption (const Block *block, double factor, DrvFrequency frequency, gboolean chosen)
{
  double peak = drv_slider_get_peak (block->slider);
  g_autoptr (GString) text = g_string_new (factor == 1 ? _ ("Never forgets") : NULL);

  if (factor > 0 && factor < 1) {
    g_autofree char *span =
        drv_frequency_describe_span (frequency, drv_discount_to_half_life (factor));

    g_string_printf (text, _ ("Half-life of %s"), span);
  }
  if (chosen && text->len > 0 && !isnan (peak)) {
    g_string_append (text, " · ");
    g_string_append_printf (text, _ ("likeliest near %s"),
                            drv_number_display (peak, peak > 0.97 ? 3 : 2).text);
  }
  gtk_label_set_text (GTK_LABEL (block->caption), text->str);
}

/* A block that the model lacks is shown only if it has a factor left over, to be released. */
static void
update (DrvOptionRow *row, gpointer data)
{
  const DrvFormContent *content = drv_option_row_get_content (row);
  const State *state = data;

  for (const Block *block = state->blocks; block < state->blocks + state->count; block++) {
    g_autofree char *param = dup_param_name (block);
    double given = get_chosen (content->spec, block, param);
    double found = content->result ? drv_result_get_param (content->result, param, NULL) : NAN;
    gboolean chosen = !isnan (given);

    gtk_widget_set_visible (block->box, chosen || !isnan (found) || block == state->blocks);
    drv_estimate_switch_show (block->estimate_switch, chosen);
    drv_slider_show (block->slider, chosen ? given : found, chosen);
    drv_slider_show_profile (block->slider, content->result, param);
    show_caption (block, chosen ? given : found,
                  content->dataset ? content->dataset->frequency : DRV_FREQUENCY_UNDATED, chosen);
  }
}

const DrvEditor drv_editor_discounts = { sizeof (State), build, update };
