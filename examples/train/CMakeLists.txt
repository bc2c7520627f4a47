railopt_add_planner(railopt-train)
