/* libxlsxwriter can report success after a failed temporary write has cut a sheet short. */
#include <gsf/gsf.h>
#include <libxml/parser.h>

#include "report/drv-workbook-private.h"

#define CHUNK 65536

static void
ignore_error (void *data, xmlErrorPtr error)
{
}

static gboolean
is_xml (GsfInput *part)
{
  xmlSAXHandler handler = { .initialized = XML_SAX2_MAGIC, .serror = ignore_error };
  xmlParserCtxtPtr parser = xmlCreatePushParserCtxt (&handler, NULL, NULL, 0, NULL);
  gboolean sound = parser != NULL;

  while (sound && gsf_input_remaining (part) > 0) {
    int length = (int) MIN (gsf_input_remaining (part), CHUNK);
    const guint8 *bytes = gsf_input_read (part, length, NULL);

    sound =
        bytes != NULL && xmlParseChunk (parser, (const char *) bytes, length, FALSE) == XML_ERR_OK;
  }
  sound = sound && xmlParseChunk (parser, NULL, 0, TRUE) == XML_ERR_OK && parser->wellFormed;
  xmlFreeParserCtxt (parser);
  return sound;
}

static gboolean
is_whole (GsfInput *entry)
{
  int n_children = GSF_IS_INFILE (entry) ? gsf_infile_num_children (GSF_INFILE (entry)) : -1;
  gboolean whole = n_children > 0 || (n_children < 0 && is_xml (entry));

  for (int i = 0; i < n_children && whole; i++) {
    GsfInput *child = gsf_infile_child_by_index (GSF_INFILE (entry), i);

    whole = child != NULL && is_whole (child);
    g_clear_object (&child);
  }
  return whole;
}

gboolean
drv_xlsx_is_whole (GBytes *bytes)
{
  GsfInput *input = gsf_input_memory_new (g_bytes_get_data (bytes, NULL),
                                          (gsf_off_t) g_bytes_get_size (bytes), FALSE);
  GsfInfile *zip = gsf_infile_zip_new (input, NULL);
  gboolean whole = zip != NULL && is_whole (GSF_INPUT (zip));

  g_clear_object (&zip);
  g_object_unref (input);
  return whole;
}
