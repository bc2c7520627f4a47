railopt_add_tests(railopt::clp railopt::glpk)
