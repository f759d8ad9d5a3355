# cmake -DNM=nm -DOBJCOPY=objcopy -DARCHIVE=file.a -DRUNTIME=libkiln-runtime.a -P seal_archive.cmake
# Hidden visibility means nothing to a static link, so every private name in the archive, and each that it uses from the
# runtime, gets the prefix kiln_private_. The objects stay apart, and a program takes only those it needs.
execute_process(COMMAND ${NM} -P -g --defined-only ${ARCHIVE} ${RUNTIME} OUTPUT_VARIABLE listing
    COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL "\n[A-Za-z][A-Za-z0-9_]* [A-Z] " names "${listing}")
list(FILTER names EXCLUDE REGEX "^\nkiln_")
list(TRANSFORM names REPLACE "\n([^ ]+) . " "\\1 kiln_private_\\1\n")
list(REMOVE_DUPLICATES names)
file(WRITE ${ARCHIVE}.names ${names})
execute_process(COMMAND ${OBJCOPY} --redefine-syms=${ARCHIVE}.names ${ARCHIVE} COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE ${ARCHIVE}.names)
