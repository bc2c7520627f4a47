railopt_require(CLI11 libcli11-dev)

# Compiled once for the three programs, which link railopt::program and so never parse CLI11 themselves.
add_library(railopt_program STATIC inputs.cpp output_folder.cpp program.cpp run.cpp)
add_library(railopt::program ALIAS railopt_program)
target_link_libraries(railopt_program PUBLIC railopt::io PRIVATE CLI11::CLI11)
target_include_directories(railopt_program PUBLIC ${PROJECT_SOURCE_DIR}/examples)
target_compile_definitions(railopt_program PRIVATE RAILOPT_VERSION="${PROJECT_VERSION}")
railopt_optimise_lightly(railopt_program)
railopt_own_code(railopt_program)
