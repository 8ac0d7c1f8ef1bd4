ui_sources += files(
  'drv-editor-assignments.c',
  'drv-editor-interventions.c',
  'drv-editor-series.c',
  'drv-editor-values.c',
  'drv-form.c',
  'drv-option-row.c',
  'drv-series-picker.c',
)
