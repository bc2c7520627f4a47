railopt_add_program(bench-retrieval SOURCES retrieval.cpp LINK benchmark::benchmark_main railopt::io)
target_include_directories(bench-retrieval PRIVATE ${PROJECT_SOURCE_DIR}/tests)
