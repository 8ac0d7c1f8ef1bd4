test_files += files('test-structural.c')
