cmake_minimum_required(VERSION 3.20)
project(kiln VERSION 0.1.0 DESCRIPTION "A procedural asset engine" LANGUAGES C)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" kiln_is_top_level)
option(KILN_TESTS "Build the tests, examples and benchmarks" ${kiln_is_top_level})
option(KILN_INSTALL "Add the rules that install and package kiln" ${kiln_is_top_level})
option(KILN_WERROR "Treat warnings in the source as errors" OFF)
option(KILN_RUNTIME_ONLY "Build only the runtime, which needs no other library" OFF)
option(KILN_PORTABLE "Build only the portable kernels, as on a CPU that is not x86-64" OFF)

if(kiln_is_top_level AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
    set(CMAKE_C_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/sanitize.cmake)
include(GNUInstallDirs)
find_package(Threads REQUIRED)

# Settings for everything that includes kiln's private headers.
add_library(kiln-private INTERFACE)
target_include_directories(kiln-private INTERFACE src include)
target_compile_definitions(kiln-private INTERFACE _XOPEN_SOURCE=700)
# The same bytes on every CPU: a fused multiply-add rounds once where the others round twice.
target_compile_options(kiln-private INTERFACE -ffp-contract=off -fno-math-errno -fno-trapping-math)
# A project that builds kiln along with itself and names no build type still wants it fast.
target_compile_options(kiln-private INTERFACE $<$<CONFIG:>:-O2>)

# kiln_sources(TARGET FOLDER...) adds every C file in those folders of src/, with warnings on.
function(kiln_sources target)
    foreach(folder ${ARGN})
        file(GLOB files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/${folder}/*.c)
        target_sources(${target} PRIVATE ${files})
    endforeach()
    target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:kiln-private>)
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
        -Wformat=2 -Wundef -Wno-missing-field-initializers $<$<BOOL:${KILN_WERROR}>:-Werror>)
endfunction()

# kiln_embed(TARGET PREFIX PATTERN) compiles in the text of each matching file of src/, as `const char PREFIXstem[]`.
function(kiln_embed target prefix pattern)
    set(script ${PROJECT_SOURCE_DIR}/cmake/embed_text.cmake)
    file(GLOB files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/${pattern})
    foreach(file ${files})
        cmake_path(GET file STEM stem)
        set(embedded ${PROJECT_BINARY_DIR}/embedded/${prefix}${stem}.c)
        add_custom_command(OUTPUT ${embedded} DEPENDS ${file} ${script} VERBATIM
            COMMAND ${CMAKE_COMMAND} -DNAME=${prefix}${stem} -DINPUT=${file} -DOUTPUT=${embedded} -P ${script})
        target_sources(${target} PRIVATE ${embedded})
    endforeach()
endfunction()

add_library(kiln-runtime STATIC)
kiln_sources(kiln-runtime
    base
    ir
    ops
    language
    recipe
    pack
    cpu
    mesh
    mesh/boolean
    scene
    model
)
target_include_directories(kiln-runtime PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(kiln-runtime PUBLIC m Threads::Threads)

# One kernel source, compiled once for each instruction set and picked at run time.
target_sources(kiln-runtime PRIVATE src/cpu/kernels/portable.c)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT KILN_PORTABLE)
    target_sources(kiln-runtime PRIVATE src/cpu/kernels/avx512.c src/cpu/kernels/avx2.c src/cpu/kernels/sse2.c)
    target_compile_definitions(kiln-runtime PRIVATE KILN_X86_KERNELS)
    set_source_files_properties(src/cpu/kernels/avx512.c PROPERTIES COMPILE_OPTIONS
        "-mavx512f;-mavx512bw;-mavx512dq;-mavx512vl")
    # On x86 GCC leaves independent vectors one after another unless told to interleave them. It pays with 32 registers.
    set_property(SOURCE src/cpu/kernels/avx512.c APPEND PROPERTY COMPILE_OPTIONS
        "$<$<C_COMPILER_ID:GNU>:-fschedule-insns;-fsched-pressure>")
    set_source_files_properties(src/cpu/kernels/avx2.c PROPERTIES COMPILE_OPTIONS -mavx2)
    if(MINGW AND CMAKE_C_COMPILER_ID STREQUAL "GNU")
        # GCC spills AVX registers as if the stack were aligned for them, which on Windows it is not.
        set_property(SOURCE src/cpu/kernels/avx512.c src/cpu/kernels/avx2.c APPEND PROPERTY COMPILE_OPTIONS
            -Wa,-muse-unaligned-vector-move)
        # It also checks formats against Microsoft's printf, though _XOPEN_SOURCE selects MinGW's standard one.
        target_compile_options(kiln-runtime PRIVATE -Wformat=0)
    endif()
endif()

# Comes once the targets have all their sources and dependencies.
macro(kiln_deliver)
    include(cmake/libraries.cmake)
    include(cmake/kiln_add_recipe.cmake)
    if(KILN_INSTALL AND kiln_libraries)
        include(cmake/install.cmake)
    endif()
endmacro()

if(KILN_RUNTIME_ONLY)
    kiln_deliver()
    return()
endif()

find_package(PkgConfig REQUIRED)
pkg_check_modules(KILN_FORMATS REQUIRED IMPORTED_TARGET
    expat
    fontconfig
    freetype2
    fribidi
    harfbuzz
    jansson
    libdeflate
    libjpeg
    libpng
    OpenEXR
)
find_package(meshoptimizer REQUIRED CONFIG)
find_package(GIF REQUIRED) # giflib has no pkg-config file on some systems
add_library(kiln STATIC)
kiln_sources(kiln formats formats/gltf formats/pack formats/apx)
kiln_embed(kiln apx_library_ formats/apx/library/*.json)
target_link_libraries(kiln PUBLIC kiln-runtime PkgConfig::KILN_FORMATS meshoptimizer::meshoptimizer GIF::GIF)
include(cmake/gl.cmake)

add_executable(kiln-cli)
kiln_sources(kiln-cli cli)
target_link_libraries(kiln-cli PRIVATE kiln)
set_target_properties(kiln-cli PROPERTIES OUTPUT_NAME kiln EXPORT_NAME cli
    RUNTIME_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}>)
add_executable(kiln::cli ALIAS kiln-cli)
kiln_embed(kiln-cli "" cli/schema_frame.json)
# Where the library of recipes lies, seen from the program, once it is installed and until then.
file(RELATIVE_PATH library_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/kiln/library)
file(RELATIVE_PATH library_from_build ${PROJECT_BINARY_DIR} ${PROJECT_SOURCE_DIR}/library)
set_source_files_properties(src/cli/inputs.c PROPERTIES COMPILE_DEFINITIONS
    "KILN_LIBRARY_FROM_BIN=\"${library_from_bin}\";KILN_LIBRARY_FROM_BUILD=\"${library_from_build}\"")
include(cmake/editor.cmake)

kiln_deliver()

if(KILN_TESTS)
    enable_testing()
    add_subdirectory(tests)
    add_subdirectory(examples)
    add_subdirectory(bench)
endif()
