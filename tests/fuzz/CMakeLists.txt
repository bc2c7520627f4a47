# With Clang: cmake --build build --target fuzz-parsers && build/bin/fuzz-parsers corpus tests/fuzz/seeds
if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  railopt_add_program(fuzz-parsers SOURCES parsers.cpp LINK railopt::io)
  set_target_properties(fuzz-parsers PROPERTIES EXCLUDE_FROM_ALL ON)
  target_compile_options(fuzz-parsers PRIVATE -O1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
  target_link_options(fuzz-parsers PRIVATE -fsanitize=fuzzer,address,undefined)
else()
  # Never built, but known to clang-tidy.
  add_library(railopt_fuzz_source OBJECT EXCLUDE_FROM_ALL parsers.cpp)
  target_link_libraries(railopt_fuzz_source PRIVATE railopt::io)
  railopt_own_code(railopt_fuzz_source)
endif()
