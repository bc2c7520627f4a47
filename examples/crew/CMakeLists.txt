find_package(PkgConfig REQUIRED)
pkg_check_modules(httplib QUIET IMPORTED_TARGET cpp-httplib)
if(NOT httplib_FOUND)
  message(FATAL_ERROR "cpp-httplib is missing: install the package libcpp-httplib-dev, or run cmake/build.sh, which does.")
endif()

railopt_embed(railopt::cli::assets ${CMAKE_CURRENT_BINARY_DIR}/console console/assets/*)
railopt_add_planner(railopt-crew railopt::clp PkgConfig::httplib)
target_include_directories(railopt-crew-commands PRIVATE ${CMAKE_CURRENT_SOURCE_DIR} ${CMAKE_CURRENT_BINARY_DIR})
