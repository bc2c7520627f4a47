#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "railopt/core/random.hpp"
#include "railopt/train/displib/detail/annealed_state.hpp"
#include "railopt/train/displib/detail/draws.hpp"
#include "railopt/train/displib/detail/fusion.hpp"
#include "railopt/train/displib/detail/splicing.hpp"

namespace railopt::train::displib::detail {

/// Takes over the parts of `offered` that are better than in `kept`. Where one long run ties a better part to a worse,
/// splicing alone can take neither, so a few such trains are left out and routed afresh. Never dearer than either.
[[nodiscard]] inline timed_routes recombine(const instance& given, timed_routes kept, const timed_routes& offered,
                                            random_source random) {
  kept = splice(given, offered, kept);
  for (int tries = 0; tries < 3; ++tries) {
    const double usual = given.headway_cost * 0.15 * draw_factor(random, 8);
    id_vector<train_id, std::optional<cost>> surcharges;
    for (const node_graph& graph : given.trains) {
      surcharges.push_back(is_pressed(graph) ? std::nullopt
                                             : std::optional{1 + std::llround(usual * 2 * random.uniform())});
    }
    const timed_routes mixed = fusion{given, kept, offered}.mix(surcharges);
    std::vector<train_id> unrouted;
    for (const train_id train : mixed.ids()) {
      if (mixed[train].empty()) unrouted.push_back(train);
    }
    if (unrouted.empty()) continue;
    annealed_state state{given, mixed};
    for (int orders = 0; orders < 4; ++orders) {
      random.shuffle(unrouted);
      const auto inserted = [&](train_id train) { return state.insert(train, draw_weights(state, random), random); };
      if (std::ranges::all_of(unrouted, inserted)) kept = splice(given, kept, state.snapshot());
      state.undo();
    }
  }
  return kept;
}

}  // namespace railopt::train::displib::detail
