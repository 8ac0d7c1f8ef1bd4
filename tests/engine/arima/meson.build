test_files += files('test-arima-likelihood.c', 'test-arima.c', 'test-describe.c')
