find_package(Python3 3.11 REQUIRED)

add_test(NAME harness COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/harness_test.py Harness)
if(RAILOPT_BUILD_EXAMPLES)
  add_test(NAME harness-solvers COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/harness_test.py Solvers)
  set_tests_properties(harness-solvers PROPERTIES ENVIRONMENT RAILOPT_BUILD=${PROJECT_BINARY_DIR})
endif()
