app_sources += files(
  'drv-book.c',
  'drv-bundle.c',
  'drv-pdf.c',
  'drv-tabulate.c',
  'drv-workbook-charts.c',
  'drv-workbook-summary.c',
  'drv-workbook.c',
  'drv-xlsx-check.c',
)
