resource_folder = meson.current_source_dir()
resource_list = files('gresource.xml.in')

install_data('icons' / application_id + '.svg',
  install_dir: get_option('datadir') / 'icons/hicolor/scalable/apps',
)
install_data(application_id + '.mime.xml',
  rename: application_id + '.xml',
  install_dir: get_option('datadir') / 'mime/packages',
)
install_man('man/deriva.1', 'man/deriva-cli.1')

foreach kind, target : {
  'desktop': ['.desktop', 'applications'],
  'xml': ['.metainfo.xml', 'metainfo'],
}
  i18n.merge_file(
    input: application_id + target[0] + '.in',
    output: application_id + target[0],
    type: kind,
    po_dir: '../po',
    install: true,
    install_dir: get_option('datadir') / target[1],
  )
endforeach
