# shellcheck shell=bash
# Debian's packages: what the scripts need of them, and their installation. Sourced by setup.sh.

# For each package, a command that succeeds if it need not be installed.
declare -gA is_present=(
  [build-essential]='has c++' [chromium]='has chromium' [curl]='has curl' [faketime]='has faketime' [git]='has git'
  [gnuplot-nox]='has gnuplot' [gpsd]='has gpsd || has /usr/sbin/gpsd' [iproute2]='has ip' [jq]='has jq'
  [libprotobuf-dev]='protoc -o /dev/null google/protobuf/descriptor.proto' [libssl-dev]='pkg-config openssl'
  [mosquitto]='has mosquitto_passwd' [nodejs]='has node' [npm]='has npm' [openssl]='has openssl'
  [pkg-config]='has pkg-config' [procps]='has pgrep' [protobuf-compiler]='has protoc'
  [python3-venv]='python3 -c "import ensurepip"'
  [qemu-system-arm]='has qemu-system-arm' [shellcheck]='has shellcheck' [socat]='has socat'
  [util-linux]='has setpriv' [zbar-tools]='has zbarimg' [zstd]='has zstd'
)

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

can_install() { has apt-get && { ((EUID == 0)) || { has sudo && { sudo -n true 2> /dev/null || sudo -v; }; }; }; }

# need PACKAGE…
need() {
  local package missing=()
  for package; do
    eval "${is_present[$package]:?}" &> /dev/null || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  can_install || die "install these packages (Debian's names) and run again: ${missing[*]}"
  note "Installing ${missing[*]} with apt-get, which takes up to three minutes"
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" > /dev/null
}
