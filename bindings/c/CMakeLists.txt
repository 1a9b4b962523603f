# Builds the C library and planish-opt with Cargo, and installs them with the headers, a CMake package
# and a pkg-config file. Under add_subdirectory it gives the same targets as that package does.

cmake_minimum_required(VERSION 3.25)

get_filename_component(planish_root "${CMAKE_CURRENT_SOURCE_DIR}/../.." ABSOLUTE)
file(STRINGS "${planish_root}/Cargo.toml" planish_version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" planish_version "${planish_version}")
project(Planish VERSION ${planish_version} LANGUAGES C)

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(PLANISH_PREBUILT "" CACHE PATH "A folder in which Cargo has built the libraries already")

set(PLANISH_INCLUDE_DIR "${CMAKE_CURRENT_SOURCE_DIR}/include")
if(PLANISH_PREBUILT)
    set(PLANISH_LIBRARY_DIR "${PLANISH_PREBUILT}")
else()
    set(PLANISH_LIBRARY_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo/release")
endif()
set(PLANISH_RUNTIME_DIR "${PLANISH_LIBRARY_DIR}")
include(cmake/PlanishTargets.cmake)

if(NOT PLANISH_PREBUILT)
    find_program(PLANISH_CARGO cargo REQUIRED)
    add_custom_target(planish_cargo ALL
        COMMAND "${PLANISH_CARGO}" build --release --locked -p planish-capi -p planish-opt
                --target-dir "${CMAKE_CURRENT_BINARY_DIR}/cargo"
        WORKING_DIRECTORY "${planish_root}"
        BYPRODUCTS "${PLANISH_SHARED_FILE}" "${PLANISH_STATIC_FILE}" ${PLANISH_IMPORT_FILE} "${PLANISH_COMMAND_FILE}"
        USES_TERMINAL VERBATIM)
    foreach(target capi capi_static opt)
        add_dependencies(Planish::${target} planish_cargo)
    endforeach()
endif()

if(WIN32)
    install(FILES "${PLANISH_SHARED_FILE}" DESTINATION "${CMAKE_INSTALL_BINDIR}")
else()
    install(PROGRAMS "${PLANISH_SHARED_FILE}" DESTINATION "${CMAKE_INSTALL_LIBDIR}")
endif()
install(FILES "${PLANISH_STATIC_FILE}" ${PLANISH_IMPORT_FILE} DESTINATION "${CMAKE_INSTALL_LIBDIR}")
# A folder of prebuilt libraries need not have the command.
install(PROGRAMS "${PLANISH_COMMAND_FILE}" DESTINATION "${CMAKE_INSTALL_BINDIR}" OPTIONAL)
install(DIRECTORY include/ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/planish")

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/Planish")
configure_package_config_file(cmake/PlanishConfig.cmake.in PlanishConfig.cmake
    INSTALL_DESTINATION "${package_dir}"
    PATH_VARS CMAKE_INSTALL_BINDIR CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR)
# A program that was written against one release works with every later one.
write_basic_package_version_file(PlanishConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES
    "${CMAKE_CURRENT_BINARY_DIR}/PlanishConfig.cmake"
    "${CMAKE_CURRENT_BINARY_DIR}/PlanishConfigVersion.cmake"
    cmake/PlanishTargets.cmake
    DESTINATION "${package_dir}")

# The file finds the headers from its own place, so that the installed tree can be moved.
file(RELATIVE_PATH include_from_pkgconfig
    "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(TRANSFORM PLANISH_SYSTEM_LIBRARIES PREPEND "-l" OUTPUT_VARIABLE private_libraries)
list(JOIN private_libraries " " private_libraries)
configure_file(cmake/planish.pc.in planish.pc @ONLY)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/planish.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
