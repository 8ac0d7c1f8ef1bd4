#include "import/drv-stamp.h"

#include <string.h>

#include "import/drv-words.h"

#define MAX_NUMBERS 6
#define MAX_LENGTH 80

typedef struct {
  int value;
  int n_digits;
  char mark; /* the punctuation before it */
} Number;

/* The meaningful pieces of a text. */
typedef struct {
  Number numbers[MAX_NUMBERS];
  int n_numbers;
  int month; /* the last one named */
  int first_month;
  int n_before_month;  /* numbers before its name */
  int ordinal;         /* in words or Roman numerals */
  char unit;           /* 'q', 'h', 'm', 'w' or 0 */
  int n_before_unit;   /* numbers before it */
  gboolean has_extras; /* words or a time of day */
} Pieces;

static const DrvStamp no_stamp = { DRV_STAMP_NONE };

static char
get_unit (const char *word)
{
  if (drv_word_is_in (word, " q t qtr qu quarter tri trim trimestre quartal vj vierteljahr "))
    return 'q';
  if (drv_word_is_in (word, " h s half sem semester semestre hj halbjahr "))
    return 'h';
  if (drv_word_is_in (word, " m mm month mes mois monat "))
    return 'm';
  return drv_word_is_in (word, " w wk week semana semaine kw woche ") ? 'w' : 0;
}

static gboolean
add_word (Pieces *pieces, const char *word)
{
  static const char fillers[] =
      /* Links, the endings of ordinals, and what comes before a year or a day. */
      " de del do of du a al ate to bis au ending ended o er re e eme st nd rd th ro y yr fy year "
      "ano jahr annee x d "
      /* Marks of provisional figures. */
      "b c f p r pr prel prov rev est proj preliminary provisional revised estimate forecast "
      "preliminar provisorio estimativa estimado estimacion previsao prevision projecao provisoire "
      "vorlaufig prognose "
      /* Weekdays. */
      "mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday seg "
      "ter "
      "qua qui sex sab dom segunda terca quarta quinta sexta sabado domingo feira lun mie jue vie "
      "lunes martes miercoles jueves viernes mer jeu ven sam dim lundi mardi mercredi jeudi "
      "vendredi "
      "samedi dimanche mo di mi fr sa so montag dienstag mittwoch donnerstag freitag samstag "
      "sonntag ";
  int month = drv_word_get_month (word);
  char unit = month > 0 ? 0 : get_unit (word);

  pieces->has_extras = TRUE;
  if (month > 0) {
    pieces->first_month = pieces->month > 0 ? pieces->first_month : month;
    pieces->month = month;
    pieces->n_before_month = pieces->n_numbers;
  } else if (unit != 0 && pieces->unit == 0) {
    pieces->unit = unit;
    pieces->n_before_unit = pieces->n_numbers;
  } else if (pieces->ordinal == 0 && drv_word_get_ordinal (word) > 0) {
    pieces->ordinal = drv_word_get_ordinal (word);
  } else if ((word[0] == 'q' || word[0] == 't') && drv_word_get_ordinal (word + 1) > 0) {
    pieces->ordinal = drv_word_get_ordinal (word + 1);
  } else {
    return drv_word_is_in (word, fillers);
  }
  return TRUE;
}

/* Whether the rest, after a whole date, is a time of day such as " 00:00:00-03:00" or "T12:00Z". */
static gboolean
is_time (const Pieces *pieces, const char *p)
{
  if (pieces->n_numbers + (pieces->month > 0) < 3 || strchr (" T:", *p) == NULL)
    return FALSE;
  p += strspn (p, " T:");

  gsize n = strspn (p, G_CSET_DIGITS);
  return n >= 1 && n <= 2 && (p[n] == ':' || p[n] == 'h') &&
         p[strspn (p, G_CSET_DIGITS G_CSET_A_2_Z ":.+- amphUr")] == '\0';
}

static gboolean
add_number (Pieces *pieces, const char **p, char mark)
{
  Number number = { .mark = mark };

  for (; g_ascii_isdigit (**p); (*p)++)
    if (++number.n_digits <= 9)
      number.value = 10 * number.value + (**p - '0');
  if (pieces->n_numbers == MAX_NUMBERS)
    return FALSE;
  pieces->numbers[pieces->n_numbers++] = number;
  return TRUE;
}

/* The bytes of a footnote or a sign that says nothing about the date, or 0. The parenthesis of
 * "1990(3)" is not one. */
static gsize
measure_note (const char *text, const char *p)
{
  static const char *const signs[] = { "*", "'", "’", "º", "°", "ª", "¹", "²",
                                       "³", "†", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹" };

  /* "1990 1)" and "1990 1/". */
  if (g_ascii_isdigit (*p))
    return p > text && p[-1] == ' ' && (p[1] == ')' || (p[1] == '/' && p[2] == '\0')) ? 2 : 0;
  /* "1990/03 /p1" and "1990/03 r1". */
  if (p > text + 4 && p[-1] == ' ') {
    gsize n = (*p == '/') + strspn (p + (*p == '/'), "abcefpr");

    if (n > 0 && g_ascii_isdigit (p[n]) && (p[n + 1] == '\0' || p[n + 1] == ' '))
      return n + 1;
  }
  if (*p == '[' || (*p == '(' && !(p == text + 4 && g_ascii_isdigit (p[1])))) {
    gsize n = strcspn (p, ")]");
    return p[n] != '\0' ? n + 1 : 0;
  }
  for (gsize i = 0; i < G_N_ELEMENTS (signs); i++)
    if (*p == *signs[i] && g_str_has_prefix (p, signs[i]))
      return strlen (signs[i]);
  return 0;
}

static gboolean
split (const char *text, Pieces *pieces)
{
  char word[DRV_WORD_SIZE];
  char mark = 0;
  gsize n;

  for (const char *p = text; *p != '\0';) {
    if (p - text > MAX_LENGTH)
      return FALSE;
    if ((n = measure_note (text, p)) > 0) {
      p += n;
    } else if (g_ascii_isdigit (*p)) {
      if (!add_number (pieces, &p, mark))
        return FALSE;
      mark = 0;
    } else if (is_time (pieces, p)) {
      pieces->has_extras = TRUE;
      break;
    } else if (strchr ("-/.,:_()", *p) != NULL && p > text) {
      mark = *p++;
    } else if (*p == ' ' || g_str_has_prefix (p, "\u00a0") || g_str_has_prefix (p, "–")) {
      mark = mark != 0 ? mark : (guchar) *p == 0xe2 ? '-' : ' ';
      p = g_utf8_next_char (p);
    } else if (!drv_word_read (&p, word) || !add_word (pieces, word)) {
      return FALSE;
    }
  }
  return mark != ',';
}

static gboolean
is_year (const Number *number)
{
  return number->n_digits == 4;
}

static gboolean
is_small (const Number *number)
{
  return number->n_digits <= 2;
}

/* `year` may be NULL. */
static DrvStamp
make_stamp (DrvStampKind kind, const Number *year, int period, int day)
{
  if (year != NULL && year->n_digits != 2 && year->n_digits != 4 && year->n_digits != 5)
    return no_stamp;
  return (DrvStamp){ kind, year ? year->value : DRV_NO_YEAR, period, day,
                     .short_year = year != NULL && year->n_digits == 2 };
}

/* "March", "mar/99", "5 March 1990", "1990 Mar 5"; a span of months is dated by its last. */
static DrvStamp
read_named_month (const Pieces *pieces)
{
  const Number *n = pieces->numbers;

  if (pieces->first_month == 1 && pieces->month == 12 && pieces->n_numbers <= 1)
    return pieces->n_numbers ? make_stamp (DRV_STAMP_YEAR, n, 0, 0) : no_stamp;
  if (pieces->n_numbers <= 1) {
    DrvStamp stamp = make_stamp (DRV_STAMP_MONTH, pieces->n_numbers ? n : NULL, pieces->month, 0);

    stamp.loose_year = pieces->first_month > pieces->month;
    stamp.span = pieces->first_month != pieces->month;
    stamp.day_like = pieces->n_before_month == 1;
    return stamp;
  }
  if (pieces->n_numbers > 2)
    return no_stamp;
  if (is_year (&n[0]) && is_year (&n[1]))
    return make_stamp (DRV_STAMP_MONTH, &n[1], pieces->month, 0);
  if (is_small (&n[0]))
    return make_stamp (DRV_STAMP_DAY, &n[1], pieces->month, n[0].value);
  if (is_small (&n[1]) && pieces->n_before_month == 1)
    return make_stamp (DRV_STAMP_DAY, &n[0], pieces->month, n[1].value);
  return no_stamp;
}

/* "Q1", "1990-Q1", "1T90", "T190", "II 1990", "1990M03", "1990M03D05", "1990-W12". */
static DrvStamp
read_unit (const Pieces *pieces)
{
  const Number *n = pieces->numbers;
  const Number *year = NULL;
  int period = pieces->ordinal;

  if (period > 0 && pieces->n_numbers <= 1) {
    year = pieces->n_numbers ? n : NULL;
  } else if (period == 0 && pieces->n_numbers == 1 && is_small (n)) {
    period = n->value;
  } else if (period == 0 && pieces->n_numbers == 1 && n->n_digits == 3 && pieces->unit == 'q') {
    return make_stamp (DRV_STAMP_QUARTER, &(Number){ n->value % 100, 2 }, n->value / 100, 0);
  } else if (pieces->n_numbers == 3 && pieces->unit == 'm' && is_year (n)) {
    return make_stamp (DRV_STAMP_DAY, n, n[1].value, n[2].value);
  } else if (period == 0 && pieces->n_numbers == 2) {
    gboolean year_first =
        n[0].n_digits > n[1].n_digits ||
        (n[0].n_digits == n[1].n_digits && pieces->n_before_unit == 1 && pieces->unit != 'q');

    if (!is_small (&n[year_first]))
      return no_stamp;
    year = &n[!year_first];
    period = n[year_first].value;
  } else {
    return no_stamp;
  }
  if (pieces->unit == 'm')
    return make_stamp (DRV_STAMP_MONTH, year, period, 0);
  if (pieces->unit == 'w')
    return make_stamp (DRV_STAMP_WEEK, year, period, 0);
  return make_stamp (DRV_STAMP_QUARTER, year, pieces->unit == 'h' ? 2 * period - 1 : period, 0);
}

/* 1990, 19901, 199001, 19900105; and 011990 or 05011990, which cannot be taken for those. */
static DrvStamp
read_integer (int value, int n_digits)
{
  DrvStamp stamp = no_stamp;
  int head = value / 10000, tail = value % 10000;
  gboolean year_last = tail >= 1900 && tail < 2100;

  if (n_digits == 4)
    stamp = (DrvStamp){ DRV_STAMP_YEAR, value };
  else if (year_last && n_digits == 6 && head <= 12)
    stamp = (DrvStamp){ DRV_STAMP_MONTH, tail, head };
  else if (year_last && (n_digits == 7 || n_digits == 8))
    stamp = (DrvStamp){ DRV_STAMP_TRIPLE, tail, head / 100, head % 100 };
  else if (n_digits == 5 && value >= 17000 && value < 22000)
    stamp = (DrvStamp){ DRV_STAMP_PERIOD, value / 10, value % 10 };
  else if (n_digits == 6)
    stamp = (DrvStamp){ DRV_STAMP_PERIOD, value / 100, value % 100 };
  else if (n_digits == 8)
    stamp = (DrvStamp){ DRV_STAMP_DAY, value / 10000, value / 100 % 100, value % 100 };
  stamp.numeric = TRUE;
  return stamp;
}

static DrvStamp
read_decimal (double value)
{
  int year = (int) value;

  return (DrvStamp){ DRV_STAMP_DECIMAL, year, (int) lround ((value - year) * 1e4),
                     .numeric = TRUE };
}

static DrvStamp
read_pair (const Number *n)
{
  char mark = n[1].mark;
  gboolean decimal = mark == '.' || mark == ',';
  DrvStamp stamp = no_stamp;

  if (is_year (&n[0]) && decimal)
    stamp = read_decimal (n[0].value + n[1].value / pow (10, MIN (n[1].n_digits, 9)));
  else if (is_year (&n[0]) && is_year (&n[1]) && n[1].value == n[0].value + 1)
    stamp = make_stamp (DRV_STAMP_YEAR, &n[0], 0, 0);
  else if (n[0].n_digits >= 4 && is_small (&n[1]) && !decimal)
    stamp = make_stamp (DRV_STAMP_PERIOD, &n[0], n[1].value, 0);
  else if (is_small (&n[0]) && mark != ',' && (is_year (&n[1]) || mark == '/'))
    stamp = make_stamp (DRV_STAMP_PERIOD, &n[1], n[0].value, 0);
  stamp.numeric = decimal;
  stamp.mark = mark;
  return stamp;
}

static DrvStamp
read_triple (const Number *n)
{
  DrvStamp stamp = no_stamp;

  if (n[1].mark != n[2].mark || n[1].mark == ',' || n[1].mark == ':' || !is_small (&n[1]))
    return no_stamp;
  if (n[0].n_digits >= 4 && is_small (&n[2]))
    stamp = make_stamp (DRV_STAMP_DAY, &n[0], n[1].value, n[2].value);
  else if (is_small (&n[0]))
    stamp = make_stamp (DRV_STAMP_TRIPLE, &n[2], n[0].value, n[1].value);
  stamp.mark = n[1].mark;
  return stamp;
}

DrvStamp
drv_stamp_parse (const char *text)
{
  Pieces pieces = { 0 };
  DrvStamp stamp;

  if (!split (text, &pieces))
    return no_stamp;
  /* In "mar 07/01/2020", the word is Tuesday. */
  if (pieces.month > 0 &&
      !(pieces.month == 3 && pieces.n_numbers == 3 && pieces.n_before_month == 0))
    return read_named_month (&pieces);
  if (pieces.unit != 0 || pieces.ordinal > 0) {
    stamp = read_unit (&pieces);
    stamp.coded = stamp.kind != DRV_STAMP_NONE;
    return stamp;
  }

  switch (pieces.n_numbers) {
  case 1:
    stamp = read_integer (pieces.numbers[0].value, pieces.numbers[0].n_digits);
    return stamp.kind == DRV_STAMP_YEAR || !pieces.has_extras ? stamp : no_stamp;
  case 2:
    return read_pair (pieces.numbers);
  case 3:
  case 6: /* a span of days is dated by its first */
    return read_triple (pieces.numbers);
  default:
    return no_stamp;
  }
}

DrvStamp
drv_stamp_from_cell (const DrvGridCell *cell)
{
  DrvStamp stamp = { DRV_STAMP_DAY, .stored = TRUE };

  if (cell->kind == DRV_CELL_TEXT)
    return drv_stamp_parse (cell->text);
  if (cell->kind == DRV_CELL_DATE) {
    drv_date_to_ymd (DRV_FREQUENCY_DAILY, (int) cell->number, &stamp.year, &stamp.period,
                     &stamp.day);
    return stamp;
  }
  if (cell->kind != DRV_CELL_NUMBER || cell->number < 1000 || cell->number >= 1e8)
    return no_stamp;
  if (cell->number == floor (cell->number))
    return read_integer ((int) cell->number, (int) log10 (cell->number + 0.5) + 1);
  return cell->number < 1e4 ? read_decimal (cell->number) : no_stamp;
}
