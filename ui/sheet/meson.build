ui_sources += files(
  'drv-preview-dialog.c',
  'drv-sheet-dialogs.c',
  'drv-sheet-draw.c',
  'drv-sheet-keys.c',
  'drv-sheet-layout.c',
  'drv-sheet-page-actions.c',
  'drv-sheet-page.c',
  'drv-sheet-pointer.c',
  'drv-sheet.c',
)
ui_templates += ['drv-sheet-page.ui', 'drv-sheet-preview.ui']
