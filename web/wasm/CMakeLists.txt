# The runtime as WebAssembly. `make web` configures this folder as a project of its own.
cmake_minimum_required(VERSION 3.20)
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_C_COMPILER clang CACHE STRING "")
set(CMAKE_C_COMPILER_TARGET wasm32-wasi)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
project(kiln-wasm LANGUAGES C)

find_program(WASM_OPT wasm-opt REQUIRED)
get_filename_component(root ../.. ABSOLUTE)
set(CMAKE_EXECUTABLE_SUFFIX_C .wasm)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include_directories(${root}/src ${root}/include)
add_compile_definitions(NDEBUG KILN_NO_HELP _XOPEN_SOURCE=700)
add_compile_options(-std=c11 -Wall -Wextra -Wno-missing-field-initializers -fvisibility=hidden
    -ffp-contract=off -fno-math-errno -msimd128 -mbulk-memory -mnontrapping-fptoint -msign-ext)
# The stack is deep enough for a recipe at the nesting limit.
add_link_options(-nostartfiles LINKER:--no-entry,--strip-all,-z,stack-size=4194304)

file(GLOB textures CONFIGURE_DEPENDS ${root}/src/base/*.c ${root}/src/ir/*.c ${root}/src/ops/*.c
    ${root}/src/language/*.c ${root}/src/recipe/*.c ${root}/src/pack/*.c ${root}/src/cpu/*.c)
file(GLOB meshes CONFIGURE_DEPENDS ${root}/src/recipe/model_*.c ${root}/src/pack/read_mesh.c ${root}/src/mesh/*.c
    ${root}/src/mesh/boolean/*.c ${root}/src/scene/*.c ${root}/src/model/*.c)
set(kernels ${root}/src/cpu/kernels/portable.c ${root}/src/cpu/matching.c)
list(REMOVE_ITEM textures ${meshes} ${kernels} ${root}/src/base/team.c)
list(APPEND textures one_thread.c heap.c libc.c format.c)

set(for_size -Oz -flto -DKILN_SMALL)
set(for_speed -O2)
# The optimiser may call these functions after link-time optimisation is over, and must not make them call themselves.
set_source_files_properties(heap.c libc.c PROPERTIES COMPILE_OPTIONS "-fno-lto;-fno-builtin")

function(kiln_objects name options)
    add_library(${name} OBJECT EXCLUDE_FROM_ALL ${ARGN})
    target_compile_options(${name} PRIVATE ${options})
endfunction()

function(kiln_wasm name)
    add_executable(${name})
    target_link_libraries(${name} PRIVATE ${ARGN})
    add_custom_command(TARGET ${name} POST_BUILD COMMAND ${WASM_OPT} $<TARGET_FILE:${name}> -o $<TARGET_FILE:${name}>
        --enable-simd --enable-bulk-memory --enable-nontrapping-float-to-int --enable-sign-ext
        --low-memory-unused --zero-filled-memory -Oz)
endfunction()

kiln_objects(textures "${for_size};-include;${PROJECT_SOURCE_DIR}/replaceable.h" ${textures} exports.c)
kiln_objects(kernels "${for_speed}" ${kernels})
kiln_objects(meshes "-Os;-flto" ${meshes} mesh_exports.c)
kiln_objects(no-meshes "${for_size}" no_meshes.c)
kiln_objects(survey "${for_size}" survey.c)
kiln_objects(tiny "${for_size}" ${kernels} no_messages.c)
kiln_objects(chosen "${for_size};-I${PROJECT_BINARY_DIR}" chosen_operators.c)
kiln_objects(expander "-Os" squeeze/expand.c)

kiln_wasm(kiln textures kernels no-meshes survey)
kiln_wasm(kiln-meshes textures kernels meshes)
kiln_wasm(kiln-small textures tiny no-meshes)
kiln_wasm(kiln-chosen textures tiny no-meshes chosen)
kiln_wasm(expand expander)
