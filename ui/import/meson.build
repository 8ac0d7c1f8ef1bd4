ui_sources += files(
  'drv-import-flow.c',
  'drv-import-form.c',
  'drv-recovery-offer.c',
  'drv-window-open.c',
)
