fuzz_sources = files('drv-fuzz-seeds.c', 'drv-fuzz-targets.c')

test('test-fuzz', executable('test-fuzz', 'test-fuzz.c', fuzz_sources, dependencies: test_dep),
  args: ['--tap'],
  protocol: 'tap',
  env: test_env,
  timeout: 300,
)

# The long, coverage-guided runs: see ./run in this folder.
if cc.get_id() == 'clang'
  executable('fuzzer', 'fuzzer.c', fuzz_sources,
    dependencies: app_dep,
    link_args: '-fsanitize=fuzzer',
    build_by_default: false,
  )
endif
