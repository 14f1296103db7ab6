# shellcheck shell=bash
# The Debian packages that eddywalk needs, and how to get those that are missing.

# shellcheck disable=SC2034  # the scripts that source this file use the lists
readonly PACKAGES_TO_RUN=(
    gcc libc6-dev make cmake pkgconf openmpi-bin libopenmpi-dev libhdf5-openmpi-dev
    libpetsc-real-dev libfftw3-dev librandom123-dev libmuparser-dev libpnetcdf-dev
    libexpat1-dev
    python3 python3-h5py python3-matplotlib python3-pil python3-scipy python3-xarray python3-h5netcdf
) PACKAGES_TO_CHECK=(
    clang-format clang-tidy black flake8 mypy shellcheck
    ninja-build libcmocka-dev python3-pytest
    git time dpkg-dev file procps iproute2 slurmctld slurmd slurm-client munge
) PACKAGES_FOR_LONG=(
    python3-paraview strace libsimgrid-dev gcc-11 clang mpich libmpich-dev gcc-aarch64-linux-gnu
    libc6-dev-arm64-cross qemu-user python3-pip python3-setuptools python3-wheel
)

install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "This system has no apt, so nothing is installed. It needs what Debian calls: $*." >&2
        echo "docs/install.md says what these are. Carrying on with what is here." >&2
        return
    fi
    local package missing=()
    for package in "$@"; do
        is_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0

    echo "Installing ${missing[*]}"
    if ! { apt_as_root update && apt_as_root install --no-install-recommends "${missing[@]}"; }; then
        echo "Could not install them. As root, run: apt-get install ${missing[*]}" >&2
        echo "Without root, see docs/install.md. Carrying on with what is here." >&2
    fi
}

is_installed() {
    [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$1" 2>/dev/null) == installed* ]]
}

apt_as_root() {
    local become=()
    ((EUID == 0)) || become=(sudo)
    "${become[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get --yes -qq -o DPkg::Lock::Timeout=300 "$@"
}
