ui_sources += files(
  'drv-chart-input.c',
  'drv-chart-view.c',
  'drv-charts-page.c',
  'drv-compare-page.c',
  'drv-report-page.c',
  'drv-stepper.c',
  'drv-table-card.c',
)
ui_templates += ['drv-charts-page.ui', 'drv-compare-page.ui', 'drv-stepper.ui']
