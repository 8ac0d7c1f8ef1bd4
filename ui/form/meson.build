ui_sources += files(
  'drv-editor-assignments.c',
  'drv-editor-discounts.c',
  'drv-editor-interventions.c',
  'drv-editor-series.c',
  'drv-editor-values.c',
  'drv-estimate-switch.c',
  'drv-form.c',
  'drv-intervention-sliders.c',
  'drv-option-row.c',
  'drv-series-picker.c',
  'drv-slider.c',
)
