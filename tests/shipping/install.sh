#!/bin/bash
# Usage: install.sh BUILD
# Installs a finished build, moves the installation, and uses it as its users would.
build=$(realpath "$1")
. "$(dirname "$0")/checks.sh"

# Sanitizers add names of their own, which start with an underscore.
defined_by() {
    nm -P --defined-only "$@" | awk 'NF > 1 && $1 !~ /^_/ { print $1 }' | sort -u
}

declared_in() {
    sed -n 's/^KILN_API [^(]*\b\(kiln_[a-z0-9_]*\)(.*/\1/p' "$@" | sort -u
}

quietly cmake --install "$build" --prefix "$scratch/first"
mv first prefix
libraries=$(dirname "$(find prefix -name libkiln.a)")

declared_in prefix/include/kiln/kiln.h >runtime.api
declared_in prefix/include/kiln/*.h >whole.api
quietly diff runtime.api <(defined_by -D "$libraries/libkiln-runtime.so")
quietly diff whole.api <(defined_by -D "$libraries/libkiln.so")
quietly diff runtime.api <(defined_by -g "$libraries/libkiln-runtime.a" | grep -v ^kiln_private_)
quietly diff whole.api <(defined_by -g "$libraries"/libkiln*.a | grep -v ^kiln_private_)

needed=$(objdump -p "$libraries/libkiln-runtime.so" | awk '$1 == "NEEDED" && $2 !~ /^(lib(c|m|pthread|.*san)\.|ld-)/')
[ -z "$needed" ] || fail "the runtime needs more than libc, libm and threads: $needed"

check_installation "$scratch/prefix"
