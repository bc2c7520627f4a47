#pragma once

#include <algorithm>
#include <boost/range/iterator_range_core.hpp>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "railopt/colgen/integer_program.hpp"
#include "railopt/yard/depot/detail/network.hpp"

namespace railopt::yard::detail::depot {

/// The patent's integer program: a 0/1 variable for each link of each set's own time-expanded graph.
class arc_flow_program {
 public:
  arc_flow_program(const model& whole, const std::vector<network>& networks, bool lazy_conflicts)
      : model_{whole}, users_(whole.depot.cells()) {
    program_.fixed_cost = whole.fixed_cost;
    for (std::size_t number = 0; number < networks.size(); ++number) add_tour(number, networks[number]);
    for (std::size_t cell = 0; cell < users_.size(); ++cell) {
      if (!lazy_conflicts || whole.depot.resource_at(cell).kind != resource_kind::junction) limit(cell);
    }
  }

  [[nodiscard]] const integer_program& program() const { return program_; }

  [[nodiscard]] std::vector<path> paths(const std::vector<double>& values) const {
    std::vector<std::vector<link>> chosen(model_.tours.size());
    for (const auto& [variable, number, step] : links_) {
      if (values[variable] > 0.5) chosen[number].push_back(step);
    }
    std::vector<path> found;
    found.reserve(chosen.size());
    for (std::size_t number = 0; number < chosen.size(); ++number)
      found.push_back(model_.make_path(number, std::move(chosen[number])));
    return found;
  }

  /// Adds the route conflicts that these paths break.
  void forbid_conflicts_of(const std::vector<path>& paths) {
    const std::vector<int> load = model_.load_of(paths);
    for (std::size_t cell = 0; cell < load.size(); ++cell) {
      if (load[cell] > model_.depot.resource_at(cell).capacity) limit(cell);
    }
  }

 private:
  using constraint = integer_program::constraint;

  struct link_variable {
    std::size_t variable = 0;
    std::size_t number = 0;  ///< of the tour
    link step = 0;
  };

  std::size_t add_variable(integer_program::variable column) {
    program_.variables.push_back(column);
    return program_.variables.size() - 1;
  }

  void add_tour(std::size_t number, const network& net) {
    const tour& own = model_.tours[number];
    std::vector<constraint> flow(num_vertices(net.arcs), {.lower = 0, .upper = 0});
    flow[net.source] = {.lower = 1, .upper = 1};
    flow[net.target] = {.lower = -1, .upper = -1};
    std::vector<constraint> once(own.jobs.size(), {.lower = 1, .upper = 1});
    std::vector<cell_use> uses;
    for (const auto edge : boost::make_iterator_range(edges(net.arcs))) {
      const link step = net.arcs[edge].step;
      const std::size_t variable = add_variable({.cost = own.cost[step]});
      links_.push_back({variable, number, step});
      flow[source(edge, net.arcs)].terms.push_back({variable, 1});
      flow[target(edge, net.arcs)].terms.push_back({variable, -1});
      const auto job = std::ranges::find(own.jobs, own.move_of(step).job, &tour_job::job);
      if (job != own.jobs.end()) once[static_cast<std::size_t>(job - own.jobs.begin())].terms.push_back({variable, 1});
      uses.clear();
      append_uses(model_.depot, own, step, uses);
      for (const auto [cell, amount] : uses) users_[cell].push_back({variable, static_cast<double>(amount)});
    }
    for (constraint& row : once) {
      if (model_.drop_price < forbidden) row.terms.push_back({add_variable({.cost = model_.drop_price}), 1});
      program_.constraints.push_back(std::move(row));
    }
    for (constraint& row : flow) program_.constraints.push_back(std::move(row));
  }

  /// Does nothing the second time.
  void limit(std::size_t cell) {
    if (users_[cell].empty()) return;
    const resource& shared = model_.depot.resource_at(cell);
    constraint row{.terms = std::exchange(users_[cell], {}), .upper = static_cast<double>(shared.capacity)};
    if (shared.excess_price < forbidden)
      row.terms.push_back({add_variable({shared.excess_price, forbidden, false}), -1});
    program_.constraints.push_back(std::move(row));
  }

  const model& model_;
  integer_program program_;
  std::vector<link_variable> links_;
  std::vector<std::vector<integer_program::term>> users_;
};

}  // namespace railopt::yard::detail::depot
