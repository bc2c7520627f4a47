#pragma once

#include <cmath>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "railopt/crew/detail/duty_audit.hpp"
#include "railopt/crew/figures.hpp"

namespace railopt::crew {

struct check_result {
  std::vector<fault> faults;
  plan_figures figures;
};

namespace detail {

class workload_tally {
 public:
  void add(duty_kind kind, seconds work, int deadheads) {
    const double daily = static_cast<double>(work.count()) / work_days(kind);
    ++figures_.duties;
    figures_.days += work_days(kind);
    figures_.deadheads += deadheads;
    sum_ += work.count();
    squares_ += daily * work.count();
  }

  [[nodiscard]] workload_figures figures() const {
    workload_figures result = figures_;
    if (result.days == 0) return result;
    const double mean = sum_ / result.days;
    result.mean_work = seconds{std::lround(mean)};
    result.sd_work = seconds{std::lround(std::sqrt(std::max(0.0, squares_ / result.days - mean * mean)))};
    return result;
  }

 private:
  workload_figures figures_;
  double sum_ = 0;
  double squares_ = 0;
};

inline void check_base(const problem& given, std::span<const duty> duties, std::vector<fault>& faults) {
  std::map<std::string, const base_duty*> slots;
  for (const base_duty& slot : *given.base) slots[slot.name] = &slot;
  for (const duty& planned : duties) {
    const auto found = slots.find(planned.name);
    if (found == slots.end()) {
      faults.push_back({planned.name, "base", "has no base duty of its name to itself"});
      continue;
    }
    const base_duty& slot = *found->second;
    slots.erase(found);
    const duty_figures figures = figures_of(planned, given.rules);
    if (slot.depot != planned.depot || slot.kind != planned.kind()) {
      faults.push_back({planned.name, "base", "differs from its base duty in depot, or in being overnight"});
    }
    if (figures.sign_on < slot.sign_on) {
      faults.push_back({planned.name, "base",
                        "signs on at " + text(figures.sign_on) + ", before its base duty's " + text(slot.sign_on)});
    }
    if (const seconds latest = slot.sign_off + given.rules.base_margin; figures.sign_off > latest) {
      faults.push_back({planned.name, "base_margin",
                        "signs off at " + text(figures.sign_off) + ", and its base duty allows " + text(latest)});
    }
  }
}

}  // namespace detail

/// What a plan breaks, and its figures. This reads whole duties, and shares no rule's logic with the search.
[[nodiscard]] inline check_result check(const problem& given, std::span<const duty> duties) {
  const detail::duty_audit audit{given};
  check_result result;
  detail::cover_count cover{given, audit.trips()};
  detail::workload_tally total;
  id_vector<depot_id, detail::workload_tally> by_depot(given.depots.size());
  for (const duty& planned : duties) {
    const detail::trips_made made = audit.check_movement(planned, result.faults);
    audit.check_labour(planned, result.faults);
    for (const detail::trip_on_day worked : made.worked) cover.add(worked.trip, planned);
    const seconds work = figures_of(planned, given.rules).work();
    total.add(planned.kind(), work, made.deadheads);
    by_depot[planned.depot].add(planned.kind(), work, made.deadheads);
    result.figures.objective += duty_cost(given, planned.kind(), work);
  }
  if (given.base) detail::check_base(given, duties, result.faults);
  for (const auto& [piece, role] : cover.unworked()) {
    result.faults.push_back({"", "cover", describe(given, audit.trips()[piece]) + " has no " + cover.noun(role)});
  }
  cover.report_doubles(result.faults);

  result.figures.trips = audit.trips().size() - given.jobs.size();
  result.figures.total = total.figures();
  result.figures.objective += given.rules.deadhead_cost * result.figures.total.deadheads;
  for (const depot_id home : given.depots.ids()) {
    const int days = result.figures.depots.emplace_back(by_depot[home].figures()).days;
    if (const depot& place = given.depots[home]; days > place.max_days.value_or(days)) {
      result.faults.push_back({"", "max_days",
                               "depot " + place.name + " has " + std::to_string(days) + " work-days, and may have " +
                                   std::to_string(*place.max_days)});
    }
  }
  return result;
}

}  // namespace railopt::crew
