#pragma once

#include <boost/graph/boykov_kolmogorov_max_flow.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/range/iterator_range_core.hpp>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include "railopt/train/displib/problem.hpp"

namespace railopt::train::displib::detail {

/// An item, and another that must be chosen if it is.
using implication = std::pair<std::size_t, std::size_t>;

/// The set of items with the greatest total gain that keeps the implications: a maximum closure, by a minimum cut.
[[nodiscard]] inline std::vector<bool> best_closure(const std::vector<cost>& gains,
                                                    const std::vector<implication>& implications) {
  struct link {
    std::size_t number = 0;  ///< a link and its reverse differ in the last bit
    cost capacity = 0;
    cost residue = 0;
  };
  using flow_network = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, link>;
  using edge = flow_network::edge_descriptor;

  std::vector<std::pair<std::size_t, std::size_t>> ends;
  std::vector<link> links;
  const auto join = [&](std::size_t from, std::size_t to, cost capacity) {
    ends.insert(ends.end(), {{from, to}, {to, from}});
    links.insert(links.end(), {{links.size(), capacity}, {links.size() + 1, 0}});
  };
  const std::size_t source = gains.size();
  const std::size_t sink = source + 1;
  for (std::size_t item = 0; item < gains.size(); ++item) {
    if (gains[item] > 0) join(source, item, gains[item]);
    if (gains[item] < 0) join(item, sink, -gains[item]);
  }
  for (const auto& [item, other] : implications) join(item, other, std::numeric_limits<cost>::max());

  flow_network network{boost::edges_are_unsorted_multi_pass, ends.begin(), ends.end(), links.begin(), sink + 1};
  std::vector<edge> numbered(links.size());
  std::vector<edge> reverses;
  for (const edge each : boost::make_iterator_range(edges(network))) numbered[network[each].number] = each;
  for (const edge each : boost::make_iterator_range(edges(network)))
    reverses.push_back(numbered[network[each].number ^ 1U]);
  std::vector<boost::default_color_type> sides(sink + 1);
  boost::boykov_kolmogorov_max_flow(
      network, get(&link::capacity, network), get(&link::residue, network),
      boost::make_iterator_property_map(reverses.begin(), get(boost::edge_index, network)), sides.data(),
      get(boost::vertex_index, network), source, sink);
  std::vector<bool> chosen(gains.size());
  for (std::size_t item = 0; item < gains.size(); ++item) chosen[item] = sides[item] == boost::black_color;
  return chosen;
}

}  // namespace railopt::train::displib::detail
