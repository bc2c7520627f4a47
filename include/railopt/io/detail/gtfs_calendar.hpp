#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "railopt/io/detail/gtfs_feed.hpp"

namespace railopt::io::detail {

/// The days on which each service of a feed runs.
class gtfs_calendar {
 public:
  using day = std::chrono::sys_days;

  explicit gtfs_calendar(const gtfs_feed& feed) {
    name_list columns{"sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"};
    columns.insert(columns.end(), {"service_id", "start_date", "end_date"});
    const auto weeks = feed.open_optional("calendar.txt", columns);
    while (weeks && weeks->next()) {
      period added{day{(*weeks)["start_date"].date()}, day{(*weeks)["end_date"].date()}};
      for (std::size_t at = 0; at < added.weekdays.size(); ++at) added.weekdays[at] = (*weeks)[columns[at]].flag();
      services_[std::string{(*weeks)["service_id"].text()}].periods.push_back(added);
    }
    const auto dates = feed.open_optional("calendar_dates.txt", {"service_id", "date", "exception_type"});
    while (dates && dates->next()) {
      const csv_cell type = (*dates)["exception_type"];
      if (type.integer() != 1 && type.integer() != 2) type.fail("is unknown", "Write 1 to add a day, 2 to remove it.");
      services_[std::string{(*dates)["service_id"].text()}].exceptions[day{(*dates)["date"].date()}] =
          type.integer() == 1;
    }
    if (!weeks && !dates)
      throw input_error{{feed.path()}, "the feed has no calendar", "Add calendar.txt or calendar_dates.txt."};
  }

  [[nodiscard]] bool knows(std::string_view name) const { return services_.contains(name); }
  [[nodiscard]] bool runs(std::string_view name, day on) const {
    const auto found = services_.find(name);
    return found != services_.end() && found->second.runs(on);
  }

  /// A sentence on when these services run, for someone who asked for another day.
  [[nodiscard]] std::string days_with_service(const std::set<std::string, std::less<>>& names, day asked) const {
    std::set<day> found;
    for (const std::string& name : names) {
      if (const auto entry = services_.find(name); entry != services_.end()) entry->second.add_landmarks(asked, found);
    }
    if (found.empty()) return "None runs on any date: check the routes and the feed's calendar.";
    std::string text = "There is service from " + date_text(*found.begin()) + " to " + date_text(*found.rbegin());
    const auto after = found.upper_bound(asked);
    if (after == found.begin() || after == found.end()) return text + ".";
    return text + "; the nearest dates are " + date_text(*std::prev(after)) + " and " + date_text(*after) + ".";
  }

 private:
  struct period {
    day first;
    day last;
    std::array<bool, 7> weekdays{};  ///< from Sunday
  };

  struct service {
    std::vector<period> periods;
    std::map<day, bool> exceptions;

    [[nodiscard]] bool runs(day on) const {
      if (const auto found = exceptions.find(on); found != exceptions.end()) return found->second;
      return std::ranges::any_of(periods, [&](const period& span) {
        return span.first <= on && on <= span.last && span.weekdays[std::chrono::weekday{on}.c_encoding()];
      });
    }

    /// Running days that include the first, the last, and the nearest on each side of `asked`.
    void add_landmarks(day asked, std::set<day>& found) const {
      for (const auto& [on, added] : exceptions) {
        if (added) found.insert(on);
      }
      for (const period& span : periods) {
        if (span.weekdays == std::array<bool, 7>{}) continue;
        const auto walk = [&](day on, int step) {
          while (span.first <= on && on <= span.last && !runs(on)) on += std::chrono::days{step};
          if (span.first <= on && on <= span.last) found.insert(on);
        };
        walk(span.first, 1);
        walk(span.last, -1);
        walk(asked, 1);
        walk(asked, -1);
      }
    }
  };

  std::map<std::string, service, std::less<>> services_;
};

}  // namespace railopt::io::detail
