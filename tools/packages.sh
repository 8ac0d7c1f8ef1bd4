# The Debian packages that Deriva needs, and how ./run installs them.

build_packages=(
  gcc libc6-dev meson ninja-build pkgconf gettext libglib2.0-dev-bin libxml2-utils
  libgtk-4-dev libadwaita-1-dev libgtksourceview-5-dev libgsl-dev libxlsxwriter-dev libgsf-1-dev
  libxml2-dev libjson-glib-dev adwaita-icon-theme librsvg2-common fonts-cantarell fonts-dejavu-core
)
test_packages=(xvfb xauth xdotool locales)
bench_packages=(r-base-core r-cran-forecast r-cran-strucchange python3-statsmodels python3-openpyxl gretl time)
lint_packages=(clang-format clang-tidy)

install_packages() {
  command -v dpkg-query >/dev/null || return 0
  local installed package missing=() as_root=()
  installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true)
  for package in "$@"; do
    grep -qxF "installed $package" <<<"$installed" || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0

  echo "Installing missing packages: ${missing[*]}" >&2
  [ "$(id -u)" -eq 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
  # A build that was configured without these would go on leaving out the tests that need them.
  touch "$(dirname "${BASH_SOURCE[0]}")/../meson.build"
}
