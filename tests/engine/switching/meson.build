test_files += files('test-break.c', 'test-markov.c', 'test-switching.c', 'test-threshold.c')
