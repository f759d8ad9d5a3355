pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(test-support STATIC ${support})
target_include_directories(test-support PUBLIC .)
target_compile_options(test-support PUBLIC -Werror=implicit-function-declaration)
target_link_libraries(test-support PUBLIC kiln kiln-private PkgConfig::CMOCKA)
target_compile_definitions(test-support PUBLIC
    KILN_SOURCE_DIR="${PROJECT_SOURCE_DIR}" KILN_BUILD_DIR="${PROJECT_BINARY_DIR}")

add_custom_target(test-programs)
add_dependencies(test-programs kiln-cli example-animate example-bake)

# Each tests/AREA/NAME.c is a cmocka program, and the test AREA/NAME.
file(GLOB programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.c)
list(FILTER programs EXCLUDE REGEX "^(support|fuzz)/")
foreach(program ${programs})
    string(REGEX REPLACE "\\.c$" "" name ${program})
    string(REPLACE "/" "-" target test-${name})
    add_executable(${target} ${program})
    target_link_libraries(${target} PRIVATE test-support)
    add_dependencies(test-programs ${target})
    add_test(NAME ${name} COMMAND ${target})
    set_tests_properties(${name} PROPERTIES TIMEOUT 300 SKIP_RETURN_CODE 77 LABELS program)
endforeach()

target_compile_definitions(test-release-bakes PRIVATE KILN_PROJECT_VERSION="${PROJECT_VERSION}")

# Each tests/editor/NAME.test.js drives the editor's page in Chromium. They are long, so they start first.
file(GLOB scripts CONFIGURE_DEPENDS editor/*.test.js)
if(kiln_page AND KILN_NODE AND KILN_NPM)
    foreach(script ${scripts})
        cmake_path(GET script STEM name)
        add_test(NAME editor/${name} COMMAND ${KILN_NODE} ${script})
        set_tests_properties(editor/${name} PROPERTIES TIMEOUT 600 COST 60 ENVIRONMENT KILN_BUILD=${PROJECT_BINARY_DIR})
    endforeach()
endif()

add_test(NAME tree/layout COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/tree/layout.test.mjs)
add_subdirectory(fuzz)

if(TARGET kiln-installable)
    add_test(NAME release/interface COMMAND node ${PROJECT_SOURCE_DIR}/tools/interface.mjs native ${PROJECT_BINARY_DIR})
    add_test(NAME shipping/install COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/shipping/install.sh ${PROJECT_BINARY_DIR})
    set_tests_properties(shipping/install PROPERTIES TIMEOUT 300
        ENVIRONMENT "CC=${CMAKE_C_COMPILER};CFLAGS=${CMAKE_C_FLAGS}")
endif()
