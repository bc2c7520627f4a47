# How the project's own programs, tests and benchmarks are built. None of this reaches a project that embeds railopt.
if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

macro(railopt_require name package)
  find_package(${name} QUIET)
  if(NOT ${name}_FOUND)
    message(FATAL_ERROR "${name} is missing: install the package ${package}, or run cmake/build.sh, which does.")
  endif()
endmacro()

cmake_host_system_information(RESULT railopt_machine QUERY TOTAL_PHYSICAL_MEMORY NUMBER_OF_LOGICAL_CORES)
list(JOIN railopt_machine " / " railopt_megabytes_for_a_core)
math(EXPR railopt_megabytes_for_a_core ${railopt_megabytes_for_a_core})

function(railopt_own_code target)
  # Options are aggregates whose omitted fields keep their defaults, which -Wextra would flag.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
                         $<$<BOOL:${RAILOPT_WARNINGS_AS_ERRORS}>:-Werror>)
  # GCC 12 sees overlapping copies in `"text" + std::string` where there are none.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${target} PRIVATE -Wno-restrict)
  endif()
  # GCC is sooner done if it collects no garbage below a gigabyte, but a program then takes over 4 GB to compile.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND railopt_megabytes_for_a_core GREATER 6000)
    target_compile_options(${target} PRIVATE --param=ggc-min-heapsize=1048576)
  endif()
  # Clang blames every caller of std::stable_sort for what libstdc++ 12 uses inside it.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations>)
  # One translation unit for each target: the headers dominate both compile and lint time.
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# railopt_add_program(<name> SOURCES <file>... LINK <target>...)
function(railopt_add_program name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LINK")
  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE railopt::railopt ${arg_LINK})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  railopt_own_code(${name})
endfunction()

# Code that only reads, writes and reports gains little from more optimisation, which takes twice as long.
function(railopt_optimise_lightly target)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endfunction()

# railopt_add_planner(<name> <target to link>...) makes a program of solvers.cpp and of main.cpp, which has its commands.
# Of an inline function that both hold, the linker keeps the first, so the commands are a library that comes second.
function(railopt_add_planner name)
  # The searches take longest to compile, and Ninja starts with what is defined first.
  railopt_add_program(${name} SOURCES solvers.cpp LINK ${name}-commands)
  add_library(${name}-commands STATIC main.cpp)
  target_link_libraries(${name}-commands PUBLIC railopt::railopt railopt::program ${ARGN})
  railopt_own_code(${name}-commands)
  railopt_optimise_lightly(${name}-commands)
endfunction()

# Adds every folder below the current one that has a CMakeLists.txt.
function(railopt_add_subdirectories)
  file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    add_subdirectory(${folder})
  endforeach()
endfunction()
