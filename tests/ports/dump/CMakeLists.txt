# A user of the runtime alone, which `make test-ports` builds with each cross compiler.
cmake_minimum_required(VERSION 3.20)
project(kiln-dump LANGUAGES C)

set(KILN_RUNTIME_ONLY ON)
add_subdirectory(../../.. kiln EXCLUDE_FROM_ALL)

add_executable(dump dump.c)
target_link_libraries(dump PRIVATE kiln-runtime)
target_link_options(dump PRIVATE -static)
