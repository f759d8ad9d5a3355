# shellcheck shell=bash
# Shared by the scripts beside it, which work in a scratch folder, outside the checkout.
set -euo pipefail
unset KILN_LIBRARY

source=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

quietly() {
    "$@" >"$scratch/log" 2>&1 || fail "$* $(echo && tail -n 40 "$scratch/log")"
}

expect_png() {
    [ "$(head -c 4 "$1" | tail -c 3)" = PNG ] || fail "$1 is no PNG"
}

check_program() {
    rm -rf bricks
    quietly "$1" bake bricks --size 64
    expect_png bricks/base_color.png
}

# The editor is checked if this machine can build it.
check_editor() {
    command -v npm >/dev/null && pkg-config --exists libmicrohttpd || return 0
    local url
    coproc EDITOR { exec "$1" edit --no-open --port 0 2>"$scratch/log"; }
    local server=$EDITOR_PID status=0
    read -r url <&"${EDITOR[0]}" || fail "kiln edit did not start: $(cat "$scratch/log")"
    node -e 'for (const file of ["", "editor.js", "gallery/koi"])
        fetch(process.argv[1] + file).then((answer) => answer.ok || process.exit(1))' "$url" || status=1
    kill "$server"
    wait "$server" && [ $status = 0 ] || fail "the editor does not serve its page"
}

check_example() {
    rm -f clouds.png
    quietly "$@"
    expect_png clouds.png
}

# build_consumer CMAKE_OPTION...
build_consumer() {
    rm -rf consumer made
    cp -r "$source/tests/shipping/consumer" consumer
    cp "$source/examples/bake.c" consumer
    quietly cmake -S consumer -B made -G Ninja "$@"
    quietly cmake --build made
}

# check_consumer PROGRAM
check_consumer() {
    check_example made/bake-shared
    check_example made/bake-static
    quietly "$1" bake bricks -o wall --size 16 --preset unreal --set count=2,6 --set 'brick_color=#102030'
    quietly diff -r -x .kiln-stamp wall made/wall
    [ "$(made/unpack <made/framed.kiln)" = 336699 ] || fail "the pack has the wrong colour"

    local baked="made/my textures/framed/base_color.tga"
    touch -d 2001-01-01 "$baked" made/framed.kiln
    quietly cmake --build made
    [ -z "$(find "$baked" made/framed.kiln -newermt 2002-01-01)" ] || fail "files were written again for nothing"
    sed -i s/336699/aabbcc/ consumer/paint.oll
    quietly cmake --build made
    [ "$(od -An -tx1 -j18 -N3 "$baked")" = " cc bb aa" ] || fail "a changed import was not baked"
    [ "$(made/unpack-static <made/framed.kiln)" = aabbcc ] || fail "a changed import was not packed"
}

# check_installation PREFIX CMAKE_OPTION...
check_installation() {
    local prefix=$1 flags
    shift
    check_program "$prefix/bin/kiln"
    check_editor "$prefix/bin/kiln"
    for file in man/man1/kiln.1 bash-completion/completions/kiln kiln/recipe.schema.json kiln/kiln-batch.sbatch; do
        [ -s "$prefix/share/$file" ] || fail "share/$file is missing"
    done

    local -x PKG_CONFIG_PATH
    PKG_CONFIG_PATH=$(dirname "$(find "$prefix" -name kiln.pc)")
    read -ra flags <<<"${CFLAGS:-} $(pkg-config --cflags --libs kiln)"
    quietly "${CC:-cc}" "$source/examples/bake.c" -o example "${flags[@]}"
    check_example env LD_LIBRARY_PATH="$PKG_CONFIG_PATH/.." ./example
    read -ra flags <<<"${CFLAGS:-} $(pkg-config --static --cflags --libs kiln | sed -E 's/-l(kiln[a-z-]*)/-l:lib\1.a/g')"
    quietly "${CC:-cc}" "$source/examples/bake.c" -o example "${flags[@]}"
    check_example ./example

    build_consumer -DCMAKE_PREFIX_PATH="$prefix" "$@"
    check_consumer "$prefix/bin/kiln"
}
