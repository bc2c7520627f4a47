#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "railopt/core/random.hpp"
#include "railopt/crew/detail/candidate_resources.hpp"
#include "railopt/crew/detail/dive_networks.hpp"
#include "railopt/crew/detail/scratch.hpp"
#include "railopt/labeling/shortest_path.hpp"

namespace railopt::crew::detail {

/// Finds each crew's candidates of negative reduced cost, by labeling on its own network.
template <duty_rule... Extra>
class candidate_pricer {
 public:
  using payload_type = candidate;

  /// The rater must outlive it. Precondition: the model is prepared.
  candidate_pricer(const candidate_rater<Extra...>& rater, const indicator_costs& costs, std::size_t per_crew)
      : rater_{&rater}, model_{&rater.model()}, costs_{costs}, per_crew_{per_crew} {
    for (std::size_t crew = 0; crew < model_->choices().size(); ++crew) {
      if (model_->choices()[crew].has_choice()) movable_.push_back(crew);
    }
  }

  [[nodiscard]] std::size_t parts() const { return movable_.size(); }
  [[nodiscard]] const candidate_rater<Extra...>& rater() const { return *rater_; }
  [[nodiscard]] const indicator_costs& costs() const { return costs_; }
  [[nodiscard]] column<candidate> column_of(candidate duty) const { return rater_->column_of(std::move(duty), costs_); }

  [[nodiscard]] pricing_result<candidate> price(const pricing_request& request) {
    const std::size_t crew = movable_[request.part];
    const double start = -request.duals[model_->crew_row(crew)];
    pricing_result<candidate> result{.least_reduced_cost = 0, .most_columns = 1};
    if (start == unbounded) return result;
    double least = 0;
    const auto consider = [&](candidate duty) {
      column<candidate> made = column_of(std::move(duty));
      const double reduced = made.reduced_cost(request.duals);
      least = std::min(least, reduced);
      if (reduced < 0) result.columns.push_back(std::move(made));
    };
    for (candidate& duty : off_network(crew)) consider(std::move(duty));

    const bool exact = request.effort == pricing_effort::exact;
    const crew_choices& own = exact || request.open == nullptr ? model_->choices()[crew] : narrow(crew, *request.open);
    std::vector<double>& arc_costs = clear_costs(crew);
    for (const trip_id piece : own.network.trips) {
      const std::size_t task = model_->state().task_of(crew, piece);
      const double gain = request.duals[task] + request.duals[model_->limit_row(task)];
      arc_costs[cost_index::work(piece)] = gain > 0 || rater_->exclusive(piece) ? -gain : unbounded;
      arc_costs[cost_index::ride(piece)] = 0;
    }
    const auto draw = static_cast<std::uint32_t>(random_source{request.round * parts() + request.part}());
    const resources model = resources_for(crew, own, exact ? std::nullopt : std::optional{draw});
    const double hope = start + memory_.bounds.at(0, 0, {});
    const auto search = [&](labeling_options options) {
      options.keep_going = [&](std::size_t) { return !request.interrupted(); };
      options.label_limit = most_labels;
      run(model, start, options);
      std::vector<std::vector<std::size_t>> seen;
      for (std::size_t at = 0; at < std::min(memory_.search.size(), 6 * per_crew_) && seen.size() < per_crew_; ++at) {
        step_list outline = found(own, at);
        std::vector<std::size_t> tasks = model_->tasks_of(crew, outline);
        if (std::ranges::any_of(seen, [&](const auto& other) { return is_near_copy(tasks, other); })) continue;
        seen.push_back(std::move(tasks));
        consider(rater_->rate(crew, std::move(outline)));
      }
      return memory_.search.exact();
    };
    const std::size_t labels = request.effort == pricing_effort::quick ? quick_labels : thorough_labels;
    const double limit = request.effort == pricing_effort::quick ? quick_gain_share * hope : 0;
    const bool proved =
        hope >= 0 || search({.selection = path_selection::diverse, .cost_limit = limit, .labels_per_vertex = labels}) ||
        (exact && search({.cost_limit = least}));
    result.least_reduced_cost = exact && proved && model_->complete() ? std::optional{least} : std::nullopt;
    return result;
  }

  /// The duty that works just these tasks at least cost, if there is one. Of those it is the nearest to the plan, with
  /// the fewest rides and the shortest hours. Precondition: the tasks are in order, those of the past too.
  [[nodiscard]] std::optional<candidate> plainest(std::size_t crew, const std::vector<std::size_t>& tasks) {
    std::optional<candidate> best;
    const auto consider = [&](candidate duty) {
      if (model_->tasks_of(crew, duty.steps) != tasks || (best && best->cost(costs_) <= duty.cost(costs_))) return;
      best = std::move(duty);
    };
    for (candidate& duty : off_network(crew)) consider(std::move(duty));
    if ((best && best->cost(costs_) == 0) || !model_->choices()[crew].has_choice()) return best;

    const crew_member& member = model_->state().crews()[crew];
    const double nudge = 1e-7 * costs_.total();
    const double prize = costs_.total() * static_cast<double>(2 + member.tomorrows_tasks.size());
    std::vector<double>& arc_costs = clear_costs(crew);
    for (const trip_id piece : model_->choices()[crew].network.trips) {
      const bool planned = std::ranges::count(member.trips, piece, &planned_trip::trip) > 0;
      arc_costs[cost_index::work(piece)] = unbounded;
      arc_costs[cost_index::ride(piece)] = planned ? nudge / 2 : nudge;
    }
    double prizes = 0;
    for (const std::size_t task : tasks) {
      if (model_->state().has_left(model_->state().trip_of(task))) continue;
      arc_costs[cost_index::work(model_->state().trip_of(task))] = -prize;
      prizes += prize;
    }
    arc_costs[cost_index::access] = nudge;
    resources model = resources_for(crew, model_->choices()[crew]);
    model.time_cost = nudge / 3600;
    run(model, 0, {.cost_limit = prize - prizes, .labels_per_vertex = 8 * thorough_labels});
    if (memory_.search.size() > 0) consider(rater_->rate(crew, found(model.own, 0)));
    return best;
  }

 private:
  using resources = candidate_resources<Extra...>;
  static constexpr std::size_t quick_labels = 2;
  static constexpr std::size_t thorough_labels = 4;
  static constexpr double quick_gain_share = 0.2;  ///< of the bound, which a quick search must gain
  static constexpr std::size_t most_labels = 4'000'000;
  static constexpr double rides_in_a_dive = 130;

  struct working_memory {
    dive_networks<crew_choices> narrowed;  ///< by crew
    std::vector<double> arc_costs;
    candidate_bounds bounds;
    path_search<duty_graph, resources> search;
    std::vector<duty_edge> path;
  };

  /// The master gains little from a duty that has mostly the tasks of a cheaper one.
  [[nodiscard]] static bool is_near_copy(const std::vector<std::size_t>& tasks, const std::vector<std::size_t>& other) {
    const auto shared =
        std::ranges::count_if(tasks, [&](std::size_t task) { return std::ranges::binary_search(other, task); });
    return tasks == other || 10 * shared > 7 * std::ssize(tasks);
  }

  [[nodiscard]] std::vector<candidate> off_network(std::size_t crew) const {
    std::vector<candidate> duties;
    if (model_->choices()[crew].standing_is_legal) duties.push_back(rater_->standing()[crew]);
    if (model_->choices()[crew].may_stay_home) duties.push_back(rater_->rate(crew, {}));
    return duties;
  }

  [[nodiscard]] const crew_choices& narrow(std::size_t crew, const open_rows& open) {
    const situation& state = model_->state();
    const auto wanted = [&](trip_id piece) { return open.wanted[state.task_of(crew, piece)]; };
    return memory_.narrowed.at(crew, open.stamp, [&](network_narrower& narrower, crew_choices& into) {
      const crew_choices& whole = model_->choices()[crew];
      std::vector<bool> arcs =
          arcs_for_dive(whole.network, state.trips().size(), wanted, rides_in_a_dive, random_source{open.stamp + crew});
      // A crew that gives up a trip can often keep the rest of its duty by riding that one.
      for (const planned_trip& planned : state.crews()[crew].trips) arcs[cost_index::ride(planned.trip)] = true;
      narrower.narrow(whole.network, arcs, state.revised().rules.break_margin, into.network);
      into.extent = whole.extent;
      into.arcs.clear();
      for (const duty_edge edge : boost::make_iterator_range(edges(into.network.graph))) {
        into.arcs.push_back(rater_->indicators(crew).rate_alone(into.network.steps_of(into.network.graph[edge])));
      }
    });
  }

  /// Sets the costs of the arcs that are on no trip.
  [[nodiscard]] std::vector<double>& clear_costs(std::size_t crew) {
    std::vector<double>& arc_costs = memory_.arc_costs;
    arc_costs.resize(cost_index::count(model_->state().trips().size()));
    arc_costs[cost_index::access] = 0;
    arc_costs[cost_index::forfeit] =
        costs_.uncovered * static_cast<double>(model_->state().crews()[crew].tomorrows_tasks.size());
    return arc_costs;
  }

  [[nodiscard]] resources resources_for(std::size_t crew, const crew_choices& own,
                                        std::optional<std::uint32_t> draw = {}) {
    memory_.bounds.compute(own, memory_.arc_costs, costs_, draw);
    return {rater_->indicators(crew), own, costs_, memory_.arc_costs, memory_.bounds};
  }

  void run(const resources& model, double start, const labeling_options& options) {
    memory_.search.run(model.own.network.graph, 0, model.own.network.sink(), model, options, {.cost = start});
  }

  [[nodiscard]] step_list found(const crew_choices& own, std::size_t number) {
    memory_.search.edges(number, memory_.path);
    return own.network.outline(memory_.path);
  }

  const candidate_rater<Extra...>* rater_;
  const reschedule_model* model_;
  indicator_costs costs_;
  std::size_t per_crew_;
  std::vector<std::size_t> movable_;
  scratch<working_memory> memory_;
};

}  // namespace railopt::crew::detail
