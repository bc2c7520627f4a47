#pragma once

#include <algorithm>
#include <optional>
#include <set>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "railopt/io/detail/station_cells.hpp"
#include "railopt/io/layout.hpp"
#include "railopt/yard/station/problem.hpp"
#include "railopt/yard/station/regular.hpp"

namespace railopt::io {

namespace detail {

class extras_reader {
 public:
  extras_reader(const text_file& file, const yard::station::problem& task, const yard::station::timetable_links& links)
      : place_{task.place},
        links_{links},
        tracks_{index_tracks(task.place.layout)},
        csv_{file,
             {{"day", "kind", "arriving", "from", "arrival", "arrival_track", "departing", "to", "departure",
               "departure_track"},
              {"pass"}}} {
    for (const yard::station::movement& move : task.regular.movements) regular_.insert(move.train);
  }

  [[nodiscard]] std::vector<yard::station::day> read() && {
    using namespace yard::station;
    while (csv_.next()) {
      day& today = day_of_row();
      const extra train{read_end(direction::arrival, today), read_end(direction::departure, today)};
      try {
        validate(place_, train);
      } catch (const std::invalid_argument& error) {
        csv_.fail(error.what(), "Correct the row. Write times after midnight as 24:10 rather than 0:10.");
      }
      if (today.extras.size() == most_extras_a_day) refuse_more_than(most_extras_a_day, "extras on one day");
      today.extras.push_back(train);
    }
    return std::move(days_);
  }

 private:
  [[noreturn]] void refuse_more_than(std::size_t most, const std::string& what) const {
    csv_.fail("there are more than the limit of " + std::to_string(most) + " " + what, "Plan them in several runs.");
  }

  yard::station::day& day_of_row() {
    const std::string name = read_day_name(csv_["day"]);
    const std::string kind = folded(csv_["kind"].text());
    if (name == base_day) csv_["day"].fail("is the name of the base plan", "Call the day something else.");
    const auto found = std::ranges::find(days_, name, &yard::station::day::name);
    if (found == days_.end()) {
      if (days_.size() == yard::station::most_days) refuse_more_than(yard::station::most_days, "days");
      return days_.emplace_back(yard::station::day{name, kind});
    }
    if (found->kind != kind)
      csv_["kind"].fail("differs from " + in_quotes(found->kind) + " in an earlier row of the day",
                        "Give a day one kind.");
    return *found;
  }

  [[nodiscard]] std::optional<yard::station::movement> read_end(yard::station::direction way,
                                                                const yard::station::day& today) const {
    const bool arrives = way == yard::station::direction::arrival;
    const csv_cell name = csv_[arrives ? "arriving" : "departing"];
    const csv_cell time = csv_[arrives ? "arrival" : "departure"];
    if (name.empty() && time.empty()) return std::nullopt;
    const bool own_track = arrives || !csv_["departure_track"].empty() || csv_["arriving"].empty();
    const csv_cell track = csv_[arrives || !own_track ? "arrival_track" : "departure_track"];
    yard::station::movement move{.train = std::string{name.text()},
                                 .way = way,
                                 .track = tracks_.at(track),
                                 .planned = time.time(),
                                 .stops = !csv_["pass"].flag()};
    if (move.planned < rail::seconds{}) time.fail("is negative", "Count from the day's midnight.");
    const auto same_name = [&](const yard::station::extra& other) {
      return other.name() == move.train || other.last().train == move.train;
    };
    if (regular_.contains(move.train) || std::ranges::any_of(today.extras, same_name)) {
      name.fail("is the name of another train that day", "Give the extra a number of its own.");
    }
    const yard::station::track_use use = place_.use[move.track];
    if (use != yard::station::track_use::platform && (move.stops || use != yard::station::track_use::through)) {
      track.fail("has no platform", "Choose another track, or put 1 under `pass` for a through track.");
    }
    move.line = line_of(csv_[arrives ? "from" : "to"], move);
    return move;
  }

  /// The cell names a line, or a station beyond one.
  [[nodiscard]] yard::track_id line_of(const csv_cell& cell, const yard::station::movement& move) const {
    std::vector<yard::track_id> lines;
    if (const auto named = tracks_.find(cell.text()); named && is_line(place_.use[*named])) lines.push_back(*named);
    name_list known;
    for (const yard::track_id track : place_.use.ids()) {
      if (is_line(place_.use[track])) known.emplace_back(place_.name_of(track));
    }
    for (const auto& [station, line] : links_.lines) {
      if (folded(station) == folded(cell.text())) lines.push_back(line);
      known.emplace_back(station);
    }
    if (lines.empty()) cell.fail("is neither a line nor a station on one", suggestion(cell.text(), known));
    for (const yard::track_id line : lines) {
      if (yard::station::has_route(place_, move, line)) return line;
    }
    cell.fail("has no route with track " + place_.name_of(move.track), "Choose another track, or add the route.");
  }

  const yard::station::site& place_;
  const yard::station::timetable_links& links_;
  track_index tracks_;
  csv_reader csv_;
  std::set<std::string> regular_;
  std::vector<yard::station::day> days_;
};

}  // namespace detail

/// One row for each extra. Days come in the order in which they first appear.
[[nodiscard]] inline std::vector<yard::station::day> read_extras(const text_file& file,
                                                                 const yard::station::problem& task,
                                                                 const yard::station::timetable_links& links = {}) {
  return detail::extras_reader{file, task, links}.read();
}

}  // namespace railopt::io
