#include "import/drv-reader.h"

#define MAX_SENTENCES 30
#define MAX_EXCERPT 60

DrvReader *
drv_reader_new (const DrvSpec *choices, GCancellable *cancellable)
{
  DrvReader *self = g_new0 (DrvReader, 1);

  self->choices = choices;
  self->cancellable = cancellable;
  self->remarks = g_ptr_array_new_null_terminated (1, g_free, TRUE);
  self->warnings = g_ptr_array_new_null_terminated (1, g_free, TRUE);
  return self;
}

void
drv_reader_free (DrvReader *self)
{
  if (self == NULL)
    return;
  g_ptr_array_unref (self->remarks);
  g_ptr_array_unref (self->warnings);
  g_free (self);
}

static void
add_sentence (GPtrArray *sentences, char *sentence)
{
  if (sentences->len < MAX_SENTENCES &&
      !g_ptr_array_find_with_equal_func (sentences, sentence, g_str_equal, NULL))
    g_ptr_array_add (sentences, sentence);
  else
    g_free (sentence);
}

void
drv_reader_remark (DrvReader *self, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  add_sentence (self->remarks, g_strdup_vprintf (format, arguments));
  va_end (arguments);
}

void
drv_reader_warn (DrvReader *self, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  add_sentence (self->warnings, g_strdup_vprintf (format, arguments));
  va_end (arguments);
}

DrvExcerpt
drv_excerpt (const char *text)
{
  DrvExcerpt excerpt;
  const char *end = text;

  for (int n = 0; n < MAX_EXCERPT && *end != '\0'; n++)
    end = g_utf8_find_next_char (end, NULL);
  g_snprintf (excerpt.text, sizeof excerpt.text, "%.*s%s", (int) (end - text), text,
              *end != '\0' ? "…" : "");
  g_strdelimit (excerpt.text, "\r\n\t\033", ' ');
  return excerpt;
}

char *
drv_excerpt_list (const GPtrArray *texts, guint most)
{
  GString *list = g_string_new (NULL);

  for (guint i = 0; i < MIN (texts->len, most); i++)
    g_string_append_printf (list, "%s“%s”", i > 0 ? ", " : "", drv_excerpt (texts->pdata[i]).text);
  if (texts->len > most)
    g_string_append_printf (list, " (+%u)", texts->len - most);
  return g_string_free (list, FALSE);
}
