// Beasley and Cao's crew scheduling problem: split tasks into a given number of duties, at least cost.
#pragma once

#include <algorithm>
#include <array>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <cstddef>
#include <cstdint>
#include <istream>
#include <optional>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "railopt/colgen/branch_and_price.hpp"
#include "railopt/colgen/follow_on_branching.hpp"
#include "railopt/labeling/shortest_path.hpp"

namespace csp {

using duty = std::vector<std::uint32_t>;

struct task {
  int start = 0;
  int end = 0;
};

struct transition {
  std::uint32_t from = 0;
  std::uint32_t to = 0;
  int cost = 0;
};

struct instance {
  int longest_duty = 0;
  std::vector<task> tasks;
  std::vector<transition> transitions;
};

/// OR-Library's format, in which tasks count from 1.
inline instance read(std::istream& in) {
  instance given;
  std::uint32_t count = 0;
  in >> count >> given.longest_duty;
  for (task next; given.tasks.size() < count && in >> next.start >> next.end;) given.tasks.push_back(next);
  if (!in) throw std::invalid_argument{"expected the number of tasks, the longest duty, and each task's times"};
  for (transition next; in >> next.from >> next.to >> next.cost;) {
    --next.from;
    --next.to;
    if (next.from >= count || next.to >= count || next.cost < 0 ||
        given.tasks[next.from].start >= given.tasks[next.to].start ||
        given.tasks[next.from].end > given.tasks[next.to].end) {
      throw std::invalid_argument{"a transition must lead from a task to a later one, and cost 0 or more"};
    }
    given.transitions.push_back(next);
  }
  if (!in.eof()) throw std::invalid_argument{"expected whole numbers only"};
  return given;
}

struct within_spread {
  struct state {
    double cost = 0;
    int deadline = 0;
  };
  const instance* given;
  std::span<const double> duals;

  [[nodiscard]] std::optional<state> extend(state now, const transition& step) const {
    now.cost += step.cost - duals[step.to];
    if (step.to == given->tasks.size()) return now;
    if (step.from == given->tasks.size()) now.deadline = given->tasks[step.to].start + given->longest_duty;
    return given->tasks[step.to].end <= now.deadline ? std::optional{now} : std::nullopt;
  }
  [[nodiscard]] static std::array<int, 1> usage(const state& now) { return {-now.deadline}; }
};

/// Vertex 0 is the source, then come the tasks, then the sink. The sink's row is the one that counts the duties.
class duty_pricer {
 public:
  using payload_type = duty;

  duty_pricer(const instance& given, int crews) : given_{&given}, crews_{crews} { impose({}); }

  void impose(std::span<const railopt::follow_on> decisions) {
    const auto ends = static_cast<std::uint32_t>(given_->tasks.size());
    std::vector<std::pair<std::uint32_t, std::uint32_t>> edges;
    std::vector<transition> steps;
    const auto add = [&](transition step) {
      if (!std::ranges::all_of(decisions, [&](auto made) { return made.allows(step.from, step.to); })) return;
      edges.emplace_back(step.from == ends ? 0 : step.from + 1, step.to + 1);
      steps.push_back(step);
    };
    for (const transition step : given_->transitions) add(step);
    for (std::uint32_t number = 0; number < ends; ++number) {
      add({ends, number});
      add({number, ends});
    }
    graph_ = {boost::edges_are_unsorted_multi_pass, edges.begin(), edges.end(), steps.begin(), ends + 2};
  }

  railopt::pricing_result<duty> price(const railopt::pricing_request& request) {
    const auto ends = static_cast<std::uint32_t>(given_->tasks.size());
    search_.run(graph_, 0, ends + 1, within_spread{given_, request.duals},
                {.selection = railopt::path_selection::diverse, .cost_limit = -1e-7});
    railopt::pricing_result<duty> result{.least_reduced_cost = search_.size() > 0 ? search_.state(0).cost : 0,
                                         .most_columns = crews_};
    std::vector<int> uses(ends);
    for (std::size_t number = 0; number < search_.size(); ++number) {
      search_.edges(number, edges_);
      if (std::ranges::any_of(
              edges_, [&](auto edge) { return graph_[edge].to != ends && uses[graph_[edge].to] >= most_overlap; }))
        continue;
      railopt::column<duty>& found = result.columns.emplace_back();
      for (const auto edge : edges_) {
        const transition& step = graph_[edge];
        found.cost += step.cost;
        found.entries.push_back({step.to});
        if (step.to == ends) continue;
        found.payload.push_back(step.to);
        ++uses[step.to];
      }
    }
    return result;
  }

 private:
  using graph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, transition>;

  static constexpr int most_overlap = 5;  ///< columns of one round that share a task

  const instance* given_;
  int crews_;
  graph graph_;
  railopt::path_search<graph, within_spread> search_;
  std::vector<railopt::edge_of<graph>> edges_;
};

template <railopt::master_policy Master>
using solver = railopt::branch_and_price<duty_pricer, Master, railopt::follow_on_branching<duty>>;

template <railopt::master_policy Master>
solver<Master> make_solver(const instance& given, int crews) {
  std::vector<railopt::master_row> rows(given.tasks.size(), {.lower = 1, .upper = 1});
  rows.push_back({.lower = 1.0 * crews, .upper = 1.0 * crews});
  double dearest = 1;
  for (const transition& step : given.transitions) dearest = std::max<double>(dearest, step.cost);
  // A low price on a missed row keeps the first duals small. The search raises it as far as it must.
  const railopt::relaxation_options relaxation{
      .smoothing = 0, .shortfall_cost = dearest / 4, .cost_ceiling = dearest * static_cast<double>(given.tasks.size())};
  return {
      std::move(rows), duty_pricer{given, crews}, Master{}, {}, {.objectives = {.step = 1}, .relaxation = relaxation}};
}

}  // namespace csp
