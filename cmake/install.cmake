# What `cmake --install` and CPack deliver. Nothing installed names its prefix, so the tree can be moved.
include(CMakePackageConfigHelpers)
set(staged ${PROJECT_BINARY_DIR}/package)
set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/kiln)
set(data_folder ${CMAKE_INSTALL_DATADIR}/kiln)
add_custom_target(kiln-installable ALL)
add_dependencies(kiln-installable ${kiln_libraries})

function(kiln_install_pkg_config name description requires)
    set(from ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig)
    cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_INCLUDEDIR BASE_DIRECTORY ${from} OUTPUT_VARIABLE to_headers)
    list(JOIN ${name}_link_flags " " private_libraries)
    configure_file(${PROJECT_SOURCE_DIR}/cmake/kiln.pc.in ${staged}/${name}.pc @ONLY)
    install(FILES ${staged}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

# kiln_install_generated(FORM PATH) installs what `kiln generate FORM` prints.
function(kiln_install_generated form path)
    cmake_path(GET path FILENAME name)
    cmake_path(GET path PARENT_PATH folder)
    add_custom_command(OUTPUT ${staged}/${name} DEPENDS kiln-cli VERBATIM
        COMMAND kiln-cli generate ${form} > ${staged}/${name})
    target_sources(kiln-installable PRIVATE ${staged}/${name})
    install(FILES ${staged}/${name} DESTINATION ${folder})
endfunction()

install(TARGETS ${kiln_libraries} EXPORT kiln)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
kiln_install_pkg_config(kiln-runtime "Bakes kiln recipes into memory" "")

if(TARGET kiln-cli)
    add_dependencies(kiln-installable kiln-cli)
    install(TARGETS kiln-cli EXPORT kiln)
    install(DIRECTORY include/kiln TYPE INCLUDE)
    install(DIRECTORY library DESTINATION ${data_folder})
    install(DIRECTORY docs/ examples DESTINATION ${CMAKE_INSTALL_DOCDIR}
        PATTERN CMakeLists.txt EXCLUDE PATTERN node_modules EXCLUDE)
    install(FILES src/gl/shaders/kiln_skinning.glsl DESTINATION ${data_folder}/shaders)
    install(PROGRAMS tools/kiln-batch.sbatch DESTINATION ${data_folder})
    kiln_install_pkg_config(kiln "The kiln runtime with files, formats and the GPU" kiln-runtime)
    if(NOT CMAKE_CROSSCOMPILING)
        kiln_install_generated(man ${CMAKE_INSTALL_MANDIR}/man1/kiln.1)
        kiln_install_generated(bash ${CMAKE_INSTALL_DATADIR}/bash-completion/completions/kiln)
        kiln_install_generated(zsh ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions/_kiln)
        kiln_install_generated(fish ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d/kiln.fish)
        kiln_install_generated(schema ${data_folder}/recipe.schema.json)
    endif()
else()
    install(FILES include/kiln/kiln.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/kiln)
endif()

install(EXPORT kiln NAMESPACE kiln:: FILE kiln-targets.cmake DESTINATION ${cmake_folder})
write_basic_package_version_file(${staged}/kiln-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/kiln-config.cmake cmake/kiln_add_recipe.cmake ${staged}/kiln-config-version.cmake
    DESTINATION ${cmake_folder})

if(kiln_is_top_level)
    set(CPACK_GENERATOR DEB)
    set(CPACK_PACKAGE_CONTACT "The kiln authors")
    set(CPACK_PACKAGE_DESCRIPTION "kiln turns a recipe of a few hundred bytes into PBR textures, meshes and
skinned animation. This package holds the program, a library of recipes, and
the C libraries with their headers.")
    set(CPACK_STRIP_FILES ON)
    set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
    set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
    set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
    set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
    set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
    # These are loaded while the program runs, so the binaries do not show them.
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "fonts-dejavu-core, libegl1, libgl1, libgles2, libglfw3")
    include(CPack)
endif()
