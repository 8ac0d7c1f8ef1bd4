test_files += files('test-statespace.c')
