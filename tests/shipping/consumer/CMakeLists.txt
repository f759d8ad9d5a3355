# A user's project. It fetches kiln from KILN_REPOSITORY if that is given, and else finds an installed one.
cmake_minimum_required(VERSION 3.20)
project(consumer C)

if(KILN_REPOSITORY)
    include(FetchContent)
    FetchContent_Declare(kiln GIT_REPOSITORY ${KILN_REPOSITORY} GIT_TAG ${KILN_COMMIT})
    FetchContent_MakeAvailable(kiln)
else()
    find_package(kiln 0.1 REQUIRED)
endif()

add_executable(bake-shared bake.c)
target_link_libraries(bake-shared kiln::kiln)
add_executable(bake-static bake.c own_names.c)
target_link_libraries(bake-static kiln::kiln-static)

kiln_add_recipe(wall bricks SIZE 16 PRESET unreal SET count=2,6 "brick_color=#102030")
kiln_add_recipe(framed framed.oll DIRECTORY "my textures/framed" FORMAT tga)
kiln_add_recipe(pack framed.oll PACK framed.kiln)

foreach(suffix "" -static)
    add_executable(unpack${suffix} unpack.c own_names.c)
    target_link_libraries(unpack${suffix} kiln::runtime${suffix})
endforeach()
