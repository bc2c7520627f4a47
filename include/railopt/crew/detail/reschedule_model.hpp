#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "railopt/colgen/pricing.hpp"
#include "railopt/core/thread_pool.hpp"
#include "railopt/crew/detail/meal_layers.hpp"
#include "railopt/crew/detail/network_builder.hpp"
#include "railopt/crew/detail/standing_duty.hpp"

namespace railopt::crew::detail {

/// What holds for every path of a crew's network.
struct path_extent {
  int meals_at_stake = 0;    ///< the most arcs that lose a meal on any path
  seconds most_work{};       ///< any more meets `work`
  seconds earliest_start{};  ///< the least that the clock less the work so far can be
  seconds safe_start{};      ///< from which on no path has too much work
};

/// The duties open to one crew.
struct crew_choices {
  step_list standing;
  bool standing_is_legal = true;
  bool may_stay_home = false;
  duty_network network;           ///< with no arcs where the standing duty is all that there is
  std::vector<step_rating> arcs;  ///< by edge index
  path_extent extent;

  [[nodiscard]] bool has_choice() const { return num_edges(network.graph) > 0; }
};

/// The master has a row for each task, and then one for each crew.
class reschedule_model {
 public:
  reschedule_model(const disruption& given, double busy)
      : state_{given}, gaps_{state_.revised(), state_.trips()}, busy_{busy} {
    for (std::size_t crew = 0; crew < state_.crews().size(); ++crew) {
      const crew_member& member = state_.crews()[crew];
      standing_duty standing{state_, crew};
      choices_.push_back({std::move(standing.outline), standing.legal, member.may_change && standing.done.empty()});
      done_.push_back(member.may_change && !standing.gone_home ? std::optional{std::move(standing.done)}
                                                               : std::nullopt);
    }
  }

  /// Builds the networks that are still missing, until the budget is interrupted. True once all are built.
  bool prepare(const search_budget& budget) {
    const auto to_come =
        std::ranges::count_if(state_.trips().ids(), [&](trip_id piece) { return !state_.has_left(piece); });
    full_ = static_cast<std::size_t>(to_come) * choices_.size() <= most_offers;
    id_vector<depot_id, std::vector<offered_trip>> offered;
    for (const depot& home : state_.revised().depots)
      offered.add(trips_for(state_.revised(), state_.trips(), home, full_));
    thread_pool{budget.options().threads}.for_each(choices_.size(), [&](std::size_t crew, unsigned) {
      if (!done_[crew] || budget.interrupted()) return;
      choices_[crew].network = network_of(crew, offered[state_.crews()[crew].depot]);
      if (choices_[crew].has_choice()) survey(crew);
      done_[crew].reset();
    });
    return std::ranges::none_of(done_, [](const std::optional<step_list>& done) { return done.has_value(); });
  }

  [[nodiscard]] const situation& state() const { return state_; }
  [[nodiscard]] const std::vector<crew_choices>& choices() const { return choices_; }
  [[nodiscard]] std::size_t crew_row(std::size_t crew) const { return state_.task_count() + crew; }

  /// Whether the networks hold every ride, and every gap beside a taxi that could help.
  [[nodiscard]] bool complete() const { return full_ && gaps_.complete(); }

  /// The tasks that a crew's steps work today, in order.
  [[nodiscard]] std::vector<std::size_t> tasks_of(std::size_t crew, std::span<const duty_step> steps) const {
    std::vector<std::size_t> tasks;
    for (const duty_step& step : steps) {
      if (step.what == step_kind::work && step.trip.valid()) tasks.push_back(state_.task_of(crew, step.trip));
    }
    tasks.erase(std::ranges::unique(tasks).begin(), tasks.end());
    return tasks;
  }

  /// Whether a task is open to the search, and not settled by the past or by a crew that has no choice.
  [[nodiscard]] std::vector<bool> open_tasks() const {
    std::vector<bool> open;
    for (std::size_t task = 0; task < state_.task_count(); ++task) {
      open.push_back(state_.needed(task) && !state_.has_left(state_.trip_of(task)));
    }
    for (std::size_t crew = 0; crew < choices_.size(); ++crew) {
      if (choices_[crew].has_choice()) continue;
      for (const std::size_t task : tasks_of(crew, choices_[crew].standing)) open[task] = false;
    }
    return open;
  }

  /// Keeps two crews from working a task, where one of them could not simply ride instead.
  [[nodiscard]] std::size_t limit_row(std::size_t task) const { return crew_row(choices_.size()) + task; }

  [[nodiscard]] std::vector<master_row> rows(double uncovered) const {
    const std::vector<bool> open = open_tasks();
    std::vector<master_row> all;
    for (const bool wanted : open) all.push_back(wanted ? master_row{.penalty = uncovered} : master_row{0, 0});
    for (std::size_t crew = 0; crew < choices_.size(); ++crew) {
      const crew_choices& own = choices_[crew];
      all.push_back(own.has_choice() ? master_row{1, 1} : master_row{0, 0});
      // Outside the scope, a crew must take up the rest of its duty.
      for (const std::size_t task : tasks_of(crew, own.standing)) {
        if (own.standing_is_legal && !state_.in_scope(state_.trip_of(task))) all[task].penalty.reset();
      }
    }
    all.resize(all.size() + open.size(), {.lower = 0, .upper = 1, .lazy = true});
    return all;
  }

  /// Duals at which each task is worth `hourly` for each of its hours, and each standing duty breaks even. From zero,
  /// pricing would drop every task that it is not asked for, and the master would learn their worth one by one.
  [[nodiscard]] std::vector<double> first_duals(std::span<const master_row> all_rows, double hourly) const {
    std::vector<double> duals(all_rows.size());
    for (std::size_t task = 0; task < state_.task_count(); ++task) {
      const trip& piece = state_.trips()[state_.trip_of(task)];
      if (all_rows[task].lower > 0) duals[task] = hourly * (piece.arrival - piece.departure).count() / 3600;
    }
    for (std::size_t crew = 0; crew < choices_.size(); ++crew) {
      for (const std::size_t task : tasks_of(crew, choices_[crew].standing)) duals[crew_row(crew)] -= duals[task];
    }
    return duals;
  }

 private:
  /// Crews times trips, beyond which the networks would take gigabytes.
  static constexpr std::size_t most_offers = 1'000'000;

  /// Notes what the bounds need to know of a crew's network.
  void survey(std::size_t crew) {
    crew_choices& own = choices_[crew];
    const labour_rules& rules = state_.revised().rules;
    split_by_meals(own.network, meal_rule{rules.meals}, true);
    const duty_graph& graph = own.network.graph;
    const std::optional<duty>& planned = state_.crews()[crew].planned;
    own.extent.most_work =
        planned && planned->kind() == duty_kind::overnight
            ? std::max(rules.work.day, rules.work.overnight)
            : std::min(rules.work.day, rules.shift.value_or(shift_limit{.work = rules.work.day}).work);
    own.extent.safe_start = -(own.extent.earliest_start = seconds{1 << 29});
    const crew_indicators<> indicators{state_, crew};
    std::vector<int> meals_lost(num_vertices(graph));
    for (const duty_edge edge : boost::make_iterator_range(edges(graph))) {
      const duty_arc& arc = graph[edge];
      const std::uint32_t tail = source(edge, graph);
      const std::uint32_t head = target(edge, graph);
      own.arcs.push_back(indicators.rate_alone(own.network.steps_of(arc)));
      meals_lost[head] = std::max(meals_lost[head], meals_lost[tail] + (arc.loses_meal ? 1 : 0));
      if (tail == 0) own.extent.earliest_start = std::min(own.extent.earliest_start, graph[head].time - arc.work);
      if (head == own.network.sink())
        own.extent.safe_start = std::max(own.extent.safe_start, graph[tail].time + arc.work - own.extent.most_work);
    }
    own.extent.meals_at_stake = meals_lost.back();
  }

  [[nodiscard]] duty_network network_of(std::size_t crew, std::vector<offered_trip> offered) const {
    const crew_member& member = state_.crews()[crew];
    const problem& revised = state_.revised();
    const step_list& done = *done_[crew];
    for (offered_trip& offer : offered) {
      offer.workable =
          offer.workable && (state_.in_scope(offer.trip) || state_.owner(state_.task_of(crew, offer.trip)) == crew);
    }
    duty_hours hours{member.earliest_sign_on, member.latest_sign_off, member.now};
    // A crew that is asleep is not woken early.
    if (!done.empty() && done.back().day != member.today && member.planned->legs.size() > member.yesterday.size()) {
      hours.now = std::max(hours.now, member.planned->legs[member.yesterday.size()].start());
    }
    if (!member.tomorrow.empty()) {
      std::erase_if(offered, [&](const offered_trip& offer) {
        return state_.trips()[offer.trip].arrival > latest_at_lodging(state_, member);
      });
    }
    duty_network_builder builder{revised, state_.trips(), gaps_, revised.depots[member.depot], {hours, busy_}};
    builder.add_day(member.today, offered);
    if (done.empty()) {
      builder.add_sign_ons(member.today);
    } else {
      builder.add_start(done, member.today);
    }
    builder.add_sign_offs(member.today, state_.scope().taxi,
                          member.tomorrow.empty() ? cost_index::none : cost_index::forfeit);
    if (!member.tomorrow.empty()) {
      step_list rest;
      for (const leg& part : member.tomorrow) append_leg(rest, step_of(part), revised.rules);
      rest.push_back(sign_off_after(rest.back(), revised.rules));
      builder.add_ends(member.tomorrow.front().from, latest_at_lodging(state_, member), rest);
    }
    return std::move(builder).build();
  }

  situation state_;
  access_gaps gaps_;
  double busy_;
  std::vector<crew_choices> choices_;
  std::vector<std::optional<step_list>> done_;  ///< for each crew whose network is yet to be built
  bool full_ = true;
};

}  // namespace railopt::crew::detail
