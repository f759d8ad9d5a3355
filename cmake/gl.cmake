# Adds src/gl to libkiln. It links no driver: libepoxy loads one at the first GL call, and only "kiln view" loads GLFW.
pkg_check_modules(KILN_GL REQUIRED IMPORTED_TARGET epoxy)
pkg_check_modules(KILN_GL_HEADERS REQUIRED glfw3 cglm)

kiln_sources(kiln gl glsl)
kiln_embed(kiln glsl_ gl/shaders/*.glsl)
target_include_directories(kiln PRIVATE ${KILN_GL_HEADERS_INCLUDE_DIRS})
target_link_libraries(kiln PUBLIC PkgConfig::KILN_GL ${CMAKE_DL_LIBS})
