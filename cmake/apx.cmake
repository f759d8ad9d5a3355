# Adds src/formats/apx to libkiln, with apEx's filters as text, and giflib, which has no pkg-config file everywhere.
find_package(GIF REQUIRED)
kiln_sources(kiln formats/apx)
target_link_libraries(kiln PUBLIC GIF::GIF)

file(GLOB apx_library CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/formats/apx/library/*.json)
foreach(file ${apx_library})
    cmake_path(GET file STEM name)
    set(embedded ${PROJECT_BINARY_DIR}/apx/${name}.c)
    add_custom_command(OUTPUT ${embedded} DEPENDS ${file} ${CMAKE_CURRENT_LIST_DIR}/embed_text.cmake VERBATIM
        COMMAND ${CMAKE_COMMAND} -DNAME=apx_library_${name} -DINPUT=${file} -DOUTPUT=${embedded}
            -P ${CMAKE_CURRENT_LIST_DIR}/embed_text.cmake)
    target_sources(kiln PRIVATE ${embedded})
endforeach()
