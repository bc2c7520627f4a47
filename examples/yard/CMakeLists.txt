railopt_add_program(railopt-yard SOURCES main.cpp LINK railopt::program railopt::cbc)
