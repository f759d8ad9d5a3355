# Adds src/gl to libkiln. It links no driver: libepoxy loads one at the first GL call, and only "kiln view" loads GLFW.
pkg_check_modules(KILN_GL REQUIRED IMPORTED_TARGET epoxy)
pkg_check_modules(KILN_GL_HEADERS REQUIRED glfw3 cglm)
find_library(KILN_MESHOPTIMIZER meshoptimizer REQUIRED)

kiln_sources(kiln gl glsl)
target_include_directories(kiln PRIVATE ${KILN_GL_HEADERS_INCLUDE_DIRS})
target_link_libraries(kiln PUBLIC PkgConfig::KILN_GL ${KILN_MESHOPTIMIZER} ${CMAKE_DL_LIBS})

file(GLOB shaders CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/gl/shaders/*.glsl)
foreach(shader ${shaders})
    cmake_path(GET shader STEM name)
    set(embedded ${PROJECT_BINARY_DIR}/shaders/${name}.c)
    add_custom_command(OUTPUT ${embedded} DEPENDS ${shader} ${CMAKE_CURRENT_LIST_DIR}/embed_text.cmake VERBATIM
        COMMAND ${CMAKE_COMMAND} -DNAME=glsl_${name} -DINPUT=${shader} -DOUTPUT=${embedded}
            -P ${CMAKE_CURRENT_LIST_DIR}/embed_text.cmake)
    target_sources(kiln PRIVATE ${embedded})
endforeach()
