#!/bin/bash
# Builds the checkout's last commit twice, as a .deb and inside another project through FetchContent, and uses both.
. "$(dirname "$0")/checks.sh"
commit=$(git -C "$source" rev-parse HEAD)

echo "From the .deb"
quietly git clone "$source" clone
quietly git -C clone checkout "$commit"
quietly make -C clone deb
mv clone/build-deb/kiln_*.deb kiln.deb
rm -rf clone
dpkg-deb --field kiln.deb Depends | grep -q libjansson || fail "the package does not name the libraries it needs"
dpkg-deb --extract kiln.deb root
check_installation "$scratch/root/usr"
rm -r root

echo "Through FetchContent"
build_consumer -DKILN_REPOSITORY="file://$source" -DKILN_COMMIT="$commit"
check_program made/_deps/kiln-build/kiln
check_consumer made/_deps/kiln-build/kiln
echo "2 passed, 0 failed"
