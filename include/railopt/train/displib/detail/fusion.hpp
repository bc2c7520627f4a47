#pragma once

#include <algorithm>
#include <boost/graph/boykov_kolmogorov_max_flow.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/range/iterator_range_core.hpp>
#include <cstddef>
#include <limits>
#include <tuple>
#include <utility>
#include <vector>

#include "railopt/train/displib/detail/timed_routes.hpp"

namespace railopt::train::displib::detail {

/// A train, and another that must be chosen if it is.
using implication = std::pair<train_id, train_id>;

/// The set of trains with the greatest total gain that keeps the implications: a maximum closure, by a minimum cut.
[[nodiscard]] inline id_vector<train_id, bool> best_closure(const id_vector<train_id, cost>& gains,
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
  for (const train_id train : gains.ids()) {
    if (gains[train] > 0) join(source, train.index(), gains[train]);
    if (gains[train] < 0) join(train.index(), sink, -gains[train]);
  }
  for (const auto& [train, other] : implications) join(train.index(), other.index(), std::numeric_limits<cost>::max());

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
  id_vector<train_id, bool> chosen(gains.size());
  for (const train_id train : gains.ids()) chosen[train] = sides[train.index()] == boost::black_color;
  return chosen;
}

/// The pairs of trains where the first, on its `offered` route, would clash with the second on its `kept` one.
[[nodiscard]] inline std::vector<implication> clashes(const instance& given, const timed_routes& kept,
                                                      const timed_routes& offered) {
  struct block {
    ticks from, until;
    train_id train;
    bool offered;
  };
  id_vector<resource_id, std::vector<block>> blocks(given.resource_count);
  const auto add = [&](train_id train, const timed_route& route, bool is_offered) {
    for (std::size_t at = 0; at < route.size(); ++at) {
      const ticks end = at + 1 < route.size() ? route[at + 1].start : forever;
      for (const hold& held : given.trains[train][route[at].operation].holds) {
        blocks[held.resource].push_back({route[at].start, end + held.release, train, is_offered});
      }
    }
  };
  for (const train_id train : kept.ids()) {
    if (kept[train] == offered[train]) continue;
    add(train, kept[train], false);
    add(train, offered[train], true);
  }
  std::vector<implication> found;
  for (std::vector<block>& order : blocks) {
    std::ranges::sort(order, {}, &block::from);
    for (auto first = order.begin(); first != order.end(); ++first) {
      for (auto second = first + 1; second != order.end() && second->from < first->until; ++second) {
        if (first->train == second->train || first->offered == second->offered) continue;
        found.push_back(first->offered ? implication{first->train, second->train}
                                       : implication{second->train, first->train});
      }
    }
  }
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

/// The cheapest solution in which every train runs exactly as in one of two feasible solutions. It has whatever either
/// has gained in any part of the network or of the day. Of equally cheap ones it is the nearest to `kept`.
[[nodiscard]] inline timed_routes fuse(const instance& given, timed_routes kept, const timed_routes& offered) {
  id_vector<train_id, cost> gains;
  for (const train_id train : kept.ids()) {
    gains.push_back(price_of(given.trains[train], kept[train]) - price_of(given.trains[train], offered[train]));
  }
  const id_vector<train_id, bool> taken = best_closure(gains, clashes(given, kept, offered));
  for (const train_id train : kept.ids()) {
    if (taken[train]) kept[train] = offered[train];
  }
  return kept;
}

}  // namespace railopt::train::displib::detail
