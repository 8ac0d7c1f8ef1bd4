#include "import/drv-import.h"

static const DrvChoice layouts[] = {
  { "down", N_ ("Dates run down") },
  { "across", N_ ("Dates run across") },
  { "undated", N_ ("No dates") },
  { NULL },
};

static const DrvChoice decimals[] = {
  { "point", N_ ("Point: 1,234.5") },
  { "comma", N_ ("Comma: 1.234,5") },
  { NULL },
};

static const DrvChoice date_orders[] = {
  { "dmy", N_ ("Day, month, year") },
  { "mdy", N_ ("Month, day, year") },
  { "ymd", N_ ("Year, month, day") },
  { NULL },
};

static const DrvChoice frequencies[] = {
  { "annual", N_ ("Annual") },
  { "quarterly", N_ ("Quarterly") },
  { "monthly", N_ ("Monthly") },
  { "weekly", N_ ("Weekly") },
  { "daily", N_ ("Daily") },
  { "business-daily", N_ ("Business days") },
  { NULL },
};

static const DrvChoice separators[] = {
  { "comma", N_ ("Comma") },
  { "semicolon", N_ ("Semicolon") },
  { "tab", N_ ("Tab") },
  { "bar", N_ ("Vertical bar") },
  { "space", N_ ("Spaces") },
  { "none", N_ ("None") },
  { NULL },
};

static const DrvChoice encodings[] = {
  { "utf-8", N_ ("UTF-8") },
  { "utf-16le", N_ ("UTF-16") },
  { "utf-16be", N_ ("UTF-16, big-endian") },
  { "windows-1252", N_ ("Western (Windows)") },
  { "macintosh", N_ ("Western (Mac)") },
  { "cp850", N_ ("Western (DOS)") },
  { NULL },
};

static const DrvOption options[] = {
  { "sheet", DRV_OPTION_TEXT, N_ ("Sheet"), N_ ("The workbook’s sheet to read") },
  { "layout", DRV_OPTION_CHOICE, N_ ("Layout"), N_ ("Which way the dates run"),
    .choices = layouts },
  { "decimal", DRV_OPTION_CHOICE, N_ ("Decimal mark"), N_ ("The mark before a number’s decimals"),
    .choices = decimals },
  { "date-order", DRV_OPTION_CHOICE, N_ ("Date order"), N_ ("How to read a date such as 01/02/03"),
    .choices = date_orders },
  { "frequency", DRV_OPTION_CHOICE, N_ ("Frequency"), N_ ("How often the data were observed"),
    .choices = frequencies },
  { "start", DRV_OPTION_TEXT, N_ ("First date"),
    N_ ("For data without dates: the date of the first row, such as 1990-01") },
  { "separator", DRV_OPTION_CHOICE, N_ ("Separator"),
    N_ ("What stands between the cells of a text file"), .choices = separators,
    .flags = DRV_OPTION_ADVANCED },
  { "encoding", DRV_OPTION_CHOICE, N_ ("Encoding"), N_ ("How a text file stores accented letters"),
    .choices = encodings, .flags = DRV_OPTION_ADVANCED },
  { "skip-rows", DRV_OPTION_INTEGER, N_ ("Rows to skip"),
    N_ ("Ignore this many rows at the top of the file"), "0", 0, DRV_MAX_ROWS,
    .flags = DRV_OPTION_ADVANCED },
  { "header-rows", DRV_OPTION_INTEGER, N_ ("Header rows"),
    N_ ("How many rows just above the data hold the names of the series"), .min = 0, .max = 50,
    .flags = DRV_OPTION_ADVANCED },
  { "date-column", DRV_OPTION_TEXT, N_ ("Date column"),
    N_ ("The heading or the letter of the column that holds the dates"),
    .flags = DRV_OPTION_ADVANCED },
  { "missing", DRV_OPTION_TEXT, N_ ("Missing values"),
    N_ ("Codes that stand for a missing value, with spaces between them, such as -999"),
    .flags = DRV_OPTION_ADVANCED },
  { NULL },
};

const DrvModel drv_import_model = { .name = "import", .options = options };
