railopt_add_tests(railopt::clp)
