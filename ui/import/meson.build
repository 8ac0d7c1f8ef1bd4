ui_sources += files(
  'drv-import-flow.c',
  'drv-import-form.c',
  'drv-recovery-offer.c',
  'drv-source-bar.c',
)
ui_templates += ['drv-sheet-source-bar.ui']
