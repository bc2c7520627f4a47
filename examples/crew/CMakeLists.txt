railopt_add_program(railopt-crew SOURCES main.cpp LINK railopt::program railopt::clp)
