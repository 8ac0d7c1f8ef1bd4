#include "import/drv-words.h"

#include <string.h>

/* The plain letter of an accented one at `text`, or 0. All of them take two bytes. */
static char
fold_accent (const char *text)
{
  static const char plain[] = "aaaaaaaceeeeiiiidnooooo\0ouuuuyts"
                              "aaaaaaaceeeeiiiidnooooo\0ouuuuyty";

  if ((guchar) text[0] != 0xc3 || (text[1] & 0xc0) != 0x80)
    return 0;
  return plain[text[1] & 0x3f];
}

gboolean
drv_word_read (const char **text, char word[DRV_WORD_SIZE])
{
  const char *p = *text;
  int n = 0;

  for (;;) {
    char letter = g_ascii_isalpha (*p) ? g_ascii_tolower (*p) : fold_accent (p);
    gboolean combining = n > 0 && (guchar) p[0] == 0xcc && p[1] != '\0';

    if (letter == 0 && !combining)
      break;
    if (!combining && n < DRV_WORD_SIZE - 1)
      word[n++] = letter;
    p += (guchar) *p < 0x80 ? 1 : 2;
  }
  word[n] = '\0';
  *text = p;
  return n > 0;
}

static gboolean
next_word (const char **text, char word[DRV_WORD_SIZE])
{
  for (; **text != '\0'; (*text)++)
    if (drv_word_read (text, word))
      return TRUE;
  return FALSE;
}

gboolean
drv_word_is_in (const char *word, const char *list)
{
  gsize n = strlen (word);

  for (const char *p = list; n > 0 && (p = strstr (p + 1, word)) != NULL;)
    if (p[-1] == ' ' && p[n] == ' ')
      return TRUE;
  return FALSE;
}

gboolean
drv_words_mention (const char *text, const char *list)
{
  char word[DRV_WORD_SIZE];

  while (next_word (&text, word))
    if (drv_word_is_in (word, list))
      return TRUE;
  return FALSE;
}

int
drv_word_get_month (const char *word)
{
  static const char *const months[] = {
    " january janeiro enero janvier januar janner jaenner ",
    " february fevereiro febrero fevrier februar ",
    " march marco marzo mars marz maerz mrz ",
    " april abril avril ",
    " may maio mayo ",
    " june junho junio juin juni ",
    " july julho julio juillet juli ",
    " august agosto aout ",
    " september setembro septiembre setiembre septembre ",
    " october outubro octubre octobre oktober ",
    " november novembro noviembre novembre ",
    " december dezembro diciembre decembre dezember ",
  };

  if (strlen (word) < 3 || g_str_equal (word, "jui"))
    return 0;
  for (int m = 0; m < 12; m++)
    for (const char *p = months[m]; (p = strstr (p + 1, word)) != NULL;)
      if (p[-1] == ' ')
        return m + 1;
  return 0;
}

int
drv_word_get_ordinal (const char *word)
{
  static const char *const ordinals[] = {
    " i first primeiro primer primero premier erstes ",
    " ii second segundo deuxieme zweites ",
    " iii third terceiro tercer tercero troisieme drittes ",
    " iv fourth quarto cuarto quatrieme viertes ",
  };

  for (int i = 0; i < 4; i++)
    if (drv_word_is_in (word, ordinals[i]))
      return i + 1;
  return 0;
}

static DrvHeading
classify_word (const char *word)
{
  static const char *const headings[] = {
    [DRV_HEADING_DATE] = " date dates data datas fecha datum time tempo tiempo temps zeit zeitraum "
                         "period periods periodo periodos periode per obs observation observacao "
                         "observacion datetime timestamp competencia yyyymm yyyymmdd anomes "
                         "semester semestre halbjahr ",
    [DRV_HEADING_YEAR] = " year years yr yyyy ano anos anio annee annees an jahr jahre exercicio "
                         "ejercicio ",
    [DRV_HEADING_QUARTER] = " quarter quarters qtr q trimestre trimestres trim tri quartal "
                            "vierteljahr ",
    [DRV_HEADING_MONTH] = " month months mon mo m mm mes meses mois monat monate ",
    [DRV_HEADING_WEEK] = " week weeks semana semaine woche kw kalenderwoche ",
    [DRV_HEADING_DAY] = " day days dd dia dias jour tag ",
  };

  for (gsize i = DRV_HEADING_DATE; i < G_N_ELEMENTS (headings); i++)
    if (drv_word_is_in (word, headings[i]))
      return (DrvHeading) i;
  return DRV_HEADING_OTHER;
}

DrvHeading
drv_words_classify_heading (const char *text)
{
  static const char fillers[] = " of de do da del du d e y et and und ref reference referencia "
                                "code codigo cod id no nr num number numero fiscal calendar end "
                                "ending ended movel movil label co nu dt ";
  DrvHeading heading = DRV_HEADING_OTHER;
  char word[DRV_WORD_SIZE];
  char spaced[4 * DRV_WORD_SIZE];
  gsize n = 0;

  /* "TimePeriod" is two words. */
  for (; *text != '\0' && n + 2 < sizeof spaced; text++) {
    spaced[n++] = *text;
    if (g_ascii_islower (text[0]) && g_ascii_isupper (text[1]))
      spaced[n++] = ' ';
  }
  spaced[n] = '\0';
  for (const char *p = spaced; next_word (&p, word);) {
    DrvHeading found = classify_word (word);

    if (found != DRV_HEADING_OTHER)
      heading = heading == DRV_HEADING_OTHER ? found : DRV_HEADING_DATE;
    else if (!drv_word_is_in (word, fillers))
      return DRV_HEADING_OTHER;
  }
  return heading;
}

gboolean
drv_words_mean_missing (const char *text)
{
  static const char codes[] = " na nan nd ne ns nc nv nr sd si so ka null nil none missing x xx "
                              "notavailable naodisponivel nodisponible nondisponible nodata "
                              "semdados sindatos ";
  gboolean flagged = *text == ':' || *text == '[' || g_str_has_prefix (text, "..");
  char letters[2 * DRV_WORD_SIZE] = "";
  char word[DRV_WORD_SIZE];

  /* A spreadsheet's error, such as #DIV/0!, but not the ##### of a column too narrow. */
  if (text[0] == '#' && g_ascii_isalpha (text[1]))
    return TRUE;
  if (strnlen (text, sizeof letters) == sizeof letters || strpbrk (text, "0123456789%$`") != NULL ||
      g_str_has_prefix (text, "##"))
    return FALSE;
  for (const char *p = text; *p != '\0'; p = g_utf8_next_char (p))
    if ((guchar) *p >= 0xc4 && !g_unichar_ispunct (g_utf8_get_char (p)))
      return FALSE;
  while (next_word (&text, word))
    g_strlcat (letters, word, sizeof letters);
  return *letters == '\0' || drv_word_is_in (letters, codes) || (flagged && strlen (letters) <= 3);
}

int
drv_words_get_truth (const char *text)
{
  char word[DRV_WORD_SIZE];

  if (!drv_word_read (&text, word) || *text != '\0')
    return -1;
  if (drv_word_is_in (word, " true verdadeiro verdadero vrai wahr "))
    return 1;
  return drv_word_is_in (word, " false falso faux falsch ") ? 0 : -1;
}

gboolean
drv_words_mean_summary (const char *text)
{
  return drv_words_mention (
      text, " total totals totais totales sum soma suma somme summe gesamt "
            "insgesamt mean average avg media promedio moyenne mittelwert "
            "durchschnitt median mediana mediane maximum maximo minimum minimo deviation stdev "
            "desvio desviacion ecart standardabweichung variance variancia varianza varianz ");
}
