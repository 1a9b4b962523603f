# Defines Planish's targets, for the files in PLANISH_INCLUDE_DIR, PLANISH_LIBRARY_DIR and
# PLANISH_RUNTIME_DIR:
#
#   Planish::capi, Planish::capi_static             the C library
#   Planish::spirv_opt, Planish::spirv_opt_static   the same, with spirv-tools/optimizer.hpp
#   Planish::opt                                    the command planish-opt

if(WIN32)
    set(PLANISH_SHARED_FILE "${PLANISH_RUNTIME_DIR}/planish_capi.dll")
    set(PLANISH_IMPORT_FILE "${PLANISH_LIBRARY_DIR}/${CMAKE_STATIC_LIBRARY_PREFIX}planish_capi.dll${CMAKE_STATIC_LIBRARY_SUFFIX}")
    set(PLANISH_SYSTEM_LIBRARIES ntdll userenv ws2_32 dbghelp)
else()
    set(PLANISH_SHARED_FILE "${PLANISH_LIBRARY_DIR}/libplanish_capi${CMAKE_SHARED_LIBRARY_SUFFIX}")
    set(PLANISH_IMPORT_FILE "")
    set(PLANISH_SYSTEM_LIBRARIES m pthread ${CMAKE_DL_LIBS})
endif()
set(PLANISH_STATIC_FILE "${PLANISH_LIBRARY_DIR}/${CMAKE_STATIC_LIBRARY_PREFIX}planish_capi${CMAKE_STATIC_LIBRARY_SUFFIX}")
set(PLANISH_COMMAND_FILE "${PLANISH_RUNTIME_DIR}/planish-opt${CMAKE_EXECUTABLE_SUFFIX}")

if(TARGET Planish::capi)
    return()
endif()

add_library(Planish::capi SHARED IMPORTED GLOBAL)
set_target_properties(Planish::capi PROPERTIES
    IMPORTED_LOCATION "${PLANISH_SHARED_FILE}"
    IMPORTED_IMPLIB "${PLANISH_IMPORT_FILE}"
    INTERFACE_INCLUDE_DIRECTORIES "${PLANISH_INCLUDE_DIR}")

add_library(Planish::capi_static STATIC IMPORTED GLOBAL)
set_target_properties(Planish::capi_static PROPERTIES
    IMPORTED_LOCATION "${PLANISH_STATIC_FILE}"
    INTERFACE_INCLUDE_DIRECTORIES "${PLANISH_INCLUDE_DIR}"
    INTERFACE_LINK_LIBRARIES "${PLANISH_SYSTEM_LIBRARIES}")

foreach(suffix "" _static)
    add_library(Planish::spirv_opt${suffix} INTERFACE IMPORTED GLOBAL)
    set_target_properties(Planish::spirv_opt${suffix} PROPERTIES
        INTERFACE_INCLUDE_DIRECTORIES "${PLANISH_INCLUDE_DIR}/compat"
        INTERFACE_LINK_LIBRARIES Planish::capi${suffix}
        # As a system folder it would be searched last, and SPIRV-Tools' own header would win.
        SYSTEM OFF)
endforeach()

add_executable(Planish::opt IMPORTED GLOBAL)
set_target_properties(Planish::opt PROPERTIES IMPORTED_LOCATION "${PLANISH_COMMAND_FILE}")
