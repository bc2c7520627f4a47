#pragma once

#include <fmt/core.h>

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <iterator>
#include <limits>
#include <string>
#include <utility>

#include "railopt/io/detail/json_document.hpp"
#include "railopt/io/limits.hpp"
#include "railopt/train/displib/problem.hpp"

namespace railopt::io {

namespace detail::displib {

using namespace train::displib;

inline constexpr std::size_t max_bytes = 128 * limits::mebibyte;
inline constexpr std::int64_t any_number = std::numeric_limits<std::int64_t>::max();

[[nodiscard]] inline seconds time_or_zero(const json_place& object, const char* key) {
  return seconds{object.number_or_zero(key, max_horizon.count())};
}

template <identifier Id>
[[nodiscard]] Id index_in(const json_place& value) {
  return Id{value.number(std::numeric_limits<std::int32_t>::max())};
}

class problem_reader {
 public:
  problem read(const json_place& root) && {
    root.allow({"trains", "objective"});
    const json_place trains = root.at("trains");
    trains.for_each([&](const json_place& train) {
      operation_graph& graph = read_.trains.emplace_back();
      train.for_each([&](const json_place& each) { graph.push_back(read_operation(each)); });
    });
    const json_place objective = root.at("objective");
    objective.for_each([&](const json_place& each) { read_.objective.push_back(read_term(each)); });
    read_.resources.assign(resources_.names().begin(), resources_.names().end());
    return std::move(read_);
  }

 private:
  operation read_operation(const json_place& object) {
    object.allow(operation_keys_);
    operation made{.min_duration = time_or_zero(object, "min_duration"), .start_lb = time_or_zero(object, "start_lb")};
    if (const auto latest = object.find("start_ub")) made.start_ub = seconds{latest->number()};
    if (const auto uses = object.find("resources")) {
      uses->for_each([&](const json_place& use) {
        use.allow(use_keys_);
        made.resources.push_back({resources_.intern(use.at("resource").text()), time_or_zero(use, "release_time")});
      });
    }
    object.at("successors").for_each([&](const json_place& next) {
      made.successors.push_back(index_in<operation_id>(next));
    });
    return made;
  }

  static delay_term read_term(const json_place& object) {
    object.allow({"type", "train", "operation", "threshold", "coeff", "increment"});
    if (const json_place type = object.at("type"); type.text() != "op_delay") {
      type.refuse("is " + in_quotes(type.text()), "The only type is \"op_delay\".");
    }
    return {index_in<train_id>(object.at("train")), index_in<operation_id>(object.at("operation")),
            time_or_zero(object, "threshold"), object.number_or_zero("coeff", any_number),
            object.number_or_zero("increment", any_number)};
  }

  problem read_;
  name_index<resource_id> resources_{"resource"};
  name_list operation_keys_{"start_lb", "start_ub", "min_duration", "resources", "successors"};
  name_list use_keys_{"resource", "release_time"};
};

}  // namespace detail::displib

/// Reads and validates a problem. Throws `input_error`.
[[nodiscard]] inline train::displib::problem read_displib_problem(const std::filesystem::path& file) {
  const detail::json_document document{file, detail::displib::max_bytes};
  train::displib::problem read = detail::displib::problem_reader{}.read(detail::json_place{document});
  try {
    validate(read);
  } catch (const train::displib::invalid_problem& fault) {
    throw input_error{fault.place().empty() ? location{file} : document.locate(fault.place()), fault.what(), ""};
  }
  return read;
}

/// Reads a solution without judging it, which is the job of `check`. Throws `input_error`.
[[nodiscard]] inline train::displib::solution read_displib_solution(const std::filesystem::path& file) {
  using namespace detail::displib;
  const detail::json_document document{file, max_bytes};
  const detail::json_place root{document};
  root.allow({"objective_value", "events"});
  solution read{.objective_value = root.at("objective_value").number()};
  const name_list keys{"time", "train", "operation"};
  root.at("events").for_each([&](const detail::json_place& each) {
    each.allow(keys);
    read.events.push_back({seconds{each.at("time").number()}, index_in<train_id>(each.at("train")),
                           index_in<operation_id>(each.at("operation"))});
  });
  return read;
}

/// The text of a solution file, with one event on each line.
[[nodiscard]] inline std::string displib_solution_json(const train::displib::solution& plan) {
  std::string text = fmt::format(R"({{"objective_value": {}, "events": [)", plan.objective_value);
  for (const train::displib::event& each : plan.events) {
    text += &each == plan.events.data() ? "\n" : ",\n";
    text += fmt::format(R"({{"time": {}, "train": {}, "operation": {}}})", each.time.count(), each.train.index(),
                        each.operation.index());
  }
  return text.append("\n]}\n");
}

}  // namespace railopt::io
