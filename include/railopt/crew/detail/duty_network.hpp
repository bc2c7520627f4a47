#pragma once

#include <algorithm>
#include <boost/range/iterator_range_core.hpp>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <span>
#include <vector>

#include "railopt/crew/detail/duty_steps.hpp"
#include "railopt/time_expanded/builder.hpp"

namespace railopt::crew::detail {

/// Places in the list of arc costs, which each round of pricing fills.
namespace cost_index {
inline constexpr std::uint32_t none = 0;
inline constexpr std::uint32_t access = 1;
inline constexpr std::uint32_t forfeit = 2;  ///< for giving up the second day of a duty
[[nodiscard]] constexpr std::uint32_t work(trip_id piece) { return 4 + 2 * static_cast<std::uint32_t>(piece.index()); }
[[nodiscard]] constexpr std::uint32_t ride(trip_id piece) { return work(piece) + 1; }
[[nodiscard]] constexpr std::size_t count(std::size_t trips) { return 4 + 2 * trips; }
[[nodiscard]] constexpr trip_id worked(std::uint32_t index) {
  return index >= 4 && index % 2 == 0 ? trip_id{(index - 4) / 2} : trip_id{};
}
}  // namespace cost_index

struct duty_arc {
  std::uint32_t cost = cost_index::none;
  std::uint32_t first_step = 0;
  std::uint32_t step_count = 0;
  seconds work{};
  seconds rest{};
  std::uint16_t work_start = 0;    ///< the minute at which its working time starts, which may wrap round
  std::uint16_t work_minutes = 0;  ///< the whole minutes that the clock passes in that time
  std::uint16_t margin_left = 0;   ///< the minutes that its shift must go on after it, for its gaps to be breaks
  bool begins_break = false;       ///< it starts with a gap that must be clear of `break_margin`
  bool sleeps = false;
  bool loses_meal = false;  ///< set by `split_by_meals`

  /// Sets the figures that follow from its steps. Precondition: they are not set yet.
  void sum_up(std::span<const duty_step> steps, seconds break_margin) {
    const auto minute = [](seconds time) { return std::chrono::floor<std::chrono::minutes>(time).count(); };
    seconds left{};
    for (const duty_step& step : steps) {
      const bool pauses = step.is_gap() && step.status == gap_status::free;
      left = step.what == step_kind::sleep ? seconds{} : pauses ? break_margin : left - step.length();
      if (&step == &steps.front()) begins_break = left > seconds{} && step.is_first_part();
      sleeps = sleeps || step.what == step_kind::sleep;
      if (step.what == step_kind::rest) rest += step.length();
      if (!step.is_working_time()) continue;
      if (work == seconds{}) work_start = static_cast<std::uint16_t>(minute(step.start));
      work += step.length();
      work_minutes += static_cast<std::uint16_t>(minute(step.end) - minute(step.start));
    }
    margin_left = static_cast<std::uint16_t>(std::clamp(left.count() / 60, 0, 0xffff));
  }
};

using duty_graph = time_expanded_graph<seconds, duty_arc>;
using duty_edge = boost::graph_traits<duty_graph>::edge_descriptor;

enum class duty_phase : std::uint8_t { first_shift, asleep, second_shift };

/// Each path from the first vertex to the last is a duty that keeps the rules of place, transfer, range and sleep.
/// The first vertex's arcs are in order of sign-on.
struct duty_network {
  duty_graph graph;
  step_list steps;
  std::vector<trip_id> trips;  ///< those that it may hold

  // These are set by `mark_phases`.
  std::vector<duty_phase> phases;       ///< by vertex
  std::vector<std::uint32_t> sleepers;  ///< the vertices at which crews are asleep, in order
  std::vector<std::uint32_t> wakings;   ///< those at which a second shift can begin, in order
  seconds first_waking{};
  seconds last_sign_off{};

  [[nodiscard]] std::uint32_t sink() const { return num_vertices(graph) - 1; }
  [[nodiscard]] std::span<const duty_step> steps_of(const duty_arc& arc) const {
    return {steps.data() + arc.first_step, arc.step_count};
  }

  /// A path's steps, without the gaps.
  [[nodiscard]] step_list outline(std::span<const duty_edge> path) const {
    step_list kept;
    kept.reserve(path.size() / 2 + 3);
    for (const duty_edge edge : path) {
      std::ranges::remove_copy_if(steps_of(graph[edge]), std::back_inserter(kept), &duty_step::is_gap);
    }
    return kept;
  }

  /// For a network of overnight duties.
  void mark_phases() {
    phases.assign(num_vertices(graph), duty_phase::first_shift);
    sleepers.clear();
    wakings.clear();
    first_waking = seconds{1 << 29};
    last_sign_off = {};
    std::vector<bool> after_sleep(phases.size());
    for (std::uint32_t vertex = 0; vertex < sink(); ++vertex) {
      const auto arcs = boost::make_iterator_range(out_edges(vertex, graph));
      // On a timeline a crew sleeps on, or wakes by an arc with no steps.
      const auto wakes = [&](duty_edge edge) { return graph[edge].step_count == 0; };
      if (phases[vertex] == duty_phase::asleep && std::ranges::none_of(arcs, wakes) &&
          std::ranges::none_of(arcs, [&](duty_edge edge) { return graph[edge].sleeps; })) {
        phases[vertex] = duty_phase::second_shift;
      }
      if (phases[vertex] == duty_phase::asleep) sleepers.push_back(vertex);
      if (phases[vertex] == duty_phase::second_shift) {
        first_waking = std::min(first_waking, graph[vertex].time);
        if (after_sleep[vertex]) wakings.push_back(vertex);
      }
      for (const duty_edge edge : arcs) {
        const std::uint32_t head = target(edge, graph);
        if (head == sink()) last_sign_off = std::max(last_sign_off, steps_of(graph[edge]).back().end);
        if (graph[edge].sleeps || phases[vertex] == duty_phase::asleep) after_sleep[head] = true;
        if (graph[edge].sleeps) {
          phases[head] = duty_phase::asleep;
        } else if (phases[vertex] != duty_phase::first_shift) {
          phases[head] = duty_phase::second_shift;
        }
      }
    }
  }
};

}  // namespace railopt::crew::detail
