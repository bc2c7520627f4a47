#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "railopt/train/detail/line.hpp"
#include "railopt/train/detail/words.hpp"

namespace railopt::train::detail {

/// Infers workings and tracks, which go together: a set that turns holds its track.
class platforms {
 public:
  /// A set that would wait longer than this is taken to be put away.
  static constexpr seconds longest_layover{90 * 60};

  struct counts {
    std::size_t turns = 0;
    std::size_t broken_turns = 0;
    std::size_t blocks = 0;
  };

  explicit platforms(reschedule_problem& problem)
      : problem_{problem},
        line_{problem},
        trains_{problem.plan.trains},
        next_(trains_.size()),
        previous_(trains_.size()),
        calls_at_(problem.stations.size()) {
    for (const train_id number : trains_.ids()) {
      for (rail::call& call : trains_[number].calls) calls_at_[call.station].emplace_back(number, &call);
    }
  }

  counts infer() && {
    keep_given_turns();
    for (const station_id place : calls_at_.ids()) {
      const std::vector<train_id> turned = add_turns(place);
      const bool fitted = assign_tracks(place);
      if (fitted) {
        counts_.turns += turned.size();
        continue;
      }
      for (const train_id number : turned) previous_[std::exchange(next_[number], {})] = {};
      assign_tracks(place);
    }
    name_blocks();
    return counts_;
  }

 private:
  struct stand {
    seconds start;
    seconds end;
    std::optional<direction> heading;  ///< absent where a set turns
    rail::call* first;
    rail::call* last;
  };

  [[nodiscard]] seconds leaves(train_id number) const { return trains_[number].calls.front().departure; }
  [[nodiscard]] seconds ends(train_id number) const { return trains_[number].calls.back().arrival; }

  void keep_given_turns() {
    for (const std::vector<train_id>& block : rail::blocks(problem_.plan)) {
      for (std::size_t at = 1; at < block.size(); ++at) {
        const rail::train& x = trains_[block[at - 1]];
        const rail::train& y = trains_[block[at]];
        const seconds layover = leaves(block[at]) - ends(block[at - 1]);
        if (x.calls.back().station != y.calls.front().station || x.stock != y.stock || layover < seconds{} ||
            layover > longest_layover) {
          ++counts_.broken_turns;
          continue;
        }
        next_[block[at - 1]] = block[at];
        previous_[block[at]] = block[at - 1];
      }
    }
  }

  /// First in, first out, among trains that have no block. Returns those that were given a next train.
  std::vector<train_id> add_turns(station_id place) {
    std::vector<train_id> waiting;
    std::vector<train_id> leaving;
    for (const auto& [number, call] : calls_at_[place]) {
      if (!trains_[number].block.empty()) continue;
      if (call == &trains_[number].calls.back()) waiting.push_back(number);
      if (call == &trains_[number].calls.front()) leaving.push_back(number);
    }
    std::ranges::stable_sort(waiting, {}, [&](train_id number) { return ends(number); });
    std::ranges::stable_sort(leaving, {}, [&](train_id number) { return leaves(number); });
    std::vector<train_id> turned;
    for (const train_id out : leaving) {
      const auto in = std::ranges::find_if(waiting, [&](train_id number) {
        const seconds layover = leaves(out) - ends(number);
        return layover >= std::max(problem_.rules.turn, seconds{1}) && layover <= longest_layover &&
               trains_[number].stock == trains_[out].stock;
      });
      if (in == waiting.end()) continue;
      next_[*in] = out;
      turned.push_back(previous_[out] = *in);
      waiting.erase(in);
    }
    return turned;
  }

  [[nodiscard]] std::vector<stand> stands_at(station_id place) {
    std::vector<stand> stands;
    for (const auto& [number, call] : calls_at_[place]) {
      const bool starts = call == &trains_[number].calls.front();
      const bool finishes = call == &trains_[number].calls.back();
      if (starts && previous_[number].valid()) continue;
      stand use{starts ? call->departure : call->arrival, finishes ? call->arrival : call->departure,
                line_.heading(trains_[number]), call, call};
      if (finishes && next_[number].valid()) {
        rail::train& onward = trains_[next_[number]];
        use.last = &onward.calls.front();
        use.end = use.last->departure;
        if (line_.heading(onward) != use.heading) use.heading.reset();
      }
      stands.push_back(use);
    }
    std::ranges::stable_sort(stands, {}, [](const stand& use) { return std::pair{use.start, !use.first->stops}; });
    return stands;
  }

  /// Each stand takes the first free track of its own direction, else one used both ways. A station that lists no
  /// tracks gets as many as it needs. False if the listed ones do not suffice.
  bool assign_tracks(station_id place) {
    const bool listed = !problem_.stations[place].tracks.empty();
    std::vector<track> tracks = problem_.stations[place].tracks;
    std::vector<seconds> free_from(tracks.size(), seconds::min() / 2);
    bool fitted = true;
    for (const stand& use : stands_at(place)) {
      const auto badness = [&](std::size_t at) {
        if (tracks[at].only != use.heading && (tracks[at].only || !listed)) return 8;
        const seconds gap = use.start - free_from[at];
        return (gap <= seconds{}                 ? 4
                : gap < problem_.rules.track_gap ? 2
                                                 : 0) +
               (tracks[at].only != use.heading ? 1 : 0);
      };
      std::size_t best = 0;
      for (std::size_t at = 1; at < tracks.size(); ++at) best = badness(at) < badness(best) ? at : best;
      if (!listed && (tracks.empty() || badness(best) >= 4)) {
        const char* kind = !use.heading ? "T" : use.heading == direction::down ? "D" : "U";
        best = tracks.size();
        tracks.push_back({sentence(kind, std::ranges::count(tracks, use.heading, &track::only) + 1), use.heading});
        free_from.push_back(seconds::min() / 2);
      }
      fitted = fitted && badness(best) < 4;
      use.first->track = use.last->track = tracks[best].name;
      free_from[best] = use.end;
    }
    return fitted;
  }

  void name_blocks() {
    std::set<std::string> taken;
    for (const std::vector<train_id>& block : rail::blocks(problem_.plan)) {
      for (const train_id first : block) {
        if (previous_[first].valid()) continue;
        const std::string& given = trains_[first].block;
        const std::string name = unused_name(given.empty() ? sentence("W", counts_.blocks + 1) : given, taken);
        for (train_id number = first; number.valid(); number = next_[number]) trains_[number].block = name;
        ++counts_.blocks;
      }
    }
  }

  reschedule_problem& problem_;
  line line_;
  id_vector<train_id, rail::train>& trains_;
  id_vector<train_id, train_id> next_;
  id_vector<train_id, train_id> previous_;
  id_vector<station_id, std::vector<std::pair<train_id, rail::call*>>> calls_at_;
  counts counts_;
};

}  // namespace railopt::train::detail
