# Each source file here is a whole program that shows one component outside railways.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  railopt_add_program(example-${name} SOURCES ${source} LINK railopt::clp)
  list(APPEND examples example-${name})
endforeach()
target_link_libraries(example-bus_drivers PRIVATE nlohmann_json::nlohmann_json)
set(railopt_examples ${examples} PARENT_SCOPE)

railopt_add_subdirectories()
