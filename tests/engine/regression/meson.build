test_files += files('test-regression.c', 'test-regression-coverage.c', 'test-regression-figures.c')
