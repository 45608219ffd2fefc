# shellcheck shell=bash
# Set-up that quickstart, test and the CI share. Source it.

root="$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)"

# Open MPI refuses root unless told, and every rank should keep to one thread.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
export OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1
# nproc would take that limit for the number of cores.
cores="$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)"

# Debian 13's deal.II asks for the linker mold, but does not depend on it.
solver_packages=(g++ cmake ninja-build ccache mold libdeal.ii-dev libgmsh-dev libopenblas-dev
  libicu-dev nlohmann-json3-dev openmpi-bin)

# Exits if the deal.II of this system is too old, or is not on offer.
require_new_deal_ii() {
  local version
  version="$(LC_ALL=C apt-cache policy libdeal.ii-dev | sed -n 's/^ *Candidate: \([0-9].*\)/\1/p')"
  if [ -n "$version" ] && dpkg --compare-versions "$version" ge 9.4; then
    return
  fi
  echo "This system offers ${version:+deal.II }${version:-no deal.II}, and embrittle needs 9.4 or" \
    "later. Nothing was installed. Use Debian 12 or Ubuntu 24.04 or later, with Ubuntu's" \
    "'universe' turned on; or build deal.II with MPI, p4est, Trilinos and muParser, as with candi" \
    "or Spack, and set DEAL_II_DIR to where it is." >&2
  exit 1
}

# Installs those of the given Debian packages that are missing, and of the solver's own.
# With DEAL_II_DIR set, the machine is taken as it is.
install_packages() {
  if [ -n "${DEAL_II_DIR:-}" ]; then
    echo "Using the deal.II in $DEAL_II_DIR, and installing nothing."
    return
  fi
  if ! command -v apt-get >/dev/null; then
    echo "This is not Debian or Ubuntu. Install deal.II 9.4 or later with MPI, p4est, Trilinos" \
      "and muParser, and also ICU and nlohmann's JSON. Set DEAL_II_DIR to where deal.II is." >&2
    exit 1
  fi
  local package missing=() as_root=()
  for package in "${solver_packages[@]}" "$@"; do
    if [ "$(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null)" != installed ]; then
      missing+=("$package")
    fi
  done
  if [ "${#missing[@]}" -eq 0 ]; then
    return
  fi
  if [ "$(id -u)" -ne 0 ]; then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing, and there is no sudo. As root, run: apt-get install ${missing[*]}" >&2
      exit 1
    fi
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq
  require_new_deal_ii
  echo "Installing ${missing[*]}"
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Configures and builds the directory given first. Further arguments go to CMake.
build() {
  local directory="$1" generator=() jobs by_memory
  shift
  if [ ! -f "$directory/CMakeCache.txt" ] && command -v ninja >/dev/null; then
    generator=(-G Ninja)
  fi
  # A compiler needs up to 2 GB with deal.II's headers.
  jobs="$cores"
  by_memory="$(awk '/MemTotal/ { print int($2 / 2500000) + 1 }' /proc/meminfo)"
  cmake -S "$root" -B "$directory" "${generator[@]}" "$@"
  cmake --build "$directory" --parallel "$((jobs < by_memory ? jobs : by_memory))"
}

# Prints the first Python that has all the given modules.
python_with() {
  local python
  for python in python3 /usr/bin/python3; do
    if "$python" -c "import $(IFS=,; echo "$*")" 2>/dev/null; then
      command -v "$python"
      return
    fi
  done
  echo "No Python has the modules $*. Install them." >&2
  return 1
}
