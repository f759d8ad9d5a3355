# Each targets/NAME.c becomes the program fuzz-NAME. With KILN_SANITIZE=fuzzer that is a fuzzer; in any other build it
# replays files, and the test fuzz/NAME gives it those of findings/NAME.
add_library(fuzzing STATIC fuzzing.c mutate_doc.c mutate_text.c)
target_include_directories(fuzzing PUBLIC ..)
target_link_libraries(fuzzing PUBLIC kiln kiln-private)
target_compile_definitions(fuzzing PRIVATE KILN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

if(KILN_SANITIZE STREQUAL "fuzzer")
    add_library(fuzz-driver OBJECT fuzzer.c)
    target_link_options(fuzz-driver INTERFACE -fsanitize=fuzzer)
else()
    add_library(fuzz-driver OBJECT replay.c)
endif()
target_link_libraries(fuzz-driver PUBLIC fuzzing)

file(GLOB targets CONFIGURE_DEPENDS targets/*.c)
foreach(source ${targets})
    cmake_path(GET source STEM name)
    add_executable(fuzz-${name} ${source})
    target_link_libraries(fuzz-${name} PRIVATE fuzz-driver)
    add_dependencies(test-programs fuzz-${name})
    file(GLOB findings CONFIGURE_DEPENDS findings/${name}/*)
    if(findings)
        add_test(NAME fuzz/${name} COMMAND fuzz-${name} ${findings})
        set_tests_properties(fuzz/${name} PROPERTIES TIMEOUT 300 LABELS program)
    endif()
endforeach()

# The program's own object files, as an archive from which the linker takes only what a batch needs.
add_library(fuzz-verbs STATIC "$<FILTER:$<TARGET_OBJECTS:kiln-cli>,EXCLUDE,/main\\.c>")
set_target_properties(fuzz-verbs PROPERTIES LINKER_LANGUAGE C)
target_link_libraries(fuzz-verbs PUBLIC kiln)
target_link_libraries(fuzz-manifest PRIVATE fuzz-verbs)
