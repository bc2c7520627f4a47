cmake_minimum_required(VERSION 3.25)
project(railopt VERSION 0.1.0 DESCRIPTION "Generic planning algorithms, and railway planners built from them"
        LANGUAGES CXX)

option(RAILOPT_BUILD_EXAMPLES "Build the three programs and the examples" ${PROJECT_IS_TOP_LEVEL})
option(RAILOPT_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(RAILOPT_BUILD_BENCHMARKS "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(RAILOPT_WARNINGS_AS_ERRORS "Fail the project's own build on any warning" OFF)

include(cmake/library.cmake)
include(cmake/programs.cmake)

if(RAILOPT_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(RAILOPT_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(RAILOPT_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
