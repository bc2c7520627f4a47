find_package(benchmark REQUIRED)

railopt_add_subdirectories()
