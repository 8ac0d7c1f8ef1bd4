app_sources += files(
  'drv-delimited.c',
  'drv-grid.c',
  'drv-import-options.c',
  'drv-import.c',
  'drv-numeral.c',
  'drv-paste.c',
  'drv-stamp.c',
  'drv-words.c',
)
