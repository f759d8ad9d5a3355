# Builds the editor's page into PAGE. With no network the packages cannot be had, and kiln is built without it.
set(installed ${EDITOR}/node_modules/.package-lock.json)
if(NOT EXISTS ${installed} OR NOT ${installed} IS_NEWER_THAN ${EDITOR}/package-lock.json)
    execute_process(COMMAND ${NPM} ci --ignore-scripts --no-audit --no-fund --fetch-retries=1 --loglevel=error
        WORKING_DIRECTORY ${EDITOR} RESULT_VARIABLE failure)
    if(failure)
        message(WARNING "npm could not fetch the editor's packages, so `kiln edit` will have no page")
        return()
    endif()
endif()
execute_process(COMMAND ${NODE} tools/build.js ${PAGE} WORKING_DIRECTORY ${EDITOR} COMMAND_ERROR_IS_FATAL ANY)
file(TOUCH ${PAGE}/index.html)
