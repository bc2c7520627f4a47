# Every source file here is part of one Google Benchmark program, and keeps to a namespace of its own.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
railopt_add_program(bench-components SOURCES ${sources} LINK benchmark::benchmark railopt::io railopt::cbc)
target_include_directories(bench-components PRIVATE ${PROJECT_SOURCE_DIR}/bench)
target_compile_definitions(bench-components PRIVATE RAILOPT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
