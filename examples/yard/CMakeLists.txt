railopt_add_planner(railopt-yard railopt::cbc)
