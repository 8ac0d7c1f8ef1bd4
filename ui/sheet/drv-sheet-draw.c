/* Draws the visible part of a sheet, in the theme's colours. */
#include "sheet/drv-sheet-private.h"

#include <adwaita.h>

#define DIM 0.6F
#define FAINT 0.32F

typedef struct {
  DrvSheet *sheet;
  GtkSnapshot *snapshot;
  PangoLayout *layouts[DRV_SHEET_N_TEXTS];
  GdkRGBA ink, paper, accent, accent_ink, error;
  float rule; /* the opacity of the grid's lines */
  float width, height;
  DrvAddress first, last; /* the visible cells */
  DrvRange range;         /* the selection */
} Painter;

static GdkRGBA
fade (GdkRGBA colour, float opacity)
{
  colour.alpha *= opacity;
  return colour;
}

static GdkRGBA
look_up (const Painter *p, const char *name)
{
  GdkRGBA colour = p->ink;

  gtk_style_context_lookup_color (gtk_widget_get_style_context (GTK_WIDGET (p->sheet)), name,
                                  &colour);
  return colour;
}

PangoLayout *
drv_sheet_create_layout (DrvSheet *self, DrvSheetText style)
{
  PangoLayout *layout = gtk_widget_create_pango_layout (GTK_WIDGET (self), NULL);
  g_autoptr (PangoAttrList) attributes = pango_attr_list_new ();

  pango_attr_list_insert (attributes, pango_attr_font_features_new ("tnum=1"));
  if (style == DRV_SHEET_TEXT_BOLD)
    pango_attr_list_insert (attributes, pango_attr_weight_new (PANGO_WEIGHT_BOLD));
  if (style == DRV_SHEET_TEXT_SMALL)
    pango_attr_list_insert (attributes, pango_attr_scale_new (PANGO_SCALE_SMALL));
  pango_layout_set_attributes (layout, attributes);
  pango_layout_set_ellipsize (layout, PANGO_ELLIPSIZE_END);
  pango_layout_set_single_paragraph_mode (layout, TRUE);
  pango_layout_set_auto_dir (layout, FALSE);
  return layout;
}

static void
fill (const Painter *p, GdkRGBA colour, float x, float y, float width, float height)
{
  gtk_snapshot_append_color (p->snapshot, &colour, &GRAPHENE_RECT_INIT (x, y, width, height));
}

static void
fill_rect (const Painter *p, GdkRGBA colour, graphene_rect_t rect)
{
  gtk_snapshot_append_color (p->snapshot, &colour, &rect);
}

static void
outline (const Painter *p, GdkRGBA colour, graphene_rect_t rect, float width)
{
  GskRoundedRect shape;

  /* A cell's own rules are its last pixels, and its neighbours' lie just before it. */
  graphene_rect_init (&rect, rect.origin.x - 1, rect.origin.y - 1, rect.size.width + 1,
                      rect.size.height + 1);
  gsk_rounded_rect_init_from_rect (&shape, &rect, 3);
  gtk_snapshot_append_border (p->snapshot, &shape, (float[]){ width, width, width, width },
                              (GdkRGBA[]){ colour, colour, colour, colour });
}

static void
write_text (const Painter *p,
            DrvSheetText style,
            PangoAlignment alignment,
            GdkRGBA colour,
            graphene_rect_t rect,
            const char *text)
{
  PangoLayout *layout = p->layouts[style];
  int height;

  pango_layout_set_text (layout, text, -1);
  pango_layout_set_alignment (layout, alignment);
  pango_layout_set_width (layout, ((int) rect.size.width - 2 * DRV_SHEET_PADDING) * PANGO_SCALE);
  pango_layout_get_pixel_size (layout, NULL, &height);
  gtk_snapshot_save (p->snapshot);
  gtk_snapshot_translate (
      p->snapshot, &GRAPHENE_POINT_INIT (rect.origin.x + DRV_SHEET_PADDING,
                                         rect.origin.y + floorf ((rect.size.height - height) / 2)));
  gtk_snapshot_append_layout (p->snapshot, layout, &colour);
  gtk_snapshot_restore (p->snapshot);
}

static graphene_rect_t
locate (const Painter *p, int row, int column)
{
  return drv_sheet_get_cell_rect (p->sheet, (DrvAddress){ row, column });
}

/* The part of a block of cells that is on show, or just beyond. */
static graphene_rect_t
locate_block (const Painter *p, DrvRange block)
{
  int above = MAX (p->first.row - 1, 0), below = p->last.row + 1;
  graphene_rect_t start = locate (p, CLAMP (block.row, above, below), block.column);
  graphene_rect_t end = locate (p, CLAMP (block.row + block.n_rows, above, below + 1),
                                block.column + block.n_columns - 1);

  return GRAPHENE_RECT_INIT (start.origin.x, start.origin.y,
                             end.origin.x + end.size.width - start.origin.x,
                             MAX (end.origin.y - start.origin.y, 0));
}

static gboolean
is_selected (const Painter *p, int column)
{
  return drv_selection_has_column (&p->sheet->selection, p->sheet->data, column);
}

/* A preview has no cursor until it is given the focus. */
static gboolean
shows_selection (const Painter *p)
{
  return p->range.n_columns > 0 &&
         (p->sheet->editable || p->sheet->selection.kind != DRV_SELECTION_CELLS ||
          gtk_widget_is_focus (GTK_WIDGET (p->sheet)));
}

static gboolean
ends_year (const DrvDataset *data, int row)
{
  int years[2], month, day;

  if (data->frequency <= DRV_FREQUENCY_ANNUAL)
    return FALSE;
  for (int i = 0; i < 2; i++)
    drv_date_to_ymd (data->frequency, drv_dataset_get_tick (data, row + i), &years[i], &month,
                     &day);
  return years[0] != years[1];
}

static void
rule_rows (const Painter *p, float left, float width)
{
  for (int row = p->first.row; row <= p->last.row; row++) {
    graphene_rect_t cell = locate (p, row, DRV_SHEET_HEADER);
    gboolean strong = row == p->sheet->data->n_rows - 1 || ends_year (p->sheet->data, row);

    fill (p, fade (p->ink, p->rule * (strong ? 2.6F : 1)), left,
          cell.origin.y + cell.size.height - 1, width, 1);
  }
}

static void
draw_column (const Painter *p, int column)
{
  const DrvVariable *variable = drv_sheet_get_variable (p->sheet, column);
  int n_rows = p->sheet->data->n_rows;
  graphene_rect_t whole = locate_block (p, (DrvRange){ 0, column, p->sheet->last.row + 1, 1 });

  if (variable != NULL && variable->formula != NULL)
    fill_rect (p, fade (p->ink, 0.035F), locate_block (p, (DrvRange){ 0, column, n_rows, 1 }));
  if (shows_selection (p) && is_selected (p, column))
    fill_rect (p, fade (p->accent, 0.16F),
               locate_block (p, (DrvRange){ p->range.row, column, p->range.n_rows, 1 }));
  fill (p, fade (p->ink, p->rule), whole.origin.x + whole.size.width - 1, whole.origin.y, 1,
        whole.size.height);

  for (int row = p->first.row; variable != NULL && row <= MIN (p->last.row, n_rows - 1); row++) {
    double value = variable->values[row];
    graphene_rect_t cell = locate (p, row, column);

    if (isinf (value))
      write_text (p, DRV_SHEET_TEXT_SMALL, PANGO_ALIGN_RIGHT, p->error, cell, _ ("undefined"));
    else if (isnan (value))
      write_text (p, DRV_SHEET_TEXT_PLAIN, PANGO_ALIGN_RIGHT, fade (p->ink, FAINT), cell, "–");
    else
      write_text (p, DRV_SHEET_TEXT_PLAIN, PANGO_ALIGN_RIGHT, p->ink, cell,
                  drv_column_format_apply (&p->sheet->columns[column].format, value).text);
  }
}

static void
draw_cursor (const Painter *p)
{
  DrvSheet *sheet = p->sheet;
  gboolean editing = gtk_widget_get_visible (sheet->editor);
  gboolean focused = editing || gtk_widget_is_focus (GTK_WIDGET (sheet));
  graphene_rect_t cell = drv_sheet_get_cell_rect (sheet, sheet->selection.cursor);

  if (sheet->selection.picked->len == 0 && p->range.n_rows + p->range.n_columns > 2)
    outline (p, fade (p->accent, 0.7F), locate_block (p, p->range), 1);
  if (editing) {
    cell.size.width = gtk_widget_get_allocated_width (sheet->editor) + 2 * DRV_SHEET_PADDING;
    fill_rect (p, p->paper, cell);
    gtk_widget_snapshot_child (GTK_WIDGET (sheet), sheet->editor, p->snapshot);
  }
  if (focused || sheet->selection.kind == DRV_SELECTION_CELLS)
    outline (p, fade (p->accent, focused ? 1 : 0.5F), cell, 2);
}

static void
draw_cells (const Painter *p)
{
  float left = p->sheet->dates_width, top = p->sheet->header_height;

  gtk_snapshot_push_clip (p->snapshot,
                          &GRAPHENE_RECT_INIT (left - 1, top - 1, p->width, p->height));
  rule_rows (p, left, p->width);
  for (int column = MAX (p->first.column, 0); column <= p->last.column; column++)
    draw_column (p, column);
  if (shows_selection (p))
    draw_cursor (p);
  gtk_snapshot_pop (p->snapshot);
}

static void
draw_dates (const Painter *p)
{
  const DrvDataset *data = p->sheet->data;
  DrvSelectionKind kind = p->sheet->selection.kind;

  gtk_snapshot_push_clip (p->snapshot, &GRAPHENE_RECT_INIT (0, p->sheet->header_height,
                                                            p->sheet->dates_width, p->height));
  rule_rows (p, 0, p->sheet->dates_width);
  for (int row = p->first.row; row <= p->last.row; row++) {
    graphene_rect_t cell = locate (p, row, DRV_SHEET_HEADER);
    gboolean selected = shows_selection (p) && kind != DRV_SELECTION_COLUMNS &&
                        row >= p->range.row && row < p->range.row + p->range.n_rows;

    if (selected)
      fill_rect (p, fade (p->accent, kind == DRV_SELECTION_ROWS ? 0.28F : 0.12F), cell);
    write_text (p, DRV_SHEET_TEXT_PLAIN, PANGO_ALIGN_CENTER,
                selected ? p->accent_ink : fade (p->ink, row < data->n_rows ? 0.75F : FAINT), cell,
                drv_date_display (data->frequency, drv_dataset_get_tick (data, row)).text);
  }
  gtk_snapshot_pop (p->snapshot);
}

static void
write_heading (const Painter *p, int column, GdkRGBA colour, const char *name, const char *caption)
{
  PangoAlignment alignment = column == DRV_SHEET_HEADER ? PANGO_ALIGN_CENTER : PANGO_ALIGN_RIGHT;
  graphene_rect_t line = locate (p, DRV_SHEET_HEADER, column);

  graphene_rect_inset (&line, 0, 6);
  line.size.height /= 2;
  write_text (p, DRV_SHEET_TEXT_BOLD, alignment, colour, line, name);
  line.origin.y += line.size.height;
  write_text (p, DRV_SHEET_TEXT_SMALL, alignment, fade (p->ink, DIM), line, caption);
}

char *
drv_sheet_dup_caption (DrvSheet *self, int column)
{
  const char *formula = drv_sheet_get_variable (self, column)->formula;
  int count = self->columns[column].format.n_values;

  if (formula != NULL)
    return g_strconcat ("= ", formula, NULL);
  return g_strdup_printf (g_dngettext (GETTEXT_PACKAGE, "%d value", "%d values", count), count);
}

static void
draw_heading (const Painter *p, int column)
{
  const DrvVariable *variable = drv_sheet_get_variable (p->sheet, column);
  DrvSelectionKind kind = p->sheet->selection.kind;
  graphene_rect_t cell = locate (p, DRV_SHEET_HEADER, column);
  gboolean selected = shows_selection (p) && kind != DRV_SELECTION_ROWS && is_selected (p, column);

  if (selected)
    fill_rect (p, fade (p->accent, kind == DRV_SELECTION_COLUMNS ? 0.28F : 0.12F), cell);
  fill (p, fade (p->ink, p->rule), cell.origin.x + cell.size.width - 1, 0, 1, cell.size.height);
  if (variable == NULL) {
    write_text (p, DRV_SHEET_TEXT_BOLD, PANGO_ALIGN_CENTER, fade (p->ink, DIM), cell, "+");
    return;
  }

  g_autofree char *caption = drv_sheet_dup_caption (p->sheet, column);
  write_heading (p, column, selected ? p->accent_ink : p->ink, variable->name, caption);
}

static void
draw_headings (const Painter *p)
{
  DrvFrequency frequency = p->sheet->data->frequency;

  write_heading (p, DRV_SHEET_HEADER, p->ink,
                 frequency == DRV_FREQUENCY_UNDATED ? _ ("Row") : _ ("Date"),
                 drv_frequency_get_label (frequency));
  gtk_snapshot_push_clip (p->snapshot, &GRAPHENE_RECT_INIT (p->sheet->dates_width, 0, p->width,
                                                            p->sheet->header_height));
  for (int column = MAX (p->first.column, 0); column <= p->last.column; column++)
    draw_heading (p, column);
  gtk_snapshot_pop (p->snapshot);
}

static void
draw_margins (const Painter *p)
{
  float left = p->sheet->dates_width, top = p->sheet->header_height;

  fill (p, fade (p->ink, 0.03F), 0, 0, p->width, top);
  fill (p, fade (p->ink, 0.03F), 0, top, left, p->height);
  fill (p, fade (p->ink, 2 * p->rule), 0, top - 1, p->width, 1);
  fill (p, fade (p->ink, 2 * p->rule), left - 1, 0, 1, p->height);
  draw_dates (p);
  draw_headings (p);
}

void
drv_sheet_snapshot (GtkWidget *widget, GtkSnapshot *snapshot)
{
  DrvSheet *self = DRV_SHEET (widget);

  if (self->data == NULL)
    return;

  Painter p = {
    .sheet = self,
    .snapshot = snapshot,
    .rule = adw_style_manager_get_high_contrast (adw_style_manager_get_default ()) ? 0.3F : 0.08F,
    .width = gtk_widget_get_width (widget),
    .height = gtk_widget_get_height (widget),
    .first = drv_sheet_find_cell (self, self->dates_width, self->header_height),
    .range = drv_selection_get_range (&self->selection, self->data),
  };

  p.last = drv_sheet_find_cell (self, p.width, p.height);
  gtk_style_context_get_color (gtk_widget_get_style_context (widget), &p.ink);
  p.paper = look_up (&p, "view_bg_color");
  p.accent = look_up (&p, "accent_bg_color");
  p.accent_ink = look_up (&p, "accent_color");
  p.error = look_up (&p, "error_color");
  for (int style = 0; style < DRV_SHEET_N_TEXTS; style++)
    p.layouts[style] = drv_sheet_create_layout (self, style);

  draw_margins (&p);
  draw_cells (&p);
  for (int style = 0; style < DRV_SHEET_N_TEXTS; style++)
    g_object_unref (p.layouts[style]);
}
