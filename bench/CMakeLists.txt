railopt_require(benchmark libbenchmark-dev)

railopt_add_subdirectories()
