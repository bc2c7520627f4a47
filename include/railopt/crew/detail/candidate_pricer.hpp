#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "railopt/crew/detail/indicators.hpp"
#include "railopt/crew/detail/reschedule_model.hpp"
#include "railopt/labeling/completion_table.hpp"
#include "railopt/labeling/shortest_path.hpp"

namespace railopt::crew::detail {

/// A crew's new duty, as a column's payload.
struct candidate {
  std::size_t crew = 0;
  step_list steps;  ///< without the gaps, unless it is the standing duty
  rule_mask met = 0;
  std::size_t forfeited = 0;  ///< tomorrow's tasks

  [[nodiscard]] double cost(const indicator_costs& costs) const {
    return costs.of(met) + costs.uncovered * static_cast<double>(forfeited);
  }
};

/// The resource model of a candidate. An indicator is paid for as it is met, and after that it is out of play.
template <duty_rule... Extra>
struct candidate_resources {
  using pack = indicator_pack<Extra...>;
  using memory_type = std::array<std::int32_t, pack::fields>;

  struct state {
    double cost = 0;
    rule_mask met = 0;
    memory_type memory{};
  };

  const pack& indicators;
  const duty_network& network;
  const indicator_costs& costs;
  std::span<const double> tolls;
  const completion_table& table;
  double margin = 0;  ///< for the table's single precision
  duty_context context;

  [[nodiscard]] std::optional<state> extend(state grown, const duty_arc& arc) const {
    grown.cost += tolls[arc.toll];
    if (grown.cost == unbounded) return std::nullopt;
    for (const duty_step& step : network.steps_of(arc)) {
      const rule_mask met = indicators.extend(grown.memory.data(), step, context, grown.met);
      if (met == 0) continue;
      grown.cost += costs.of(met);
      grown.met |= met;
      pack::forget(grown.memory.data(), met);
    }
    return grown;
  }

  [[nodiscard]] const memory_type& usage(const state& so_far) const { return so_far.memory; }
  [[nodiscard]] bool dominates(const state& a, const state& b) const {
    return a.cost + costs.of(b.met & ~a.met) <= b.cost;
  }
  [[nodiscard]] double bound(const state&, std::uint32_t vertex) const { return table.at(vertex, 0) - margin; }
};

/// Finds each crew's candidates of negative reduced cost, by labeling on its own network.
template <duty_rule... Extra>
class candidate_pricer {
 public:
  using payload_type = candidate;

  candidate_pricer(const reschedule_model& model, const indicator_costs& costs, std::size_t per_crew,
                   const Extra&... extra)
      : model_{&model}, costs_{costs}, per_crew_{per_crew}, tolls_(toll::count(model.state().trips().size())) {
    for (std::size_t crew = 0; crew < model.choices().size(); ++crew) {
      indicators_.push_back(indicators_of(model.state(), crew, extra...));
      standing_.push_back(rate(crew, model.choices()[crew].standing));
      if (model.choices()[crew].has_choice()) movable_.push_back(crew);
    }
  }

  [[nodiscard]] std::size_t parts() const { return movable_.size(); }
  [[nodiscard]] const candidate& standing(std::size_t crew) const { return standing_[crew]; }

  [[nodiscard]] column<candidate> column_of(candidate duty) const {
    const situation& state = model_->state();
    column<candidate> made{duty.cost(costs_), {{static_cast<std::uint32_t>(model_->crew_row(duty.crew))}}};
    for (const std::size_t task : model_->tasks_of(duty.crew, duty.steps)) {
      if (state.has_left(state.trip_of(task))) continue;
      made.entries.emplace_back(task);
      if (exclusive(state.trip_of(task))) made.entries.emplace_back(model_->limit_row(task));
    }
    made.payload = std::move(duty);
    return made;
  }

  [[nodiscard]] pricing_result<candidate> price(const pricing_request& request) {
    const std::size_t crew = movable_[request.part];
    const double start = -request.duals[model_->crew_row(crew)];
    pricing_result<candidate> result{.least_reduced_cost = 0, .most_columns = 1};
    if (start == unbounded) return result;
    const auto consider = [&](candidate duty) {
      column<candidate> made = column_of(std::move(duty));
      const double reduced = made.reduced_cost(request.duals);
      result.least_reduced_cost = std::min(*result.least_reduced_cost, reduced);
      if (reduced < 0) result.columns.push_back(std::move(made));
    };
    for (candidate& duty : off_network(crew)) consider(std::move(duty));

    for (const trip_id piece : model_->choices()[crew].network.trips) {
      const std::size_t task = model_->state().task(piece, model_->state().crews()[crew].depot);
      const double gain = request.duals[task] + request.duals[model_->limit_row(task)];
      tolls_[toll::work(piece)] = gain > 0 || exclusive(piece) ? -gain : unbounded;
      tolls_[toll::ride(piece)] = 0;
    }
    tolls_[toll::access] = 0;
    search(crew, start,
           {.selection = path_selection::diverse,
            .cost_limit = 0,
            .labels_per_vertex = request.effort == pricing_effort::quick ? quick_labels : no_label_limit,
            .keep_going = [&](std::size_t) { return !request.interrupted(); }});
    std::vector<std::vector<std::size_t>> seen;
    for (std::size_t number = 0; number < std::min(search_.size(), 10 * per_crew_) && seen.size() < per_crew_;
         ++number) {
      candidate duty = found(crew, number);
      std::vector<std::size_t> tasks = model_->tasks_of(crew, duty.steps);
      if (std::ranges::count(seen, tasks) > 0) continue;
      seen.push_back(std::move(tasks));
      consider(std::move(duty));
    }
    if (!search_.exact() || !model_->complete()) result.least_reduced_cost.reset();
    return result;
  }

  /// The duty that works just these tasks at least cost, and of those the nearest to the plan, with the fewest rides.
  /// Precondition: there is one, and the tasks are in order, those of the past too.
  [[nodiscard]] candidate plainest(std::size_t crew, const std::vector<std::size_t>& tasks) {
    std::optional<candidate> best;
    const auto consider = [&](candidate duty) {
      if (model_->tasks_of(crew, duty.steps) != tasks || (best && best->cost(costs_) <= duty.cost(costs_))) return;
      best = std::move(duty);
    };
    for (candidate& duty : off_network(crew)) consider(std::move(duty));
    if (best && best->cost(costs_) == 0) return *best;

    const crew_member& member = model_->state().crews()[crew];
    const double nudge = 1e-7 * costs_.total();
    for (const trip_id piece : model_->choices()[crew].network.trips) {
      tolls_[toll::work(piece)] = unbounded;
      tolls_[toll::ride(piece)] = std::ranges::count(member.trips, piece, &planned_trip::trip) > 0 ? nudge / 2 : nudge;
    }
    for (const std::size_t task : tasks) {
      tolls_[toll::work(model_->state().trip_of(task))] =
          -costs_.total() * static_cast<double>(2 + member.tomorrows_tasks.size());
    }
    tolls_[toll::access] = nudge;
    search(crew, 0, {});
    if (search_.size() > 0) consider(found(crew, 0));
    return best.value_or(standing_[crew]);
  }

 private:
  using resources = candidate_resources<Extra...>;
  static constexpr std::size_t quick_labels = 6;

  /// Whether a second crew could not just ride instead: it is a job, or a railway's own indicator might mind.
  [[nodiscard]] bool exclusive(trip_id piece) const {
    return sizeof...(Extra) > 0 || model_->state().trips()[piece].job;
  }

  [[nodiscard]] candidate with_forfeit(candidate duty) const {
    const crew_member& member = model_->state().crews()[duty.crew];
    if (duty.steps.empty() || duty.steps.back().day == member.today) duty.forfeited = member.tomorrows_tasks.size();
    return duty;
  }

  [[nodiscard]] candidate rate(std::size_t crew, const step_list& steps) const {
    const duty_context context = context_of(model_->state(), model_->state().crews()[crew]);
    return with_forfeit({crew, steps, met_by(indicators_[crew], steps, context)});
  }

  [[nodiscard]] std::vector<candidate> off_network(std::size_t crew) const {
    std::vector<candidate> duties;
    if (model_->choices()[crew].standing_is_legal) duties.push_back(standing_[crew]);
    if (model_->choices()[crew].may_stay_home) duties.push_back(rate(crew, {}));
    return duties;
  }

  void search(std::size_t crew, double start, const labeling_options& options) {
    const crew_member& member = model_->state().crews()[crew];
    const duty_network& network = model_->choices()[crew].network;
    tolls_[toll::forfeit] = costs_.uncovered * static_cast<double>(member.tomorrows_tasks.size());
    table_.compute(network.graph, network.sink(), 1,
                   [&](duty_edge edge) { return relaxed_edge{static_cast<float>(tolls_[network.graph[edge].toll])}; });
    const double reach = table_.at(0, 0) < unbounded ? std::abs(table_.at(0, 0)) : 0;
    const resources model{indicators_[crew],
                          network,
                          costs_,
                          tolls_,
                          table_,
                          1e-5 * (reach + tolls_[toll::forfeit]),
                          context_of(model_->state(), member)};
    search_.run(network.graph, 0, network.sink(), model, options, {.cost = start});
  }

  [[nodiscard]] candidate found(std::size_t crew, std::size_t number) {
    search_.edges(number, path_);
    return with_forfeit({crew, model_->choices()[crew].network.outline(path_), search_.state(number).met});
  }

  const reschedule_model* model_;
  indicator_costs costs_;
  std::size_t per_crew_;
  std::vector<indicator_pack<Extra...>> indicators_;
  std::vector<candidate> standing_;
  std::vector<std::size_t> movable_;

  std::vector<double> tolls_;
  completion_table table_;
  path_search<duty_graph, resources> search_;
  std::vector<duty_edge> path_;
};

}  // namespace railopt::crew::detail
