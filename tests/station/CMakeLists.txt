railopt_add_tests(railopt::io)

if(TARGET railopt-yard)
  find_package(Python3 3.11 REQUIRED)
  add_test(NAME station-program COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/program_test.py)
  set_tests_properties(station-program PROPERTIES ENVIRONMENT RAILOPT_BUILD=${PROJECT_BINARY_DIR})
endif()
