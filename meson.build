project('deriva', 'c',
  version: '0.1.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 1.0',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=release'],
)

cc = meson.get_compiler('c')
fs = import('fs')
gnome = import('gnome')
i18n = import('i18n')
application_id = 'org.deriva.Deriva'

add_project_arguments(
  cc.get_supported_arguments(
    '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wformat=2', '-Wvla', '-Wundef',
    '-Wfloat-conversion', '-Wpointer-arith', '-Wwrite-strings', '-Wredundant-decls',
    # Callbacks have fixed signatures, and tables leave their trailing fields at zero.
    '-Wno-unused-parameter', '-Wno-missing-field-initializers',
    '-fno-math-errno',
  ),
  '-DG_LOG_DOMAIN="Deriva"',
  '-DGETTEXT_PACKAGE="deriva"',
  '-DDRV_VERSION="@0@"'.format(meson.project_version()),
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  language: 'c',
)

gio_dep = dependency('gio-2.0', version: '>= 2.74', include_type: 'system')

subdir('resources')
subdir('engine')
subdir('app')
subdir('ui')
subdir('po')
if get_option('tests')
  subdir('tests')
endif

install_subdir('docs', install_dir: get_option('datadir') / 'doc/deriva', strip_directory: true)
gnome.post_install(
  gtk_update_icon_cache: find_program('gtk4-update-icon-cache', required: false).found(),
  update_desktop_database: find_program('update-desktop-database', required: false).found(),
  update_mime_database: find_program('update-mime-database', required: false).found(),
)

alias_target('programs', deriva_cli, deriva, translations)
