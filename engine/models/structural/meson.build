engine_sources += files(
  'drv-structural-differenced.c',
  'drv-structural-report.c',
  'drv-structural-search.c',
  'drv-structural-starts.c',
  'drv-structural-system.c',
  'drv-structural.c',
)
models += 'structural'
