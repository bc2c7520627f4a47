#pragma once

#include <boost/range/iterator_range_core.hpp>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "railopt/crew/detail/duty_network.hpp"

namespace railopt::crew::detail {

/// Makes the part of a network that is left when some arcs are closed. Dead ends go, and a timeline keeps only the
/// events at which a crew can still leave it.
class network_narrower {
 public:
  /// `open` says for each `cost_index` whether its arcs stay.
  void narrow(const duty_network& whole, const std::vector<bool>& open, seconds break_margin, duty_network& into) {
    find_open_arcs(whole, open);
    drop_dead_ends(whole);
    number_events(whole);
    assemble(whole, break_margin, into);
    into.trips.clear();
    for (const trip_id piece : whole.trips) {
      if (open[cost_index::work(piece)] || open[cost_index::ride(piece)]) into.trips.push_back(piece);
    }
    into.phases.clear();
    if (!whole.phases.empty()) into.mark_phases();
  }

 private:
  struct event {
    duty_edge way_on;        ///< one of its arcs that lead to the sink
    std::uint32_t ways = 0;  ///< how many do
    std::uint32_t number = 0;
    bool reached = false;
    bool bypassed = false;
  };

  [[nodiscard]] bool alive(std::uint32_t vertex) const {
    return vertex + 1 == events_.size() || events_[vertex].ways > 0;
  }

  void find_open_arcs(const duty_network& whole, const std::vector<bool>& open) {
    events_.assign(num_vertices(whole.graph), {});
    edges_.clear();
    events_.front().reached = true;
    for (std::uint32_t vertex = 0; vertex < events_.size(); ++vertex) {
      if (!events_[vertex].reached) continue;
      for (const duty_edge edge : boost::make_iterator_range(out_edges(vertex, whole.graph))) {
        if (!open[whole.graph[edge].cost]) continue;
        edges_.push_back(edge);
        events_[target(edge, whole.graph)].reached = true;
      }
    }
  }

  void drop_dead_ends(const duty_network& whole) {
    for (std::size_t at = edges_.size(); at-- > 0;) {
      if (!alive(target(edges_[at], whole.graph))) continue;
      event& tail = events_[source(edges_[at], whole.graph)];
      ++tail.ways;
      tail.way_on = edges_[at];
    }
  }

  /// Whether the arcs into an event can run straight on. The bounds must still see where a break or a shift begins.
  [[nodiscard]] bool passable(const duty_network& whole, std::uint32_t vertex) const {
    const event& own = events_[vertex];
    if (vertex == 0 || own.ways != 1) return false;
    const duty_arc& arc = whole.graph[own.way_on];
    const bool asleep = !whole.phases.empty() && whole.phases[vertex] == duty_phase::asleep;
    return arc.cost == cost_index::none && target(own.way_on, whole.graph) != whole.sink() && !arc.begins_break &&
           (!arc.sleeps || asleep);
  }

  void number_events(const duty_network& whole) {
    kept_.clear();
    for (std::uint32_t vertex = 0; vertex < events_.size(); ++vertex) {
      events_[vertex].bypassed = passable(whole, vertex);
      if (vertex > 0 && (!alive(vertex) || events_[vertex].bypassed)) continue;
      events_[vertex].number = static_cast<std::uint32_t>(kept_.size());
      kept_.push_back(vertex);
    }
  }

  /// Adds an edge's steps to an arc whose steps are the last in the list. The parts of a gap become one.
  static void lengthen(duty_arc& arc, step_list& steps, const duty_network& whole, duty_edge edge) {
    arc.loses_meal = arc.loses_meal || whole.graph[edge].loses_meal;
    for (const duty_step& step : whole.steps_of(whole.graph[edge])) {
      if (!step.is_first_part() && arc.step_count > 0 && steps.back().what == step.what) {
        steps.back().end = step.end;
      } else {
        steps.push_back(step);
        ++arc.step_count;
      }
    }
  }

  void assemble(const duty_network& whole, seconds break_margin, duty_network& into) {
    ends_.clear();
    arcs_.clear();
    into.steps.clear();
    for (const duty_edge edge : edges_) {
      const event& tail = events_[source(edge, whole.graph)];
      std::uint32_t head = target(edge, whole.graph);
      if (tail.bypassed || !alive(head)) continue;
      duty_arc arc{whole.graph[edge].cost, static_cast<std::uint32_t>(into.steps.size())};
      lengthen(arc, into.steps, whole, edge);
      for (; events_[head].bypassed; head = target(events_[head].way_on, whole.graph)) {
        lengthen(arc, into.steps, whole, events_[head].way_on);
      }
      arc.sum_up(into.steps_of(arc), break_margin);
      ends_.emplace_back(tail.number, events_[head].number);
      arcs_.push_back(arc);
    }
    into.graph = duty_graph{boost::edges_are_sorted, ends_.begin(), ends_.end(), arcs_.begin(),
                            static_cast<std::uint32_t>(kept_.size())};
    for (std::uint32_t vertex = 0; vertex < kept_.size(); ++vertex) into.graph[vertex] = whole.graph[kept_[vertex]];
  }

  std::vector<event> events_;
  std::vector<duty_edge> edges_;  ///< the open arcs that can be reached, in order of their tails
  std::vector<std::uint32_t> kept_;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> ends_;
  std::vector<duty_arc> arcs_;
};

}  // namespace railopt::crew::detail
