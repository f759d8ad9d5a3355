# kiln_add_recipe(TARGET RECIPE [DIRECTORY dir] [SIZE N|WxH] [FORMAT format] [PRESET engine] [SEED N]
#                 [OUTPUTS name...] [SET name=value...] [OPTIONS argument...])
# kiln_add_recipe(TARGET RECIPE PACK file [SET name=value...] [OPTIONS argument...])
#
# Adds a target that bakes or packs a recipe in every build. Only kiln knows what a recipe imports, so it is asked each
# time; files whose content would not change are left alone, and nothing that depends on them is built again.
function(kiln_add_recipe target recipe)
    cmake_parse_arguments(PARSE_ARGV 2 arg "" "DIRECTORY;PACK;SIZE;FORMAT;PRESET;SEED" "OUTPUTS;SET;OPTIONS")
    if(DEFINED arg_UNPARSED_ARGUMENTS OR arg_KEYWORDS_MISSING_VALUES)
        message(FATAL_ERROR "kiln_add_recipe(${target}): unknown, or without a value: "
            ${arg_UNPARSED_ARGUMENTS} ${arg_KEYWORDS_MISSING_VALUES})
    endif()
    # A bare name that is no file is one of the library's.
    if(recipe MATCHES "[./]")
        get_filename_component(recipe "${recipe}" ABSOLUTE)
    endif()
    list(TRANSFORM arg_OUTPUTS PREPEND --output=)
    list(TRANSFORM arg_SET PREPEND --set=)
    set(options ${arg_OUTPUTS} ${arg_SET} ${arg_OPTIONS})
    foreach(keyword SIZE FORMAT PRESET SEED)
        if(DEFINED arg_${keyword})
            string(TOLOWER ${keyword} name)
            list(APPEND options --${name}=${arg_${keyword}})
        endif()
    endforeach()
    # The program of another machine cannot run here.
    if(KILN_EXECUTABLE)
        set(kiln "${KILN_EXECUTABLE}")
    else()
        set(kiln kiln::cli)
    endif()
    set(work "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.kiln")
    file(MAKE_DIRECTORY "${work}")

    if(DEFINED arg_PACK)
        get_filename_component(file "${arg_PACK}" ABSOLUTE BASE_DIR "${CMAKE_CURRENT_BINARY_DIR}")
        get_filename_component(name "${file}" NAME)
        add_custom_target(${target} ALL BYPRODUCTS "${file}" WORKING_DIRECTORY "${work}" VERBATIM
            COMMAND ${kiln} export "${recipe}" -o "${name}" ${options}
            COMMAND ${CMAKE_COMMAND} -E copy_if_different "${name}" "${file}")
        return()
    endif()
    if(NOT DEFINED arg_DIRECTORY)
        set(arg_DIRECTORY ${target})
    endif()
    get_filename_component(directory "${arg_DIRECTORY}" ABSOLUTE BASE_DIR "${CMAKE_CURRENT_BINARY_DIR}")
    get_filename_component(parent "${directory}" DIRECTORY)
    get_filename_component(name "${directory}" NAME)
    file(WRITE "${work}/${target}.csv" "recipe,name\n\"${recipe}\",\"${name}\"\n")
    add_custom_target(${target} ALL VERBATIM COMMAND ${kiln} batch "${work}/${target}.csv" -o "${parent}" ${options})
endfunction()
