#pragma once

#include <cstddef>
#include <functional>
#include <limits>

namespace railopt {

enum class path_selection {
  cheapest,  ///< the `count` cheapest paths
  pareto,    ///< every path that no other dominates
  diverse,   ///< every path that reaches the target undominated on the way: a cheapest, and many more for no extra work
};

inline constexpr std::size_t no_label_limit = std::numeric_limits<std::size_t>::max();

struct labeling_options {
  path_selection selection = path_selection::cheapest;
  std::size_t count = 1;
  double cost_limit = std::numeric_limits<double>::infinity();  ///< only paths that cost less are wanted

  /// Keeps only the most promising labels at each vertex, by cost and bound.
  std::size_t labels_per_vertex = no_label_limit;

  /// Ends the search once it has kept so many labels, and so limits its time and memory.
  std::size_t label_limit = no_label_limit;

  /// Called now and then with the labels kept so far. False ends the search, which gives the paths that it has.
  std::function<bool(std::size_t)> keep_going;
};

}  // namespace railopt
