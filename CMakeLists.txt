cmake_minimum_required(VERSION 3.20)
project(kiln VERSION 0.1.0 DESCRIPTION "A procedural asset engine" LANGUAGES C)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" kiln_is_top_level)
option(KILN_TESTS "Build the tests, examples and benchmarks" ${kiln_is_top_level})
option(KILN_WERROR "Treat warnings in the source as errors" OFF)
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

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)

# Settings for everything that includes kiln's private headers.
add_library(kiln-private INTERFACE)
target_include_directories(kiln-private INTERFACE src include)
target_compile_definitions(kiln-private INTERFACE _XOPEN_SOURCE=700)
# The same bytes on every CPU: a fused multiply-add rounds once where the others round twice.
target_compile_options(kiln-private INTERFACE -ffp-contract=off -fno-math-errno -fno-trapping-math)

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

add_library(kiln-runtime STATIC)
kiln_sources(kiln-runtime
    base
    ir
    ops
    recipe
    cpu
    mesh
    mesh/boolean
    scene
)
target_include_directories(kiln-runtime PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(kiln-runtime PUBLIC m Threads::Threads)

pkg_check_modules(KILN_FORMATS REQUIRED IMPORTED_TARGET
    jansson
    libdeflate
    libjpeg
    libpng
    OpenEXR
)
add_library(kiln STATIC)
kiln_sources(kiln formats formats/gltf)
target_link_libraries(kiln PUBLIC kiln-runtime PkgConfig::KILN_FORMATS)
include(cmake/gl.cmake)

if(KILN_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
