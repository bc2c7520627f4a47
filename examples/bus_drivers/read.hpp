// The benchmark's JSON files.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <istream>
#include <nlohmann/json.hpp>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "instance.hpp"

namespace bus_drivers {

/// Throws if a key is missing, a number is out of range, or there are more than 5,000 legs.
inline instance read(std::istream& in) {
  if (in.peek() >= 0xFE) throw std::invalid_argument{"the file is in UTF-16; save it as UTF-8"};
  const auto file = nlohmann::json::parse(in);
  const auto number = [](const nlohmann::json& table, const std::string& key, double most = 1e6) {
    const auto value = table.at(key).get<double>();
    if (value >= 0 && value <= most && value == std::floor(value)) return static_cast<int>(value);
    throw std::invalid_argument{key + " is " + table.at(key).dump() + ", but must be a whole number from 0 to " +
                                std::to_string(static_cast<int>(most))};
  };
  std::vector<std::vector<int>> distances(file.at("distances").size());
  for (std::size_t from = 0; from < distances.size(); ++from) {
    for (std::size_t to = 0; to < distances.size(); ++to) {
      distances[from].push_back(number(file.at("distances").at(std::to_string(from)), std::to_string(to)));
    }
  }
  if (file.at("legs").size() > 5000) throw std::invalid_argument{"there are more than 5,000 legs"};
  const double last_place = static_cast<double>(distances.size()) - 1;
  std::vector<leg> legs;
  for (const nlohmann::json& entry : file.at("legs")) {
    const auto from = static_cast<std::size_t>(number(entry, "startPos", last_place));
    const auto to = static_cast<std::size_t>(number(entry, "endPos", last_place));
    legs.push_back({static_cast<std::uint32_t>(legs.size()), number(entry, "tour"), number(entry, "start"),
                    number(entry, "end"), from, to, number(file.at("extra").at(std::to_string(from)), "startWork", 600),
                    number(file.at("extra").at(std::to_string(to)), "endWork", 600)});
    if (legs.back().end <= legs.back().start) {
      throw std::invalid_argument{"leg " + std::to_string(legs.back().number) + " does not end after its start"};
    }
  }
  std::ranges::stable_sort(legs, {}, &leg::start);
  return {std::move(legs), std::move(distances)};
}

}  // namespace bus_drivers
