# The library's targets.
find_package(Threads REQUIRED)
find_package(Boost 1.74 REQUIRED)
find_package(range-v3 REQUIRED)
find_package(PkgConfig REQUIRED)

function(railopt_add_library name)
  add_library(railopt_${name} INTERFACE)
  add_library(railopt::${name} ALIAS railopt_${name})
  target_link_libraries(railopt_${name} INTERFACE ${ARGN})
endfunction()

railopt_add_library(railopt Boost::headers range-v3::range-v3 Threads::Threads)
target_include_directories(railopt_railopt INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(railopt_railopt INTERFACE cxx_std_20)

pkg_check_modules(railopt_clp_package REQUIRED IMPORTED_TARGET clp)
railopt_add_library(clp railopt::railopt PkgConfig::railopt_clp_package)

pkg_check_modules(railopt_cbc_package REQUIRED IMPORTED_TARGET cbc)
railopt_add_library(cbc railopt::clp PkgConfig::railopt_cbc_package)

find_package(tomlplusplus REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(fmt REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(Iconv REQUIRED)
pkg_check_modules(railopt_zip_package REQUIRED IMPORTED_TARGET libzip)
railopt_add_library(io railopt::railopt tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json fmt::fmt
                    SQLite::SQLite3 Iconv::Iconv PkgConfig::railopt_zip_package)
include(${CMAKE_CURRENT_LIST_DIR}/assets.cmake)
target_include_directories(railopt_io INTERFACE $<BUILD_INTERFACE:${railopt_generated_dir}>)
