#include "chart/drv-ink.h"

#define FONT_PIXELS 12

guint32
drv_colour_get_rgb (int colour, gboolean dark)
{
  /* Light and dark. Paper, text, faint text, grid, marker, data, guide: */
  static const guint32 roles[][2] = {
    { 0xffffff, 0x1e1e1e }, { 0x241f31, 0xf2f2f2 }, { 0x66646b, 0xa9a9ad }, { 0xebebee, 0x323235 },
    { 0xa8326e, 0xf08cc0 }, { 0x4d4d55, 0xc4c4c8 }, { 0x9a9aa2, 0x77777d },
  };
  /* After Okabe and Ito's colour-blind-safe palette, with its yellow darkened to show on white. */
  static const guint32 cycle[][2] = {
    { 0x0072b2, 0x56b4e9 }, { 0xd55e00, 0xff9248 }, { 0x009e73, 0x2fd0a0 }, { 0xb8609a, 0xe29bc6 },
    { 0xc98a00, 0xf0c445 }, { 0x3a9fd8, 0x8f9dff }, { 0x7a5c3e, 0xc4a484 }, { 0x332288, 0xb9e37b },
  };

  return colour < 0 ? roles[colour - DRV_COLOUR_PAPER][dark != 0]
                    : cycle[colour % G_N_ELEMENTS (cycle)][dark != 0];
}

void
drv_ink_init (DrvInk *self, gboolean dark, double scale)
{
  PangoContext *context = pango_font_map_create_context (pango_cairo_font_map_get_default ());
  g_autoptr (PangoFontDescription) font = pango_font_description_from_string ("Cantarell, Sans");
  cairo_font_options_t *options = cairo_font_options_create ();

  /* Unhinted widths are the same on screen, in a PNG of any size and on paper. */
  cairo_font_options_set_hint_metrics (options, CAIRO_HINT_METRICS_OFF);
  cairo_font_options_set_antialias (options, CAIRO_ANTIALIAS_GRAY);
  pango_cairo_context_set_font_options (context, options);
  cairo_font_options_destroy (options);
  pango_context_set_round_glyph_positions (context, FALSE);
  pango_font_description_set_absolute_size (font, FONT_PIXELS * scale * PANGO_SCALE);
  pango_context_set_font_description (context, font);

  *self = (DrvInk){ dark, scale, pango_layout_new (context) };
  g_object_unref (context);
  pango_layout_set_single_paragraph_mode (self->layout, TRUE);
  pango_layout_set_ellipsize (self->layout, PANGO_ELLIPSIZE_END);
}

void
drv_ink_clear (DrvInk *self)
{
  g_clear_object (&self->layout);
}

void
drv_ink_use (const DrvInk *self, cairo_t *cr, int colour, double alpha)
{
  guint32 rgb = drv_colour_get_rgb (colour, self->dark);

  cairo_set_source_rgba (cr, (rgb >> 16) / 255.0, (rgb >> 8 & 255) / 255.0, (rgb & 255) / 255.0,
                         alpha);
}

double
drv_ink_set_text (const DrvInk *self, const char *text, gboolean bold, double max_width)
{
  g_autoptr (PangoFontDescription) weight = pango_font_description_new ();
  int width;

  pango_font_description_set_weight (weight, bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
  pango_layout_set_font_description (self->layout, weight);
  pango_layout_set_width (self->layout, max_width > 0 ? (int) (max_width * PANGO_SCALE) : -1);
  pango_layout_set_text (self->layout, text ? text : "", -1);
  pango_layout_get_size (self->layout, &width, NULL);
  return (double) width / PANGO_SCALE;
}

double
drv_ink_get_line_height (const DrvInk *self)
{
  return round (1.4 * FONT_PIXELS * self->scale);
}

void
drv_ink_show (const DrvInk *self, cairo_t *cr, double x, double y, double align)
{
  int width;

  pango_layout_get_size (self->layout, &width, NULL);
  cairo_move_to (cr, round (x - align * width / PANGO_SCALE),
                 round (y + 0.35 * FONT_PIXELS * self->scale));
  pango_cairo_show_layout_line (cr, pango_layout_get_line_readonly (self->layout, 0));
  cairo_new_path (cr);
}

void
drv_ink_trace_box (cairo_t *cr, double x, double y, double width, double height, double radius)
{
  cairo_new_sub_path (cr);
  cairo_arc (cr, x + width - radius, y + radius, radius, -G_PI_2, 0);
  cairo_arc (cr, x + width - radius, y + height - radius, radius, 0, G_PI_2);
  cairo_arc (cr, x + radius, y + height - radius, radius, G_PI_2, G_PI);
  cairo_arc (cr, x + radius, y + radius, radius, G_PI, 3 * G_PI_2);
  cairo_close_path (cr);
}
