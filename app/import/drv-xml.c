#include "import/drv-xml.h"

#include <libxml/parser.h>
#include <string.h>

#include "import/drv-numeral.h"

#define CHUNK_BYTES (1 << 16)
#define MAX_DEPTH 256
/* Far more than a spreadsheet's cell can hold. */
#define MAX_TEXT (1 << 20)

typedef struct {
  DrvXml public;
  const DrvXmlHandlers *handlers;
  xmlParserCtxt *context;
  const xmlChar **attributes; /* five pointers each: name, prefix, URI, value, its end */
  int n_attributes;
  GString *value;
  int depth;
} Parser;

const char *
drv_xml_get (DrvXml *self, const char *name)
{
  Parser *parser = (Parser *) self;

  for (int i = 0; i < parser->n_attributes; i++) {
    const char **attribute = (const char **) parser->attributes + 5 * i;

    if (*attribute[0] != *name || strcmp (attribute[0], name) != 0)
      continue;
    g_string_truncate (parser->value, 0);
    for (const char *p = attribute[3]; p < attribute[4]; p++) {
      g_string_append_c (parser->value, *p);
      /* The one escape that libxml2 leaves in place. */
      if (*p == '&' && attribute[4] - p >= 5 && memcmp (p, "&#38;", 5) == 0)
        p += 4;
    }
    return parser->value->str;
  }
  return NULL;
}

gboolean
drv_xml_is (DrvXml *self, const char *name, const char *value)
{
  return g_strcmp0 (drv_xml_get (self, name), value) == 0;
}

int
drv_xml_get_int (DrvXml *self, const char *name, int otherwise)
{
  const char *text = drv_xml_get (self, name);
  gint64 value = 0;

  if (text == NULL || !g_ascii_isdigit (*text))
    return otherwise;
  for (; g_ascii_isdigit (*text); text++)
    value = MIN (10 * value + (*text - '0'), 1 << 30);
  return (int) value;
}

DrvGridCell
drv_xml_read_number (const char *text)
{
  double value = NAN;

  if (text == NULL || *text == '\0')
    return (DrvGridCell){ .kind = DRV_CELL_EMPTY };
  /* Programs that write in their user's locale leave a decimal comma. */
  drv_numeral_read (text, strchr (text, ',') != NULL ? ',' : '.', &value);
  return drv_cell_from_number (value);
}

static void
start_cb (void *data,
          const xmlChar *name,
          const xmlChar *prefix,
          const xmlChar *uri,
          int n_namespaces,
          const xmlChar **namespaces,
          int n_attributes,
          int n_defaulted,
          const xmlChar **attributes)
{
  Parser *self = data;

  if (self->public.error != NULL)
    return;
  self->attributes = attributes;
  self->n_attributes = n_attributes;
  if (++self->depth > MAX_DEPTH)
    drv_container_refuse_damaged (&self->public.error);
  else
    self->handlers->start (&self->public, (const char *) name);
  self->n_attributes = 0;
}

static void
end_cb (void *data, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
  Parser *self = data;

  self->depth--;
  if (self->public.error == NULL && self->handlers->end != NULL)
    self->handlers->end (&self->public, (const char *) name);
}

static void
text_cb (void *data, const xmlChar *text, int length)
{
  DrvXml *self = data;

  if (self->collecting && self->text->len < MAX_TEXT)
    g_string_append_len (self->text, (const char *) text, length);
}

static void
doctype_cb (void *data, const xmlChar *name, const xmlChar *public_id, const xmlChar *system_id)
{
  Parser *self = data;

  if (self->public.error == NULL)
    drv_container_refuse_damaged (&self->public.error);
  xmlStopParser (self->context);
}

static void
ignore_error_cb (void *data, xmlError *error)
{
}

static void
feed (Parser *self, DrvContainer *file, GsfInput *input)
{
  GError **error = &self->public.error;

  for (gboolean last = FALSE; !last && *error == NULL;) {
    gsf_off_t n = MIN (gsf_input_remaining (input), CHUNK_BYTES);
    const guint8 *chunk = n > 0 ? gsf_input_read (input, n, NULL) : NULL;

    last = gsf_input_remaining (input) <= 0;
    if (g_cancellable_set_error_if_cancelled (file->reader->cancellable, error))
      return;
    if (chunk != NULL)
      xmlParseChunk (self->context, (const char *) chunk, (int) n, last);
    if (*error == NULL &&
        (chunk == NULL || !self->context->wellFormed || self->context->disableSAX))
      drv_container_refuse_damaged (error);
  }
}

gboolean
drv_xml_parse (DrvContainer *file,
               GsfInput *input,
               const DrvXmlHandlers *handlers,
               gpointer data,
               GError **error)
{
  xmlSAXHandler sax = {
    .initialized = XML_SAX2_MAGIC,
    .startElementNs = start_cb,
    .endElementNs = end_cb,
    .characters = text_cb,
    .ignorableWhitespace = text_cb,
    .cdataBlock = text_cb,
    .internalSubset = doctype_cb,
    .serror = (xmlStructuredErrorFunc) ignore_error_cb,
  };
  g_autoptr (GString) text = g_string_new (NULL);
  g_autoptr (GString) value = g_string_new (NULL);
  Parser self = { { data, .text = text }, handlers, .value = value };

  if (input == NULL)
    return drv_container_refuse_damaged (error);
  if (!drv_grid_check_unpacked (gsf_input_size (input), error) ||
      !drv_grid_check_unpacked (file->n_unpacked += gsf_input_size (input), error))
    return FALSE;

  self.context = xmlCreatePushParserCtxt (&sax, &self, NULL, 0, NULL);
  xmlCtxtUseOptions (self.context, XML_PARSE_NONET);
  feed (&self, file, input);
  xmlFreeDoc (self.context->myDoc);
  xmlFreeParserCtxt (self.context);
  if (self.public.error == NULL)
    return TRUE;
  g_propagate_error (error, self.public.error);
  return FALSE;
}
