# `kiln edit`: its server needs libmicrohttpd's header, and its page Node.js. kiln builds without either.
option(KILN_EDITOR "Build the editor, whose page npm fetches packages for" ${kiln_is_top_level})
# The page is a target of its own, so that building only the program starts no npm.
add_custom_target(kiln-page ALL)
if(NOT KILN_EDITOR)
    return()
endif()
pkg_check_modules(KILN_HTTP libmicrohttpd>=0.9.73)
if(NOT KILN_HTTP_FOUND)
    message(STATUS "Without libmicrohttpd, kiln will have no editor")
    return()
endif()

kiln_sources(kiln-cli editor)
target_include_directories(kiln-cli PRIVATE ${KILN_HTTP_INCLUDE_DIRS})

set(kiln_page ${PROJECT_BINARY_DIR}/editor)
set(kiln_gallery ${PROJECT_SOURCE_DIR}/docs/images/library)
file(RELATIVE_PATH data_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/kiln)
file(RELATIVE_PATH gallery_from_build ${PROJECT_BINARY_DIR} ${kiln_gallery})
set_property(SOURCE src/cli/edit.c PROPERTY COMPILE_DEFINITIONS
    KILN_PAGE_FROM_BIN="${data_from_bin}/editor" KILN_PAGE_FROM_BUILD="editor"
    KILN_GALLERY_FROM_BIN="${data_from_bin}/gallery" KILN_GALLERY_FROM_BUILD="${gallery_from_build}")

find_program(KILN_NODE NAMES node nodejs)
find_program(KILN_NPM npm)
if(NOT KILN_NODE OR NOT KILN_NPM)
    message(STATUS "Without Node.js and npm, the editor will have no page")
    return()
endif()

set(editor ${PROJECT_SOURCE_DIR}/editor)
file(GLOB_RECURSE page_sources CONFIGURE_DEPENDS ${editor}/src/* ${editor}/tools/*)
add_custom_command(OUTPUT ${kiln_page}/index.html DEPENDS ${page_sources} ${editor}/package-lock.json VERBATIM
    COMMENT "Building the editor's page"
    COMMAND ${CMAKE_COMMAND} -DNODE=${KILN_NODE} -DNPM=${KILN_NPM} -DEDITOR=${editor} -DPAGE=${kiln_page}
        -P ${CMAKE_CURRENT_LIST_DIR}/build_page.cmake)
target_sources(kiln-page PRIVATE ${kiln_page}/index.html)
