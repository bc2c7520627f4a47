#pragma once

#include <chrono>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "railopt/io/csv_reader.hpp"
#include "railopt/io/csv_writer.hpp"
#include "railopt/yard/station/change.hpp"

/// Cells that several of a station's tables have.
namespace railopt::io::detail {

/// What stands for the base plan in a `day` column.
inline constexpr std::string_view base_day = "base";

/// A date in one spelling, or else the user's own label.
[[nodiscard]] inline std::string read_day_name(const csv_cell& cell) {
  if (const auto day = parse_date(cell.text()).value) return date_text(*day);
  return std::string{folded(cell.text()) == base_day ? base_day : cell.text()};
}

/// Spreadsheets rewrite dates as 3/5/2025, which is clear if only one of its two readings is a known day.
[[nodiscard]] inline std::size_t read_known_day(const csv_cell& cell, const name_index<>& days) {
  const std::string name = read_day_name(cell);
  const std::string simple = folded(name);
  scanner in{simple};
  const std::optional<written_date> written = take_date(in);
  if (days.find(name) || !written || written->order_known || !in.done()) return days.at(name, cell.where());
  const std::chrono::year year{written->year};
  const std::string one = date_text(year / written->month / written->day);
  const std::string other = date_text(year / written->day / written->month);
  if (days.find(one) && days.find(other)) cell.fail("could be " + one + " or " + other, "Write the year first.");
  return days.at(days.find(other) ? other : one, cell.where());
}

[[nodiscard]] inline name_list change_columns() {
  return {"change", "arriving", "departing", "track", "out", "back", "delay"};
}

[[nodiscard]] inline name_list joined(name_list first, const name_list& more) {
  first.insert(first.end(), more.begin(), more.end());
  return first;
}

/// Empty cells for no change.
inline void write_change(csv_writer& csv, const yard::station::change* made) {
  if (made == nullptr) {
    for (std::size_t left = change_columns().size(); left > 0; --left) csv.cell("");
    return;
  }
  const auto time_if = [&](bool wanted, rail::seconds time) { csv.cell(wanted ? std::optional{time} : std::nullopt); };
  csv.cell(to_string(made->kind));
  for (const std::string_view text : {made->arriving, made->departing, made->track}) csv.cell(text);
  time_if(has_shunt_times(made->kind), made->out);
  time_if(has_shunt_times(made->kind), made->back);
  time_if(made->kind == yard::station::change_kind::retime_train, made->delay);
}

/// No value if the row has no change.
[[nodiscard]] inline std::optional<yard::station::change> read_change(const csv_reader& csv) {
  using namespace yard::station;
  const bool names_train = !csv["arriving"].empty() || !csv["departing"].empty();
  if (csv["change"].empty() && !names_train) return std::nullopt;
  change made{static_cast<change_kind>(csv["change"].choice({change_kind_names.begin(), change_kind_names.end()}))};
  if (!names_train) csv.fail("the change names no train", "Fill in `arriving`, `departing` or both.");
  made.arriving = concerns_train(made.kind) ? csv["arriving"].view() : csv["arriving"].text();
  made.departing = concerns_train(made.kind) ? csv["departing"].view() : csv["departing"].text();
  if (has_track(made.kind)) made.track = csv["track"].text();
  if (has_shunt_times(made.kind)) {
    made.out = csv["out"].time();
    made.back = csv["back"].time();
  }
  if (made.kind == change_kind::retime_train) made.delay = csv["delay"].time();
  return made;
}

}  // namespace railopt::io::detail
