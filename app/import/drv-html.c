#include <libxml/HTMLparser.h>
#include <libxml/parserInternals.h>
#include <string.h>

#include "import/drv-grid-view.h"
#include "import/drv-xml.h"

#define MAX_TEXT (1 << 16)
#define MAX_SPAN 1000

typedef struct {
  htmlParserCtxt *context;
  GCancellable *cancellable;
  GError *error;
  DrvGrid *grid;
  int row, column;
  int *covered_until; /* for each column, the first row free of a cell from above */

  gboolean in_cell;
  int n_ignored; /* open scripts, styles and footnote marks */
  int width;
  GString *text;
  DrvGridCell stored; /* the full number, where Excel wrote one beside the rounded text */
} Page;

static const char *
get_attribute (const xmlChar **attributes, const char *name)
{
  for (; attributes != NULL && attributes[0] != NULL; attributes += 2)
    if (g_str_equal (attributes[0], name))
      return (const char *) attributes[1];
  return NULL;
}

static int
get_span (const xmlChar **attributes, const char *name)
{
  const char *text = get_attribute (attributes, name);
  gint64 span = text ? g_ascii_strtoll (text, NULL, 10) : 1;

  return (int) CLAMP (span, 1, MAX_SPAN);
}

static gboolean
is_cell (const xmlChar *name)
{
  return g_str_equal (name, "td") || g_str_equal (name, "th") || g_str_equal (name, "caption");
}

static gboolean
is_ignored (const xmlChar *name)
{
  return g_str_equal (name, "script") || g_str_equal (name, "style") || g_str_equal (name, "sup");
}

static void
start_cell (Page *self, const xmlChar **attributes)
{
  int height = get_span (attributes, "rowspan");

  while (self->column < DRV_MAX_COLUMNS && self->covered_until[self->column] > self->row)
    self->column++;
  self->width = get_span (attributes, "colspan");
  for (int j = self->column; height > 1 && j < MIN (self->column + self->width, DRV_MAX_COLUMNS);
       j++)
    self->covered_until[j] = self->row + height;
  self->stored = drv_xml_read_number (get_attribute (attributes, "x:num"));
  self->in_cell = TRUE;
  g_string_truncate (self->text, 0);
}

static void
end_cell (Page *self)
{
  if (!self->in_cell || self->error != NULL)
    return;

  g_autofree char *text = g_utf8_make_valid (self->text->str, (gssize) self->text->len);
  DrvGridCell cell = drv_grid_make_text (self->grid, text, strlen (text));

  /* The stored number of a date is its count of days, so there the text is better. */
  if (self->stored.kind == DRV_CELL_NUMBER && drv_cell_is_number (&cell))
    cell = self->stored;
  if (!drv_grid_put (self->grid, self->row, self->column, cell, &self->error))
    xmlStopParser (self->context);
  self->column = MIN (self->column + self->width, DRV_MAX_COLUMNS);
  self->in_cell = FALSE;
}

/* Rows with nothing in them, as in tables used for layout, count as one. */
static void
next_row (Page *self)
{
  end_cell (self);
  if (self->row <= self->grid->n_rows || self->column > 0)
    self->row += self->row <= DRV_MAX_ROWS;
  self->column = 0;
  if (self->error == NULL && g_cancellable_set_error_if_cancelled (self->cancellable, &self->error))
    xmlStopParser (self->context);
}

static void
start_cb (void *data, const xmlChar *name, const xmlChar **attributes)
{
  Page *self = data;

  if (is_cell (name)) {
    end_cell (self);
    start_cell (self, attributes);
  } else if (g_str_equal (name, "tr") && (self->column > 0 || self->in_cell)) {
    next_row (self);
  } else if (is_ignored (name)) {
    self->n_ignored++;
  } else if (g_str_equal (name, "br") || g_str_equal (name, "p") || g_str_equal (name, "div")) {
    g_string_append_len (self->text, " ", self->in_cell && self->text->len < MAX_TEXT);
  }
}

static void
end_cb (void *data, const xmlChar *name)
{
  Page *self = data;

  if (is_cell (name))
    end_cell (self);
  else if (g_str_equal (name, "tr") || g_str_equal (name, "table"))
    next_row (self);
  else if (is_ignored (name) && self->n_ignored > 0)
    self->n_ignored--;
}

static void
text_cb (void *data, const xmlChar *text, int length)
{
  Page *self = data;

  if (self->in_cell && self->n_ignored == 0 && self->text->len < MAX_TEXT)
    g_string_append_len (self->text, (const char *) text, length);
}

/* A page may leave out most end tags, but not a table's. */
static gboolean
check_tables (const char *text, gsize length, GError **error)
{
  for (gsize i = length; i-- > 0;) {
    if (text[i] != '<' || length - i < sizeof "</table")
      continue;
    if (g_ascii_strncasecmp (text + i, "</table", 7) == 0)
      return TRUE;
    if (g_ascii_strncasecmp (text + i, "<table", 6) == 0)
      return drv_container_refuse_damaged (error);
  }
  return drv_fail (error, NULL,
                   _ ("The file is a web page or an XML document with no table in it. Download "
                      "the data as CSV, XLSX, XLS or ODS."));
}

DrvGrid *
drv_html_read (const char *text, gsize length, GCancellable *cancellable, GError **error)
{
  g_autoptr (DrvGrid) grid = drv_grid_new ();
  g_autoptr (GString) cell_text = g_string_new (NULL);
  g_autofree int *covered_until = g_new0 (int, DRV_MAX_COLUMNS);
  Page self = { NULL, cancellable, .grid = grid, .covered_until = covered_until,
                .text = cell_text };

  if (!drv_grid_check_unpacked ((gint64) length, error) || !check_tables (text, length, error))
    return NULL;
  self.context = htmlCreateMemoryParserCtxt (text, (int) length);
  if (self.context == NULL) {
    drv_container_refuse_damaged (error);
    return NULL;
  }

  /* The text is already decoded, whatever encoding the page declares. */
  htmlCtxtUseOptions (self.context, HTML_PARSE_NONET | HTML_PARSE_NOERROR | HTML_PARSE_NOWARNING |
                                        HTML_PARSE_IGNORE_ENC);
  xmlSwitchEncoding (self.context, XML_CHAR_ENCODING_UTF8);
  *self.context->sax = (htmlSAXHandler){ .startElement = start_cb,
                                         .endElement = end_cb,
                                         .characters = text_cb,
                                         .ignorableWhitespace = text_cb };
  self.context->userData = &self;
  htmlParseDocument (self.context);
  xmlFreeDoc (self.context->myDoc);
  htmlFreeParserCtxt (self.context);
  if (self.error == NULL)
    return g_steal_pointer (&grid);
  g_propagate_error (error, self.error);
  return NULL;
}
