# Read by find_package(kiln).
include(${CMAKE_CURRENT_LIST_DIR}/kiln-targets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/kiln_add_recipe.cmake)
