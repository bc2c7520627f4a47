# With Clang: cmake --build build --target fuzz-parsers && build/bin/fuzz-parsers corpus tests/fuzz/seeds
if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  railopt_add_program(fuzz-parsers SOURCES parsers.cpp LINK railopt::io)
  set_target_properties(fuzz-parsers PROPERTIES EXCLUDE_FROM_ALL ON)
  target_compile_options(fuzz-parsers PRIVATE -O1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
  target_link_options(fuzz-parsers PRIVATE -fsanitize=fuzzer,address,undefined)
endif()
