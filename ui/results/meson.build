ui_sources += files(
  'drv-chart-input.c',
  'drv-chart-view.c',
  'drv-charts-page.c',
  'drv-report-page.c',
  'drv-table-card.c',
)
ui_templates += ['drv-charts-page.ui']
