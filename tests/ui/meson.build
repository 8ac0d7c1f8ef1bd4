# These drive the real window with real X events, on a display of their own.
xvfb_run = find_program('xvfb-run', required: false)
if not (xvfb_run.found() and find_program('xdotool', required: false).found())
  warning('Without xvfb-run and xdotool, the window is not tested.')
  subdir_done()
endif

ui_test_dep = declare_dependency(
  link_with: static_library('deriva-ui-test', 'drv-ui-test.c', dependencies: [test_dep, ui_dep.partial_dependency(compile_args: true, includes: true)]),
  dependencies: [test_dep, ui_dep],
)

ui_test_env = test_env
# GTK keeps much for the life of the process, so leaks are left to the other tests.
ui_test_env.set('ASAN_OPTIONS', 'detect_leaks=0')

foreach name : ['access', 'classroom', 'discount', 'equations', 'opening', 'sheet', 'window']
  test('test-ui-' + name, xvfb_run,
    args: [
      '--auto-servernum', '--server-args=-screen 0 1366x768x24 -nolisten tcp',
      executable('test-ui-' + name, 'test-@0@.c'.format(name), dependencies: ui_test_dep), '--tap',
    ],
    protocol: 'tap',
    env: ui_test_env,
    depends: test_depends,
    is_parallel: false,
    timeout: 300,
  )
endforeach
