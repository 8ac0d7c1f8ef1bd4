app_sources += files('drv-import.c')
