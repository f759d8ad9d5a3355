# Instruments everything that is built. It takes Clang and lld; docs/testing.md says how it is used.
set(KILN_SANITIZE "" CACHE STRING "Build with sanitizers: address (with undefined), thread or fuzzer")
if(NOT KILN_SANITIZE)
    return()
endif()

set(sanitizers_for_address address,undefined,float-cast-overflow)
set(sanitizers_for_thread thread)
set(sanitizers_for_fuzzer ${sanitizers_for_address},fuzzer-no-link)
if(NOT DEFINED sanitizers_for_${KILN_SANITIZE})
    message(FATAL_ERROR "KILN_SANITIZE is address, thread or fuzzer, not ${KILN_SANITIZE}")
endif()

add_library(sanitizer-start OBJECT tools/sanitizer_start.c)
add_compile_options(-fsanitize=${sanitizers_for_${KILN_SANITIZE}} -fno-sanitize-recover=all)
add_link_options(-fsanitize=${sanitizers_for_${KILN_SANITIZE}} -fuse-ld=lld)
# A program that the kernel may place anywhere can land on AddressSanitizer's heap.
string(APPEND CMAKE_EXE_LINKER_FLAGS " -no-pie")
link_libraries(
    "$<BUILD_INTERFACE:$<$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>:$<TARGET_OBJECTS:sanitizer-start>>>")

# Compiling takes longer than the tests do, so only the code that they spend their time in is optimised.
set(CMAKE_C_FLAGS_RELEASE "-O0 -g1 -fno-omit-frame-pointer")
if(KILN_SANITIZE STREQUAL "fuzzer")
    add_compile_options(-O1 -fno-sanitize-coverage=trace-cmp)
elseif(KILN_SANITIZE STREQUAL "address")
    file(GLOB_RECURSE hot src/base/*.c src/cpu/*.c src/ir/*.c src/mesh/boolean/*.c src/pack/model.c src/formats/atg.c)
    set_source_files_properties(${hot} PROPERTIES COMPILE_FLAGS -O1)
endif()
# With these checks too, the unrolled kernels compile several times slower. AddressSanitizer still sees all.
file(GLOB kernels src/cpu/kernels/*.c)
set_source_files_properties(${kernels} PROPERTIES COMPILE_FLAGS
    "-O1 -fno-sanitize=null,pointer-overflow,object-size,array-bounds,fuzzer-no-link")
set_property(SOURCE src/cpu/kernels/avx512.c APPEND_STRING PROPERTY COMPILE_FLAGS
    " -fno-sanitize=alignment -fsanitize-address-outline-instrumentation")
