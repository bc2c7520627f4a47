# Tests of the project as a whole.
find_package(Python3 3.11 REQUIRED)

add_test(NAME layering COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/layering.py)
add_test(NAME docs COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/docs.py)

set(everything railopt::clp railopt::cbc railopt::glpk railopt::io doctest::doctest)

# The manual's whole programs, unless one is a copy of a file that is built anyway.
file(GLOB_RECURSE pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/*.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${pages} ${PROJECT_SOURCE_DIR}/README.md)
execute_process(COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/docs.py --extract ${CMAKE_CURRENT_BINARY_DIR}
                OUTPUT_VARIABLE snippets OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
foreach(snippet IN LISTS snippets)
  railopt_add_program(${snippet} SOURCES ${CMAKE_CURRENT_BINARY_DIR}/${snippet}.cpp LINK ${everything})
  target_compile_options(${snippet} PRIVATE -O0)
endforeach()

# Every header in a file of its own, included twice, and once more in a file with all the others. That the files link
# shows that nothing is defined twice.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/include/*.hpp)
foreach(header IN LISTS headers)
  set(line "#include <${header}>\n")
  file(CONFIGURE OUTPUT alone/${header}.cpp CONTENT "${line}${line}")
  list(APPEND alone ${CMAKE_CURRENT_BINARY_DIR}/alone/${header}.cpp)
  string(APPEND all "${line}")
endforeach()
file(CONFIGURE OUTPUT all.cpp CONTENT "${all}\nint main() {}\n")
add_library(railopt_header_objects OBJECT EXCLUDE_FROM_ALL ${alone})
add_executable(railopt_headers_alone EXCLUDE_FROM_ALL ${CMAKE_CURRENT_BINARY_DIR}/all.cpp)
foreach(target railopt_header_objects railopt_headers_alone)
  railopt_own_code(${target})
  target_link_libraries(${target} PRIVATE ${everything})
  target_compile_options(${target} PRIVATE -O0)
endforeach()
target_link_libraries(railopt_headers_alone PRIVATE railopt_header_objects)
set_target_properties(railopt_header_objects PROPERTIES UNITY_BUILD OFF EXPORT_COMPILE_COMMANDS OFF)
