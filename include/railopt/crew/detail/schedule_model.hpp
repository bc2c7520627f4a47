#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <mutex>
#include <optional>
#include <vector>

#include "railopt/colgen/pricing.hpp"
#include "railopt/crew/detail/duty_network.hpp"
#include "railopt/crew/detail/meal_layers.hpp"
#include "railopt/crew/figures.hpp"

namespace railopt::crew::detail {

/// A duty as a column's payload.
struct duty_sketch {
  depot_id depot;
  std::optional<std::size_t> slot;  ///< its base duty
  step_list steps;                  ///< without the gaps
};

/// The duties of one depot and kind, which one run of labeling prices.
struct duty_family {
  depot_id depot;
  duty_kind kind = duty_kind::day;
  std::vector<std::size_t> slots;  ///< the base duties that they may fit into
};

/// The master's rows and the pricers' networks, for one problem, which must outlive it.
///
/// A duty pays the deadhead cost for every trip that it is on, and the objective gets it back once for each trip. So a
/// row may ask for at least one crew, which is far easier than exactly one, and all the crews but one then ride.
class schedule_model {
 public:
  explicit schedule_model(const problem& given, double busy = busy_station)
      : given_{given},
        trips_{cut_trips(given)},
        roles_{roles_of(given)},
        gaps_{given},
        busy_{given.workload ? never_busy : busy} {
    // The overnight families take longest, so threads should start on them.
    for (const duty_kind kind : {duty_kind::overnight, duty_kind::day}) {
      for (const depot_id home : given.depots.ids()) add_family({home, kind});
    }
    networks_.resize(families_.size() * 2);
  }

  [[nodiscard]] const problem& given() const { return given_; }
  [[nodiscard]] const trip_list& trips() const { return trips_; }
  [[nodiscard]] const std::vector<crew_role>& roles() const { return roles_; }
  [[nodiscard]] const std::vector<duty_family>& families() const { return families_; }

  /// Whether the full networks hold a best form of every legal duty.
  [[nodiscard]] bool complete() const {
    return gaps_.complete() ||
           std::ranges::all_of(given_.depots, [](const depot& home) { return home.access.empty(); });
  }

  [[nodiscard]] std::size_t task_rows() const { return roles_.size() * trips_.size(); }
  [[nodiscard]] std::size_t task_row(trip_id piece, crew_role role) const {
    return (role == roles_.front() ? 0 : trips_.size()) + piece.index();
  }
  [[nodiscard]] trip_id trip_of(std::size_t row) const { return trip_id{row % trips_.size()}; }
  [[nodiscard]] crew_role role_of(std::size_t row) const { return roles_[row / trips_.size()]; }
  [[nodiscard]] std::size_t days_row() const { return task_rows(); }
  [[nodiscard]] std::size_t depot_row(depot_id home) const { return days_row() + 1 + home.index(); }
  [[nodiscard]] std::size_t slot_row(std::size_t slot) const { return days_row() + 1 + given_.depots.size() + slot; }

  /// With `exclusive`, no two duties may work one trip, since making one of them ride could break a rule.
  [[nodiscard]] std::vector<master_row> rows(bool exclusive) const {
    std::vector<master_row> all;
    for (std::size_t row = 0; row < task_rows(); ++row) {
      const trip& piece = trips_[trip_of(row)];
      all.push_back({needs(given_, piece, role_of(row)) ? 1.0 : 0.0, exclusive || piece.job ? 1.0 : unbounded});
    }
    all.push_back({0, unbounded});
    for (const depot& home : given_.depots) all.push_back({0, home.max_days ? *home.max_days : unbounded});
    all.resize(all.size() + (given_.base ? given_.base->size() : 0), {0, 1});
    return all;
  }

  /// No legal duty costs more, deadheads aside.
  [[nodiscard]] double dearest_duty() const {
    return std::max(duty_cost(given_, duty_kind::day, given_.rules.work.day),
                    duty_cost(given_, duty_kind::overnight, given_.rules.work.overnight));
  }

  /// Built when first asked for. `full` is as for `trips_for`.
  [[nodiscard]] const duty_network& network(std::size_t family, bool full) const {
    lazy_network& lazy = networks_[2 * family + (full ? 1 : 0)];
    std::call_once(lazy.once, [&] {
      const depot& home = given_.depots[families_[family].depot];
      const std::vector<offered_trip> offered = trips_for(given_, trips_, home, full);
      if (!full || offered.size() > trips_for(given_, trips_, home, false).size()) {
        lazy.network = build(families_[family], offered);
      }
    });
    return lazy.network ? *lazy.network : network(family, false);
  }

 private:
  struct lazy_network {
    std::once_flag once;
    std::optional<duty_network> network;
  };

  void add_family(duty_family family) {
    const depot& home = given_.depots[family.depot];
    if (family.kind == duty_kind::overnight && home.lodging.empty()) return;
    for (std::size_t slot = 0; given_.base && slot < given_.base->size(); ++slot) {
      const base_duty& base = (*given_.base)[slot];
      if (base.depot == family.depot && base.kind == family.kind) family.slots.push_back(slot);
    }
    if (!given_.base || !family.slots.empty()) families_.push_back(std::move(family));
  }

  [[nodiscard]] duty_network build(const duty_family& family, std::span<const offered_trip> offered) const {
    duty_hours hours;
    if (given_.base) std::swap(hours.sign_on, hours.sign_off);
    for (const std::size_t slot : family.slots) {
      hours.sign_on = std::min(hours.sign_on, (*given_.base)[slot].sign_on);
      hours.sign_off = std::max(hours.sign_off, (*given_.base)[slot].sign_off + given_.rules.base_margin);
    }
    duty_network_builder builder{given_, trips_, gaps_, given_.depots[family.depot], hours, busy_};
    for (int day = 1; day <= work_days(family.kind); ++day) builder.add_day(day, offered);
    if (family.kind == duty_kind::overnight) builder.add_night();
    builder.add_sign_ons(1);
    builder.add_sign_offs(work_days(family.kind));
    duty_network network = std::move(builder).build();
    split_by_meals(network, meal_rule{given_.rules.meals});
    return network;
  }

  const problem& given_;
  trip_list trips_;
  std::vector<crew_role> roles_;
  access_gaps gaps_;
  double busy_;
  std::vector<duty_family> families_;
  mutable std::deque<lazy_network> networks_;
};

}  // namespace railopt::crew::detail
