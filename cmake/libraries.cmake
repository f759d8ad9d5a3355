# The libraries that users link. The targets kiln-runtime and kiln show their private functions to the program and the
# tests; these are made from the same object files, so nothing is compiled twice.
set(kiln_seal_script ${CMAKE_CURRENT_LIST_DIR}/seal_archive.cmake)

# kiln_link_flags(RESULT ITEM...) turns targets, paths and names into -l flags, which still hold once installed.
function(kiln_link_flags result)
    foreach(item ${ARGN})
        if(TARGET ${item})
            get_target_property(inner ${item} TYPE)
            if(inner STREQUAL "INTERFACE_LIBRARY")
                get_target_property(inner ${item} INTERFACE_LINK_LIBRARIES)
            else()
                get_target_property(inner ${item} LOCATION)
            endif()
            kiln_link_flags(found ${inner})
            list(APPEND flags ${found})
        elseif(item MATCHES "/lib([^/]+)\\.(so[.0-9]*|a|dylib)$")
            list(APPEND flags -l${CMAKE_MATCH_1})
        elseif(item MATCHES "^-")
            list(APPEND flags ${item})
        elseif(item MATCHES "^[a-z0-9_]+$")
            list(APPEND flags -l${item})
        endif()
    endforeach()
    list(REMOVE_DUPLICATES flags)
    set(${result} ${flags} PARENT_SCOPE)
endfunction()

# kiln_publish(TARGET NAME [BASE]) makes kiln::NAME, which is shared, and kiln::NAME-static. It sets TARGET_link_flags.
function(kiln_publish target name)
    set(base ${ARGN})
    get_target_property(needs ${target} LINK_LIBRARIES)
    list(FILTER needs EXCLUDE REGEX "kiln-(runtime|private)|sanitizer-start")
    kiln_link_flags(flags ${needs})
    set(${target}_link_flags ${flags} PARENT_SCOPE)
    # Link-time optimisation leaves no symbols to rename.
    set_target_properties(${target} PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF)

    add_library(${target}-shared SHARED $<TARGET_OBJECTS:${target}>)
    target_link_libraries(${target}-shared PRIVATE ${needs} m Threads::Threads)
    target_link_options(${target}-shared PRIVATE LINKER:--as-needed)
    set_target_properties(${target}-shared PROPERTIES EXPORT_NAME ${name}
        VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
    add_library(kiln::${name} ALIAS ${target}-shared)

    add_library(${target}-static STATIC $<TARGET_OBJECTS:${target}>)
    target_link_libraries(${target}-static INTERFACE "$<BUILD_INTERFACE:${needs}>" "$<INSTALL_INTERFACE:${flags}>")
    set_target_properties(${target}-static PROPERTIES EXPORT_NAME ${name}-static)
    add_library(kiln::${name}-static ALIAS ${target}-static)
    add_custom_command(TARGET ${target}-static POST_BUILD VERBATIM
        COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DOBJCOPY=${CMAKE_OBJCOPY} -DARCHIVE=$<TARGET_FILE:${target}-static>
            -DRUNTIME=$<TARGET_FILE:kiln-runtime> -P ${kiln_seal_script})

    # libkiln calls the runtime's private functions, so as a shared library it holds a copy of them.
    if(base)
        target_sources(${target}-shared PRIVATE $<TARGET_OBJECTS:${base}>)
        target_link_libraries(${target}-static INTERFACE ${base}-static)
    endif()
    foreach(library ${target}-shared ${target}-static)
        add_dependencies(${library} ${target} ${base})
        target_include_directories(${library} INTERFACE
            $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
        set_target_properties(${library} PROPERTIES OUTPUT_NAME ${target} LINKER_LANGUAGE C
            ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
    endforeach()
    set(kiln_libraries ${kiln_libraries} ${target}-shared ${target}-static PARENT_SCOPE)
endfunction()

# The tools used above are ELF's. Elsewhere, as for WebAssembly or Windows, there are only the plain archives.
if(CMAKE_SYSTEM_NAME MATCHES "Linux|BSD")
    kiln_publish(kiln-runtime runtime)
    if(TARGET kiln)
        kiln_publish(kiln kiln kiln-runtime)
    endif()
else()
    add_library(kiln::runtime ALIAS kiln-runtime)
    if(TARGET kiln)
        add_library(kiln::kiln ALIAS kiln)
    endif()
endif()
