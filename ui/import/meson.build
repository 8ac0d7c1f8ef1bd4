ui_sources += files('drv-import-flow.c', 'drv-import-form.c')
