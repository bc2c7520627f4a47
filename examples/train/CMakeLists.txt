railopt_add_program(railopt-train SOURCES main.cpp LINK railopt::program)
