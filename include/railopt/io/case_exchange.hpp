#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "railopt/io/detail/station_cells.hpp"
#include "railopt/yard/station/cases.hpp"

namespace railopt::io {

namespace detail {

[[nodiscard]] inline name_list past_case_columns() {
  return joined({"case", "station", "kind", "approved_by", "approved_on", "extra_arriving", "from", "arrival",
                 "arrival_track", "extra_departing", "to", "departure", "departure_track"},
                change_columns());
}

[[nodiscard]] inline yard::station::past_case read_case_heading(const csv_reader& csv) {
  const auto end = [&](const char* train, const char* line, const char* time,
                       const char* track) -> std::optional<yard::station::case_train> {
    if (csv[train].empty() && csv[time].empty()) return std::nullopt;
    return yard::station::case_train{std::string{csv[train].text()}, std::string{csv[line].text()},
                                     std::string{csv[track].text()}, csv[time].time()};
  };
  if (csv["approved_by"].empty())
    csv["approved_by"].fail("is empty", "Only a person's approval makes a case: name who gave it.");
  yard::station::past_case filed{.station = std::string{csv["station"].text()},
                                 .arrival = end("extra_arriving", "from", "arrival", "arrival_track"),
                                 .departure = end("extra_departing", "to", "departure", "departure_track"),
                                 .day_kind = folded(csv["kind"].text()),
                                 .approved_by = std::string{csv["approved_by"].text()},
                                 .approved_on = csv["approved_on"].empty() ? "" : date_text(csv["approved_on"].date())};
  if (!filed.arrival && !filed.departure)
    csv.fail("the case has no extra train", "Give its arrival, its departure or both.");
  return filed;
}

}  // namespace detail

/// One row for each change, and one for a case that has none.
[[nodiscard]] inline std::string past_cases_csv(const std::vector<yard::station::past_case>& cases) {
  csv_writer csv{detail::past_case_columns()};
  for (const yard::station::past_case& filed : cases) {
    for (std::size_t at = 0; at < std::max<std::size_t>(filed.changes.size(), 1); ++at) {
      csv.cell(filed.number);
      for (const std::string_view text : {filed.station, filed.day_kind, filed.approved_by, filed.approved_on})
        csv.cell(text);
      for (const auto& end : {filed.arrival, filed.departure}) {
        csv.cell(end ? end->train : "");
        csv.cell(end ? end->line : "");
        csv.cell(end ? std::optional{end->time} : std::nullopt);
        csv.cell(end ? end->track : "");
      }
      detail::write_change(csv, filed.changes.empty() ? nullptr : &filed.changes[at]);
      csv.end_row();
    }
  }
  return csv.text();
}

/// Rows with one number under `case` are one case, and all but the first may leave its heading out. The cases come
/// without numbers.
[[nodiscard]] inline std::vector<yard::station::past_case> read_past_cases(const text_file& file) {
  std::vector<yard::station::past_case> cases;
  std::map<int, std::size_t> places;
  for (csv_reader csv{file, {detail::past_case_columns(), {}}}; csv.next();) {
    const std::size_t number = places.try_emplace(csv["case"].integer(), cases.size()).first->second;
    if (number == cases.size()) {
      cases.push_back(detail::read_case_heading(csv));
    } else if (!csv["station"].empty() || !csv["arrival"].empty() || !csv["departure"].empty()) {
      yard::station::past_case again = detail::read_case_heading(csv);
      again.changes = cases[number].changes;
      if (again != cases[number])
        csv["case"].fail("has another extra or approval in an earlier row", "Give each case a number of its own.");
    }
    if (auto made = detail::read_change(csv)) cases[number].changes.push_back(std::move(*made));
  }
  return cases;
}

}  // namespace railopt::io
