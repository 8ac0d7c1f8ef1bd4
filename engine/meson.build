engine_include = include_directories('.')
engine_deps = [
  gio_dep,
  dependency('gsl', version: '>= 2.7', include_type: 'system'),
  cc.find_library('m', required: false),
]

engine_sources = files(
  'core/drv-calendar.c',
  'core/drv-chart.c',
  'core/drv-dataset.c',
  'core/drv-error.c',
  'core/drv-expr.c',
  'core/drv-formula.c',
  'core/drv-intervention.c',
  'core/drv-job.c',
  'core/drv-json.c',
  'core/drv-number.c',
  'core/drv-registry.c',
  'core/drv-result.c',
  'core/drv-sample.c',
  'core/drv-spec.c',
  'explain/drv-compare-accuracy.c',
  'explain/drv-compare.c',
  'explain/drv-step.c',
  'numeric/drv-bfgs.c',
  'numeric/drv-dense.c',
  'numeric/drv-estimator.c',
  'numeric/drv-hessian.c',
  'numeric/drv-isa.c',
  'numeric/drv-ols.c',
  'numeric/drv-parallel.c',
  'numeric/drv-params.c',
  'numeric/drv-polynomial.c',
  'numeric/drv-random.c',
  'numeric/drv-stats.c',
  'statespace/drv-blocks.c',
  'statespace/drv-likelihood.c',
  'statespace/drv-simulate.c',
  'statespace/drv-smoother.c',
  'statespace/drv-ssm.c',
  'models/common/drv-report.c',
  'models/common/drv-report-forecast.c',
  'models/common/drv-report-residuals.c',
  'models/common/drv-season.c',
  'models/common/drv-suggest.c',
  'models/common/drv-terms.c',
)

# Compiled once for each instruction set: see numeric/drv-lanes.h.
lane_sources = files('statespace/drv-banded-lanes.c', 'statespace/drv-likelihood-lanes.c')

# Each family adds its sources, and the names of its descriptors (drv_model_NAME) to `models`.
models = []
foreach family : ['structural', 'discount', 'regression', 'arima', 'switching', 'var', 'custom']
  subdir('models' / family)
endforeach

model_list = []
foreach model : models
  model_list += 'MODEL (@0@)'.format(model)
endforeach
configure_file(
  output: 'model-list.h',
  configuration: {'DRV_MODEL_LIST(MODEL)': ' '.join(model_list)},
)

instruction_sets = {'portable': ['-DDRV_LANES=2']}
engine_args = ['-DHAVE_INLINE', '-DGSL_RANGE_CHECK_OFF']
if host_machine.cpu_family() == 'x86_64' and cc.has_argument('-mavx512f')
  instruction_sets += {
    'avx2': ['-DDRV_LANES=4', '-mavx2', '-mfma'],
    'avx512': ['-DDRV_LANES=8', '-mavx512f', '-mavx512dq', '-mfma'],
  }
  engine_args += '-DDRV_HAVE_X86_LANES'
endif

lane_libraries = []
foreach name, args : instruction_sets
  lane_libraries += static_library('lanes-' + name, lane_sources,
    c_args: engine_args + args + ['-DDRV_ISA_SUFFIX=_' + name],
    dependencies: engine_deps,
    gnu_symbol_visibility: 'hidden',
  )
endforeach

# Deriva's own programs link the whole engine; the installed library exports only deriva.h.
engine_static = static_library('deriva-engine', engine_sources,
  c_args: engine_args,
  dependencies: engine_deps,
  link_whole: lane_libraries,
  gnu_symbol_visibility: 'hidden',
)
engine_dep = declare_dependency(
  link_with: engine_static,
  include_directories: engine_include,
  dependencies: engine_deps,
)

libderiva = shared_library('deriva',
  link_whole: engine_static,
  dependencies: engine_deps,
  version: '0.1.0',
  install: true,
)
install_headers('deriva.h')
import('pkgconfig').generate(libderiva,
  description: 'Time series models whose behaviour changes',
  requires: 'gio-2.0',
)
