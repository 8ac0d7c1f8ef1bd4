# tools/translations keeps the .po files up to date, and checks them.
translations = i18n.gettext('deriva')[0]
