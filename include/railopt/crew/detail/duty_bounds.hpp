#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ranges>
#include <span>
#include <vector>

#include "railopt/crew/detail/second_shift_bounds.hpp"
#include "railopt/crew/detail/sign_on_band.hpp"
#include "railopt/crew/detail/work_terms.hpp"

namespace railopt::crew::detail {

/// A window in which going to sleep ends the path.
struct first_shift_window : duty_window {
  friend std::uint32_t target(duty_edge edge, const first_shift_window& view) {
    return view[edge].sleeps ? view.last_vertex() : target(edge, static_cast<const duty_window&>(view));
  }
};

/// The least that the rest of one band's duties can cost, given the working time that is left. The network and the
/// band must outlive its use.
class duty_bounds {
 public:
  /// With one table for the whole duty. False if no duty can gain.
  bool compute(const duty_network& network, const sign_on_band& band, const duty_prices& prices,
               const work_terms& terms) {
    second_ = nullptr;
    if (!begin(band, prices, terms)) return false;
    const auto relax = [&](duty_edge edge) {
      relaxed_edge step = terms_.relax(network.graph, edge, prices, {band.earliest_sign_on, band.deadline});
      if (target(edge, network.graph) == network.sink())
        step.cost += slot_for(network.steps_of(band.graph[edge]).back().end);
      return step;
    };
    table_.compute(band.graph, band.graph.last_vertex(), terms_.end_costs(), relax);
    return may_gain(prices);
  }

  /// With a table for the first shift alone, which ends with the least that the second can cost.
  bool compute(const duty_network& network, const sign_on_band& band, const duty_prices& prices,
               const work_terms& terms, const second_shift_bounds& second, const duty_context& context) {
    network_ = &network;
    band_ = &band.graph;
    second_ = &second;
    rules_ = &context.given->rules;
    const duty_tariff tariff{*context.given};
    flat_ = tariff.flat();
    if (!begin(band, prices, terms)) return false;
    shift_ = rules_->shift.value_or(shift_limit{});
    note_sleepers(band);
    const seconds end = std::min(band.deadline, band.deadline - rules_->spread.overnight + shift_.spread);
    const first_shift_window window{{network.graph, band.earliest_sign_on, end, out_edges(0U, band.graph)}};
    first_shift_ = window;
    const auto relax = [&](duty_edge edge) -> relaxed_edge {
      const duty_arc& arc = window[edge];
      if (network.phases[source(edge, network.graph)] != duty_phase::first_shift) return {closed};
      const std::uint32_t head = target(edge, network.graph);
      if (head == network.sink()) {  // sleep and then an access leg home, which is the whole second shift
        return {static_cast<float>(prices.arc_costs[arc.cost] + tariff.of_shift(arc.work)) +
                slot_for(network.steps_of(arc).back().end)};
      }
      relaxed_edge step = terms_.relax(network.graph, edge, prices, {band.earliest_sign_on, end});
      if (arc.sleeps) step.cost += on_waking(head);
      return step;
    };
    table_.compute(window, window.last_vertex(), terms_.end_costs(), relax);
    return may_gain(prices);
  }

  /// The least for a whole duty, the sign-on's price aside.
  [[nodiscard]] double at_start() const { return terms_.read(table_, 0, {}) - margin_; }

  /// Whether `at` needs to know when a shift began, so that the working time alone cannot say what an arc leads to.
  [[nodiscard]] bool by_shift() const { return second_ != nullptr; }

  /// For a vertex of the band.
  [[nodiscard, gnu::always_inline]] double at(std::uint32_t vertex, const duty_progress& so_far) const {
    if (!by_shift()) return terms_.read(table_, vertex, so_far.worked) - so_far.paid - margin_;
    return by_phase(vertex, so_far) - margin_;
  }

 private:
  bool begin(const sign_on_band& band, const duty_prices& prices, const work_terms& terms) {
    terms_ = terms;
    slots_.clear();
    for (slot_price slot : prices.slots) {
      slot.sign_off = std::min(slot.sign_off, band.deadline);
      if (slot.sign_on > band.latest_sign_on || (!slots_.empty() && slot.sign_off <= slots_.back().sign_off)) continue;
      slots_.push_back(slot);
    }
    return !slots_.empty();
  }

  bool may_gain(const duty_prices& prices) {
    // Single precision loses a little at each arc, in proportion to the sums.
    const double least = terms_.read(table_, 0, {});
    margin_ = 2e-5 * (std::abs(least) + std::abs(prices.signing_on) + std::abs(slots_.back().price) + 1 +
                      2 * terms_.dearest_end());
    return least < unbounded && prices.signing_on + least - margin_ < 0;
  }

  [[nodiscard]] float slot_for(seconds sign_off) const {
    const auto slot = std::ranges::lower_bound(slots_, sign_off, {}, &slot_price::sign_off);
    return slot == slots_.end() ? closed : static_cast<float>(slot->price);
  }

  [[nodiscard, gnu::always_inline]] double second_shift(std::uint32_t vertex, seconds deadline, seconds worked) const {
    double least = unbounded;
    for (const slot_price& slot : slots_) {
      least = std::min(least, slot.price + second_->at(vertex, std::min(deadline, slot.sign_off), worked));
      if (slot.sign_off >= deadline) break;
    }
    return least;
  }

  /// For a crew that has slept until a vertex of the whole network, and may sleep on if that is on a timeline.
  [[nodiscard]] float on_waking(std::uint32_t vertex) const {
    if (network_->phases[vertex] == duty_phase::asleep) return sleeping_[vertex];
    return static_cast<float>(std::max(second_shift(vertex, network_->graph[vertex].time + shift_.spread, {}),
                                       slots_.front().price + second_->from_waking(vertex)));
  }

  void note_sleepers(const sign_on_band& band) {
    sleeping_.resize(num_vertices(network_->graph));
    for (const std::uint32_t vertex : network_->sleepers | std::views::reverse) {
      float& least = sleeping_[vertex] = closed;
      if (network_->graph[vertex].time > band.deadline) continue;
      for (const duty_edge edge : boost::make_iterator_range(out_edges(vertex, network_->graph))) {
        least = std::min(least, on_waking(target(edge, network_->graph)));
      }
    }
  }

  [[nodiscard, gnu::always_inline]] double by_phase(std::uint32_t vertex, const duty_progress& so_far) const {
    if (vertex + 1 >= band_->last_vertex()) return vertex == band_->last_vertex() ? 0 : unbounded;
    const std::uint32_t whole = band_->whole_vertex(vertex);
    const duty_phase phase = network_->phases[whole];
    if (phase == duty_phase::first_shift) {
      return terms_.read(table_, first_shift_ ? first_shift_->view_vertex(whole) : 0, so_far.shift_worked);
    }
    if (phase == duty_phase::asleep) return sleeping_[whole];
    if (so_far.shift_start == network_->graph[whole].time && so_far.shift_worked == seconds{}) return on_waking(whole);
    const seconds deadline = std::min(so_far.shift_start + shift_.spread, so_far.sign_on + rules_->spread.overnight);
    // The limit for the whole duty may leave less, but pay would take that for work done in this shift.
    const seconds in_all = so_far.worked - std::max(rules_->work.overnight - terms_.most(), seconds{});
    return second_shift(whole, deadline, flat_ ? std::max(so_far.shift_worked, in_all) : so_far.shift_worked);
  }

  work_terms terms_;
  std::vector<slot_price> slots_;  ///< each dearer than the last, and open later
  completion_table table_;
  double margin_ = 0;

  const second_shift_bounds* second_ = nullptr;
  const duty_network* network_ = nullptr;
  const duty_window* band_ = nullptr;
  const labour_rules* rules_ = nullptr;
  shift_limit shift_;
  bool flat_ = true;
  std::optional<first_shift_window> first_shift_;
  std::vector<float> sleeping_;  ///< by vertex of the whole network
};

}  // namespace railopt::crew::detail
