#include "import/drv-numeral.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "import/drv-words.h"

#define MAX_DIGITS 400
#define MAX_EXACT_DIGITS 19

/* A number's text taken apart, before the decimal mark is known. */
typedef struct {
  const char *start, *end; /* the digits, and the marks among them */
  guint64 mantissa;
  int n_digits;
  int exponent;
  gboolean negative;
  char decimal; /* the mark that must be the decimal one, or 0 */
  char last;    /* the last mark, or 0 */
  int n_after;  /* digits after it */
} Parts;

static gboolean
skip (const char **p, const char *prefix)
{
  gsize n = strlen (prefix);

  if (**p != *prefix || strncmp (*p, prefix, n) != 0)
    return FALSE;
  *p += n;
  return TRUE;
}

static gboolean
skip_space (const char **p)
{
  return skip (p, " ") || skip (p, "\u00a0") || skip (p, "\u202f") || skip (p, "\u2009");
}

static gboolean
skip_minus (const char **p)
{
  return skip (p, "-") || skip (p, "−") || skip (p, "–");
}

/* "€", "US$", "S/" or "EUR ". */
static gboolean
skip_currency (const char **p)
{
  static const char codes[] = " ars aud bob brl cad chf clp cny cop czk dkk eur gbp hkd huf inr "
                              "jpy krw mxn nok nzd pen pln pyg rub sek sgd try usd uyu zar ";
  const char *q = *p;

  while (q - *p < 3 && g_ascii_isalpha (*q))
    q++;

  gboolean code = q - *p == 3 && strspn (*p, G_CSET_A_2_Z) == 3;
  if (!skip (&q, "$") && !skip (&q, "€") && !skip (&q, "£") && !skip (&q, "¥")) {
    char word[DRV_WORD_SIZE];

    q = *p;
    if (!code || !drv_word_read (&q, word) || !drv_word_is_in (word, codes) || !skip_space (&q))
      return skip (p, "S/ ");
  }
  *p = q;
  return TRUE;
}

/* The flag of "(E) 1.5", "r 1.5" or "*1.5", or the bar that marks a break in a series. */
static void
skip_leading_flag (const char **p)
{
  const char *q = *p;

  if (q[0] == '(' && g_ascii_isalpha (q[1]) && q[2] == ')')
    *p += 3;
  else if (q[0] == '*' || (q[0] != '\0' && strchr ("epr|", q[0]) != NULL && q[1] == ' '))
    *p += 1;
}

/* Returns whether a parenthesis was opened. */
static gboolean
scan_prefix (const char **p, Parts *parts)
{
  gboolean open = FALSE, sign = FALSE, currency = FALSE;

  /* The apostrophe that keeps a cell as text in a spreadsheet. */
  skip (p, "'");
  skip_leading_flag (p);
  while (!g_ascii_isdigit (**p)) {
    if (!sign && (skip_minus (p) || (open = skip (p, "("))))
      sign = parts->negative = TRUE;
    else if (!sign && skip (p, "+"))
      sign = TRUE;
    else if (!currency && skip_currency (p))
      currency = TRUE;
    else if (!skip_space (p))
      break;
  }
  return open;
}

static int
scan_digits (const char **p, Parts *parts)
{
  const char *q = *p;
  guint64 mantissa = parts->mantissa;

  for (; *q >= '0' && *q <= '9'; q++)
    mantissa = 10 * mantissa + (guint64) (*q - '0');

  int n = (int) (q - *p);
  parts->mantissa = mantissa;
  parts->n_digits += n;
  *p = q;
  return n;
}

/* A point or comma, or ' ' for a space or apostrophe between thousands, or 0. */
static char
scan_mark (const char **p)
{
  const char *q = *p;

  if (*q == '.' || *q == ',')
    return *(*p)++;
  if (*q == '\0' || !(skip_space (&q) || skip (&q, "'") || skip (&q, "’")) || !g_ascii_isdigit (*q))
    return 0;
  *p = q;
  return ' ';
}

static char
other_mark (char mark)
{
  return mark == '.' ? ',' : '.';
}

/* Groups of thousands, all with the same mark, and then at most one other mark. */
static gboolean
scan_body (const char **p, Parts *parts)
{
  parts->start = *p;

  int n_first = scan_digits (p, parts);
  gboolean may_group = n_first >= 1 && n_first <= 3 && *parts->start != '0';
  gboolean ended = FALSE;

  for (char mark; !ended && (mark = scan_mark (p)) != 0; parts->last = mark) {
    parts->n_after = scan_digits (p, parts);
    ended = !may_group || parts->n_after != 3 || (parts->last != 0 && mark != parts->last);
    if (ended && (mark == ' ' || mark == parts->last))
      return FALSE;
    if (ended)
      parts->decimal = mark;
    else if (mark == parts->last && mark != ' ')
      parts->decimal = other_mark (mark);
  }
  parts->end = *p;
  if (parts->last == ' ') {
    parts->last = 0;
    /* "112 118 132 129 121 135" is six numbers. */
    return parts->n_digits <= DBL_DIG;
  }
  return parts->n_digits > 0 && parts->n_digits <= MAX_DIGITS;
}

static void
scan_exponent (const char **p, Parts *parts)
{
  const char *q = *p;

  if (*q != 'e' && *q != 'E')
    return;
  q++;

  gboolean negative = skip_minus (&q);
  if (!negative)
    skip (&q, "+");
  if (!g_ascii_isdigit (*q))
    return;
  for (; g_ascii_isdigit (*q); q++)
    parts->exponent = MIN (10 * parts->exponent + (*q - '0'), 9999);
  if (negative)
    parts->exponent = -parts->exponent;
  if (parts->decimal == 0)
    parts->decimal = parts->last;
  *p = q;
}

/* A multiple, such as "M" or "bn", or the flags that offices put after a value, such as "p". */
static gboolean
scan_letters (const char **p, gboolean spaced, Parts *parts)
{
  static const char *const multiples[] = { " mil tsd ", " mi mn mio ", " bi bn mrd " };
  static const char letters[] = "KMBT";
  const char *letter = strchr (letters, **p == 'k' ? 'K' : **p);
  char word[DRV_WORD_SIZE];

  if (!drv_word_read (p, word))
    return FALSE;

  gsize n = strlen (word);
  for (int i = 0; i < 4; i++) {
    if ((n == 1 && letter == letters + i && (!spaced || i < 2)) ||
        (i < 3 && drv_word_is_in (word, multiples[i]))) {
      parts->exponent += 3 * (i + 1);
      return TRUE;
    }
  }
  if (!spaced)
    return drv_word_is_in (word, " p e r f a c d o st nd rd th er ");
  return n <= 3 && drv_word_get_month (word) == 0;
}

/* A footnote's mark: "(p)", "[1]", "*", "¹"; an ordinal's; or a rate's unit. */
static gboolean
skip_note (const char **p)
{
  if (**p == '(' || **p == '[') {
    gsize n = strcspn (*p, ")]");

    if ((*p)[n] == '\0' || n > 5)
      return FALSE;
    *p += n + 1;
    return TRUE;
  }
  return skip (p, "*") || skip (p, "†") || skip (p, "¹") || skip (p, "²") || skip (p, "³") ||
         skip (p, "º") || skip (p, "°") || skip (p, "p.p.") || skip (p, "p.a.") ||
         skip (p, "a.a.") || skip (p, "a.m.");
}

static gboolean
scan_suffix (const char *p, gboolean open, Parts *parts)
{
  gboolean lettered = FALSE;

  while (*p != '\0') {
    gboolean spaced = FALSE;

    while (skip_space (&p))
      spaced = TRUE;
    if (open && skip (&p, ")"))
      open = FALSE;
    else if (!parts->negative && !lettered && skip_minus (&p))
      return parts->negative = *p == '\0';
    else if (*p == '\0' || skip (&p, "%") || skip_currency (&p) || skip_note (&p))
      continue;
    else if (lettered || !scan_letters (&p, spaced, parts))
      return FALSE;
    else
      lettered = TRUE;
  }
  return !open;
}

/* A spreadsheet's accounting format shows zero as "R$ -". */
static gboolean
is_zero_amount (const char *p)
{
  if (!skip_currency (&p))
    return FALSE;
  while (skip_space (&p))
    continue;
  return skip_minus (&p) && *p == '\0';
}

static gboolean
scan (const char *text, Parts *parts)
{
  if (!g_ascii_isdigit (*text) && is_zero_amount (text))
    text = "0";
  *parts = (Parts){ .negative = text[0] == '-' && g_ascii_isdigit (text[1]) };
  text += parts->negative;

  gboolean open = !g_ascii_isdigit (*text) && scan_prefix (&text, parts);
  if (!scan_body (&text, parts))
    return FALSE;
  scan_exponent (&text, parts);
  return scan_suffix (text, open, parts);
}

DrvNumeral
drv_numeral_classify (const char *text)
{
  Parts parts;

  if (!scan (text, &parts))
    return DRV_NUMERAL_NONE;
  if (parts.decimal != 0)
    return parts.decimal == '.' ? DRV_NUMERAL_POINT : DRV_NUMERAL_COMMA;
  return parts.last != 0 ? DRV_NUMERAL_EITHER : DRV_NUMERAL_PLAIN;
}

static double
convert_slowly (const Parts *parts, int exponent)
{
  char digits[MAX_DIGITS + 16];
  int n = 0;

  for (const char *p = parts->start; p < parts->end; p++)
    if (g_ascii_isdigit (*p))
      digits[n++] = *p;
  g_snprintf (digits + n, 16, "e%d", exponent);
  return g_ascii_strtod (digits, NULL);
}

/* One operation on two exact doubles is correctly rounded (Clinger 1990). A longer mantissa is
 * tried in long double, and trusted unless it lands too near the midpoint of two doubles. */
static double
convert (const Parts *parts, int exponent)
{
  static const double powers[] = { 1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                   1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                   1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22 };

  if (parts->n_digits > MAX_EXACT_DIGITS || ABS (exponent) >= (int) G_N_ELEMENTS (powers))
    return convert_slowly (parts, exponent);

  double power = powers[ABS (exponent)];
  if (parts->mantissa <= (guint64) 1 << DBL_MANT_DIG)
    return exponent < 0 ? (double) parts->mantissa / power : (double) parts->mantissa * power;

  long double wide = (long double) parts->mantissa;
  wide = exponent < 0 ? wide / power : wide * power;

  long double slack = 2 * LDBL_EPSILON * wide;
  return (double) (wide - slack) == (double) (wide + slack) ? (double) wide
                                                            : convert_slowly (parts, exponent);
}

gboolean
drv_numeral_read (const char *text, char decimal, double *value)
{
  Parts parts;

  if (!scan (text, &parts) || parts.decimal == other_mark (decimal))
    return FALSE;

  double size = convert (&parts, parts.exponent - (parts.last == decimal ? parts.n_after : 0));
  if (!isfinite (size))
    return FALSE;
  *value = parts.negative ? -size : size;
  return TRUE;
}
