# Examples see only the public headers.
file(GLOB programs CONFIGURE_DEPENDS *.c)
foreach(program ${programs})
    get_filename_component(name ${program} NAME_WE)
    add_executable(example-${name} ${program})
    target_link_libraries(example-${name} PRIVATE kiln::kiln m)
    set_target_properties(example-${name} PROPERTIES OUTPUT_NAME ${name})
endforeach()

# This one needs only the runtime.
set_target_properties(example-unpack PROPERTIES LINK_LIBRARIES kiln-runtime)
