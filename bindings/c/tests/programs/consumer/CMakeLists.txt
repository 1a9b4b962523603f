cmake_minimum_required(VERSION 3.25)
project(Consumer LANGUAGES C CXX)

find_package(Planish 0.1 REQUIRED)

foreach(suffix "" _static)
    add_executable(library${suffix} ../library.c)
    target_link_libraries(library${suffix} PRIVATE Planish::capi${suffix})
endforeach()

add_executable(standalone ../standalone.cpp)
target_include_directories(standalone PRIVATE "${CMAKE_BINARY_DIR}/..")
target_link_libraries(standalone PRIVATE Planish::spirv_opt)
