file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(bench-support STATIC EXCLUDE_FROM_ALL ${support})
target_include_directories(bench-support PUBLIC .)
target_compile_options(bench-support PUBLIC $<$<COMPILE_LANGUAGE:C>:-Werror=implicit-function-declaration>)
target_link_libraries(bench-support PUBLIC kiln kiln-private)
target_compile_definitions(bench-support PUBLIC
    KILN_SOURCE_DIR="${PROJECT_SOURCE_DIR}" KILN_BUILD_DIR="${PROJECT_BINARY_DIR}")

# Each bench/NAME.c is a program. `make bench` builds the target `benchmarks` and runs them all.
add_custom_target(benchmarks DEPENDS kiln-cli kiln-page)
file(GLOB programs CONFIGURE_DEPENDS *.c)
foreach(program ${programs})
    get_filename_component(name ${program} NAME_WE)
    add_executable(bench-${name} EXCLUDE_FROM_ALL ${program})
    target_link_libraries(bench-${name} PRIVATE bench-support)
    add_dependencies(benchmarks bench-${name})
endforeach()

# OpenSubdiv is C++, which nothing else here needs.
find_library(OSD_CPU osdCPU)
if(OSD_CPU)
    enable_language(CXX)
    target_sources(bench-subdivide PRIVATE peers/opensubdiv.cpp)
    target_link_libraries(bench-subdivide PRIVATE ${OSD_CPU})
endif()

target_sources(bench-growth PRIVATE ../tests/support/script.c)
target_include_directories(bench-growth PRIVATE ../tests)
